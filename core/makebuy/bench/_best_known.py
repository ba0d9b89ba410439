"""Reads a block's ``best_known``: a table in the suite, or a file as benchmark sets come with."""

from __future__ import annotations

import csv
from pathlib import Path
from typing import Any

from makebuy._input import read_settings
from makebuy._schema.errors import InputError
from makebuy._schema.fields import Field
from makebuy.bench._entries import as_mapping

# The first of these columns that a CSV file has is taken.
VALUE_COLUMNS = ("best_known", "optimum")
EXPECTED = (
    "must be a UTF-8 CSV file with the columns instance and best_known (or optimum), "
    "or have lines of a name and a value without a header"
)


def read_best_known(entry: object, folder: Path) -> dict[str, float]:
    """Return the objectives by instance name."""
    values = _read_file(folder / entry) if isinstance(entry, str | Path) else as_mapping(entry, "it")
    numbers: dict[str, float] = {}
    for name, value in values.items():
        numbers |= read_settings([Field(name, "number", "")], {name: value}, "value")
    return numbers


def _read_file(path: Path) -> dict[str, Any]:
    try:
        lines = [line for line in path.read_text("utf-8-sig").splitlines() if line.strip()]
        if lines and "," not in lines[0]:
            return _without_header(lines, path)
        table = csv.DictReader(lines)
        header = table.fieldnames or ()
        column = next((name for name in VALUE_COLUMNS if name in header), VALUE_COLUMNS[0])
        return {row["instance"]: row[column] for row in table}
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    except (KeyError, UnicodeError, csv.Error):
        raise InputError(f"{path} {EXPECTED}") from None


def _without_header(lines: list[str], path: Path) -> dict[str, float]:
    """Read lines of a name and a value, or of a name, a lower bound and an upper bound."""
    values = {}
    for line in lines:
        name, *numbers = line.split()
        try:
            if len(numbers) not in (1, 2):
                raise ValueError
            values[name] = float(numbers[-1])
        except ValueError:
            raise InputError(f"{path} {EXPECTED}; it has the line {line.strip()!r}") from None
    return values
