"""A shortcut for a large CSV file that is plain: a header on its first line, no quotes, and bare numbers below.

Arrow turns such a file into arrays without a Python string for each number. Whatever is not plain, and whatever turns
out to be faulty, is read the usual way, so results and messages are the same.
"""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from makebuy._input.formats.delimited import find_delimiter, read_delimited
from makebuy._input.formats.files import DELIMITED, read_bytes
from makebuy._input.formats.text import decode
from makebuy._input.layout.detection import choose, ranked
from makebuy._input.layout.matching import Match
from makebuy._input.sheets import Source
from makebuy._input.tables.clutter import rows_named_total
from makebuy._interfaces.model import Model
from makebuy._plugins.registry import registry
from makebuy._schema.fields import TableSpec
from makebuy._schema.hints import Hints
from makebuy._schema.limits import check_shape

LARGE_BYTES = 4 * 2**20
"""From about here, Arrow saves more time than its import takes."""
_HEAD = 2**16
_BARE_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?")


class Shortcut(NamedTuple):
    """A file's content with its numbers already read, which holds only if it is then taken as this model."""

    source: Source
    model: Model


def is_large(path: Path) -> bool:
    """Return whether the path is an ordinary CSV file that is worth the shortcut."""
    suffix = path.suffix.lower()
    try:
        large = suffix in DELIMITED and path.is_file() and path.stat().st_size >= LARGE_BYTES
    except OSError:
        return False
    return large and suffix not in registry().formats


def read_large(
    path: Path, models: Sequence[Model], specs: Sequence[TableSpec], settings: Mapping[str, Any], hints: Hints
) -> Shortcut | None:
    """Read a file as the one of these models that its head points to. If it is not plain, return None or raise."""
    source = Source(str(path))
    text = decode(read_bytes(path), source.name, hints.encoding, source.notes)
    delimiter = find_delimiter(text, specs, hints.delimiter)
    has_guards = "'" in text and any(f"{before}'" in text for before in (delimiter, "\n"))
    # Beside semicolons or decimal commas, a point may be a thousands separator.
    point_in_doubt = hints.decimal == "comma" or delimiter == ";" or (delimiter != "," and "," in text)
    if '"' in text or has_guards or delimiter not in ",;\t|" or (point_in_doubt and "." in text):
        return None

    head = read_delimited(text[: text.rfind("\n", 0, _HEAD) + 1], path.stem, source.name, specs, hints.delimiter)
    sample = replace(source, sheets=[head])
    fit = choose(ranked(models, sample, hints, settings), sample, [model.name for model in models])
    matches = list(fit.layout.matches.values())
    numeric = _numeric_positions(matches[0]) if len(matches) == 1 and fit.layout.complete else None
    if not numeric or head.delimiter != delimiter:
        return None

    from makebuy._input.formats.arrow import read_plain_rows

    match = matches[0]
    check_shape(source.name, text.count("\n") + 1, len(match.headers))
    columns = read_plain_rows(text.encode(errors="surrogatepass"), delimiter, len(match.headers), numeric)
    if columns is None:
        return None
    # Other rows that are no data make a fault, but a row of totals may lack nothing.
    names = [columns[match.taken[column.name]] for column in match.found if column.kind == "text"]
    if any(map(rows_named_total, names)):
        return None
    rows = np.arange(2, len(columns[0]) + 2)
    source.sheets.append(replace(head, columns=columns, rows=rows, headers=match.headers))
    return Shortcut(source, fit.model)


def _numeric_positions(match: Match) -> set[int] | None:
    """Return the columns of figures whose first cells are bare numbers; None if the sheet is not plain."""
    plain_header = match.header_index == 0 and match.header_lines == 1 and all(match.headers)
    if not plain_header or match.flat or match.across:
        return None
    body = match.body()
    numeric = set()
    for column in match.found:
        position = match.taken[column.name]
        is_figure = column.kind in ("number", "integer", "moment") and not column.labelled
        if is_figure and all(map(_BARE_NUMBER.fullmatch, body.columns[position])):
            numeric.add(position)
    return numeric
