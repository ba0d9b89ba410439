"""A path to a Source, whatever its format."""

from __future__ import annotations

import stat
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

from makebuy._input.formats.delimited import read_delimited
from makebuy._input.formats.documents import from_mapping, parse_document
from makebuy._input.formats.settings import absorb_settings
from makebuy._input.formats.text import decode
from makebuy._input.sheets import Sheet, Source
from makebuy._input.spelling import spelling
from makebuy._plugins.registry import registry
from makebuy._schema.errors import Fault, InputError
from makebuy._schema.fields import TableSpec
from makebuy._schema.hints import Hints
from makebuy._schema.limits import FILE_BYTES

DOCUMENTS = (".json", ".toml")
DELIMITED = (".csv", ".tsv", ".txt")
PARQUET = ".parquet"
WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_WORKBOOK_MARKS = (b"PK\x03\x04", b"\xd0\xcf\x11\xe0")


def open_source(path: Path, specs: Iterable[TableSpec], hints: Hints) -> Source:
    """Read a file or a folder that should hold some of these tables."""
    specs = tuple(specs)
    suffix = path.suffix.lower()
    tables = frozenset(spec.name for spec in specs)
    added = registry().formats.get(suffix)
    if added is not None and added.read is not None:
        return from_mapping(added.read(path), str(path), tables)
    source = Source(str(path))
    if suffix in DOCUMENTS and not path.is_dir():
        return from_mapping(read_document(path, hints), str(path), tables)
    sheets = [sheet for file in _files(path) for sheet in _sheets(file, source, specs, hints)]
    for sheet in sheets:
        if spelling(sheet.name) == "settings" and (len(sheets) > 1 or path.is_dir()):
            absorb_settings(sheet, source)
        else:
            source.sheets.append(sheet)
    return source


def read_document(path: Path, hints: Hints) -> dict[str, Any]:
    """Return the object in a JSON or TOML file."""
    suffix = ".toml" if path.suffix.lower() == ".toml" else ".json"
    return parse_document(decode(read_bytes(path), str(path), hints.encoding, []), suffix, str(path))


def read_bytes(path: Path) -> bytes:
    """Return a file's content, or raise InputError if it cannot be read or is beyond the limit."""
    try:
        status = path.stat()
        with path.open("rb") as file:
            # A pipe has no size, so it is read up to the limit.
            most = -1 if stat.S_ISREG(status.st_mode) else FILE_BYTES + 1
            data = file.read(most) if status.st_size <= FILE_BYTES else b""
    except (OSError, ValueError) as error:
        raise InputError(Fault(f"it cannot be read: {getattr(error, 'strerror', error)}", str(path))) from None
    if max(status.st_size, len(data)) > FILE_BYTES:
        raise InputError(Fault(f"it is larger than the limit of {FILE_BYTES >> 20} MB", str(path)))
    return data


def _files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    visible = sorted(file for file in path.iterdir() if file.name[0] not in ".~")
    files = [file for file in visible if file.suffix.lower() in DELIMITED]
    files = files or [file for file in visible if file.suffix.lower() == PARQUET]
    if not files:
        raise InputError(Fault("the folder has no CSV files; expected one for each table", str(path)))
    return files


def _sheets(path: Path, source: Source, specs: Iterable[TableSpec], hints: Hints) -> Iterator[Sheet]:
    data = read_bytes(path)
    if data.startswith(_WORKBOOK_MARKS):
        from makebuy._input.formats.workbooks import read_workbook

        yield from read_workbook(data, str(path), set(hints.sheets.values()), source.hidden_sheets)
        source.notes += [
            f"{path}: skipped the hidden sheet {name!r}; --sheet reads it" for name in source.hidden_sheets
        ]
    elif path.suffix.lower() == PARQUET or (data.startswith(b"PAR1") and data.endswith(b"PAR1")):
        from makebuy._input.formats.arrow import read_parquet

        yield read_parquet(data, path.stem, str(path))
    elif path.suffix.lower() in (".html", ".htm", ".pdf"):
        raise InputError(Fault("a page cannot be read; use a workbook, CSV, JSON or TOML", str(path)))
    elif path.suffix.lower() in WORKBOOKS and b"<" in data[:10]:
        raise InputError(Fault("it is a web page under a workbook's name; open it and save it as xlsx", str(path)))
    else:
        text = decode(data, str(path), hints.encoding, source.notes)
        yield read_delimited(text, path.stem, str(path), specs, hints.delimiter)
