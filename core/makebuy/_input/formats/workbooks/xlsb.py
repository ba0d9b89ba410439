"""The mending of a binary workbook's sheets, which are streams of records ([MS-XLSB], section 2.1.4)."""

from __future__ import annotations

import struct
from collections.abc import Iterator

from makebuy._input.formats.workbooks.facts import Facts, closed_span, closed_up, is_sparse
from makebuy._input.formats.workbooks.xlsx import sheet_members
from makebuy._schema.limits import check_shape

_ROW, _TEXT, _DIMENSIONS, _SHEET, _MERGED = 0, 6, 148, 156, 176
_VALUES = range(2, 12)
_ERRORS = (3, 11)
_ERROR_TEXTS = {0x00: "#NULL!", 0x07: "#DIV/0!", 0x0F: "#VALUE!", 0x17: "#REF!", 0x1D: "#NAME?", 0x2A: "#N/A"}
_HIDDEN = 0x10

Record = tuple[int, bytes]


def mend(members: dict[str, bytes], source: str) -> dict[str, Facts]:
    """Mend the sheets among an archive's members, and return their facts by name."""
    targets = sheet_members(members.get("xl/_rels/workbook.bin.rels", b""))
    facts = {}
    for kind, body in _records(members["xl/workbook.bin"]):
        if kind == _SHEET:
            relationship, end = _text_at(body, 8)
            name, member = _text_at(body, end)[0], targets.get(relationship, "")
            if member in members:
                facts[name] = Facts()
                records = _mended(list(_records(members[member])), facts[name], f"{source}, sheet {name}")
                members[member] = b"".join(_varint(kind) + _varint(len(body)) + body for kind, body in records)
    return facts


def _mended(records: list[Record], facts: Facts, place: str) -> Iterator[Record]:
    """Yield a sheet's records with its errors as text, and without the gaps between far-flung cells."""
    used_rows, used_columns, merged = [], [], []
    row = 0
    for kind, body in records:
        if kind == _ROW:
            row = _number(body)
            facts.hidden_rows += [row] if body[11] & _HIDDEN else []
        elif kind in _VALUES:
            used_rows.append(row)
            used_columns.append(_number(body))
        elif kind == _MERGED:
            merged.append((_number(body), _number(body[4:]), _number(body[8:])))
    height, width = max(used_rows, default=0), max(used_columns, default=0)
    sparse = is_sparse(height, width, len(used_rows))
    rows = closed_up(used_rows) if sparse else list(range(1, height + 1))
    columns = closed_up(used_columns) if sparse else list(range(1, width + 1))
    check_shape(place, len(rows), len(columns))
    facts.row_numbers = rows
    facts.merged = [closed_span(rows, columns, *span) for span in merged]

    new_row = {number: struct.pack("<I", index) for index, number in enumerate(rows)}
    new_column = {number: struct.pack("<I", index) for index, number in enumerate(columns)}
    for kind, body in records:
        if kind in _ERRORS:
            text = _ERROR_TEXTS.get(body[8], "#NUM!")
            kind, body = _TEXT, body[:8] + struct.pack("<I", len(text)) + text.encode("utf-16-le")
        if kind == _ROW:
            body = new_row.get(_number(body), body[:4]) + body[4:]
        elif kind in _VALUES:
            body = new_column[_number(body)] + body[4:]
        elif kind == _DIMENSIONS:
            body = struct.pack("<4I", 0, max(len(rows) - 1, 0), 0, max(len(columns) - 1, 0))
        yield kind, body


def _number(body: bytes) -> int:
    """Return the row or column that a record begins with, counted from 1."""
    return int.from_bytes(body[:4], "little") + 1


def _text_at(body: bytes, start: int) -> tuple[str, int]:
    """Return a string that is stored with its length, and where it ends."""
    end = start + 4 + 2 * int.from_bytes(body[start : start + 4], "little")
    return body[start + 4 : end].decode("utf-16-le", "replace"), end


def _records(stream: bytes) -> Iterator[Record]:
    position = 0
    while position < len(stream):
        kind, position = _varint_at(stream, position)
        size, position = _varint_at(stream, position)
        yield kind, stream[position : position + size]
        position += size


def _varint_at(stream: bytes, position: int) -> tuple[int, int]:
    """Return a number stored in up to four bytes of seven bits each, and the position after it."""
    number = 0
    for shift in (0, 7, 14, 21):
        byte = stream[position]
        number |= (byte & 0x7F) << shift
        position += 1
        if byte < 0x80:
            break
    return number, position


def _varint(number: int) -> bytes:
    return bytes([number]) if number < 0x80 else bytes([number & 0x7F | 0x80]) + _varint(number >> 7)
