"""Workbooks (xlsx, xls, ods), read with calamine. Formulas give their saved values and are never run."""

from __future__ import annotations

import io
import re
import zipfile
from collections.abc import Container, Iterable
from typing import Any

from makebuy._input.sheets import Sheet
from makebuy._schema.errors import Fault, InputError
from makebuy._schema.limits import UNPACKED_BYTES, check_shape

_XLSX_ERROR = re.compile(rb'(<(?:\w+:)?c\b[^>]*) t="e"')
_ODS_ERROR = re.compile(rb' office:value-type="\w+" office:[\w-]+="[^"]*" calcext:value-type="error"')


def read_workbook(data: bytes, source: str, wanted: Container[str], notes: list[str]) -> list[Sheet]:
    """Every visible sheet, and the hidden ones that are ``wanted``."""
    from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

    try:
        if data.startswith(b"PK"):
            data = _with_errors_as_text(data) if _check_archive(data, source) else data
        book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        errors = {} if data.startswith(b"PK") else _xls_errors(data)
        sheets = []
        for entry in book.sheets_metadata:
            if entry.visible != SheetVisibleEnum.Visible and entry.name not in wanted:
                notes.append(f"{source}: skipped the hidden sheet {entry.name!r}; --sheet reads it")
            elif entry.typ == SheetTypeEnum.WorkSheet:
                place = f"{source}, sheet {entry.name}"
                sheet = book.get_sheet_by_name(entry.name)
                last_row, last_column = sheet.end or (0, 0)
                check_shape(place, last_row + 1, last_column + 1)
                rows = sheet.to_python(skip_empty_area=False)
                for row, column, text in errors.get(entry.name, ()):
                    rows[row][column] = text
                _fill_down(rows, sheet.merged_cell_ranges or ())
                sheets.append(Sheet.grid(entry.name, place, rows))
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in calamine is not an Exception.
        message = f"it cannot be read as a workbook ({error}); it may be damaged or have a password"
        raise InputError(Fault(message, source)) from error
    return sheets


def _fill_down(rows: list[list[Any]], merged: Iterable[tuple[tuple[int, int], tuple[int, int]]]) -> None:
    """A name merged over several rows stands for each of them."""
    for (top, left), (bottom, right) in merged:
        if left == right and top < len(rows) and left < len(rows[top]) and isinstance(rows[top][left], str):
            for row in rows[top + 1 : bottom + 1]:
                row[left] = rows[top][left]


def _with_errors_as_text(data: bytes) -> bytes:
    """Calamine gives #N/A as an empty cell, which would pass for a default. As text it is refused."""
    mended = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as archive, zipfile.ZipFile(mended, "w") as copy:
        for name in dict.fromkeys(archive.namelist()):
            content = archive.read(name)
            if _holds_cells(name):
                content = _ODS_ERROR.sub(b' office:value-type="string"', _XLSX_ERROR.sub(rb'\1 t="str"', content))
            copy.writestr(name, content)
    return mended.getvalue()


def _xls_errors(data: bytes) -> dict[str, list[tuple[int, int, str]]]:
    """By sheet, the row, column and text of each error. The old format is binary, so xlrd finds them."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data, logfile=io.StringIO(), ragged_rows=True, ignore_workbook_corruption=True
    )
    return {
        sheet.name: [
            (row, column, xlrd.error_text_from_code.get(int(sheet.cell_value(row, column)), "#ERROR"))
            for row in range(sheet.nrows)
            for column, kind in enumerate(sheet.row_types(row))
            if kind == xlrd.XL_CELL_ERROR
        ]
        for sheet in book.sheets()
    }


def _holds_cells(member: str) -> bool:
    return "worksheets/" in member or member == "content.xml"


def _check_archive(data: bytes, source: str) -> bool:
    """Refuse what is beyond the limits, and say whether some cell may hold an error."""
    errors = False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        if size > UNPACKED_BYTES:
            message = f"it unpacks to {size >> 20:,} MB; the limit is {UNPACKED_BYTES >> 20:,} MB"
            raise InputError(Fault(message, source))
        for member in archive.infolist():
            # Reading to the end also proves the declared size, which is all that the limit above has seen.
            content = archive.read(member)
            if "worksheets/" in member.filename:
                check_shape(source, *_extent(content))
            errors |= _holds_cells(member.filename) and (b' t="e"' in content or b'value-type="error"' in content)
    return errors


def _extent(xml: bytes) -> tuple[int, int]:
    """Rows and columns up to the farthest value. Calamine allocates that rectangle, however little is in it."""
    far = re.findall(rb'<c r="([A-Z]{2,3})[0-9]+"[^>]*(?<!/)>', xml)
    if not far:
        return 0, 0
    column = 0
    for letter in max(set(far), key=lambda letters: (len(letters), letters)):
        column = column * 26 + letter - ord("A") + 1
    return max(map(int, re.findall(rb'<c r="[A-Z]+([0-9]+)"[^>]*(?<!/)>', xml))), column
