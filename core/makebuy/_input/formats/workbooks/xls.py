"""Excel's old binary format, read with xlrd, which keeps rows ragged and tells errors, merges and hidden rows."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterator
from datetime import timedelta
from typing import Any

from makebuy._input.formats.workbooks.facts import Facts, as_sheet
from makebuy._input.sheets import Sheet

IsRead = Callable[[str, bool], bool]
"""Says, from a sheet's name and whether it is visible, whether it is to be read."""

_LONGEST_DURATION = 60
"""Up to this many days, a cell with a date's format is a length of time: nobody plans for January 1900."""


def sheets(data: bytes, source: str, is_read: IsRead) -> Iterator[Sheet]:
    """Yield the sheets that are to be read."""
    import xlrd

    book = xlrd.open_workbook(
        file_contents=data,
        logfile=io.StringIO(),
        formatting_info=True,
        ragged_rows=True,
        ignore_workbook_corruption=True,
    )

    def value(kind: int, content: Any) -> Any:
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(content, "#ERROR")
        if kind != xlrd.XL_CELL_DATE:
            return bool(content) if kind == xlrd.XL_CELL_BOOLEAN else content
        if content < _LONGEST_DURATION:
            return timedelta(days=content)
        return xlrd.xldate_as_datetime(content, book.datemode) if content < 2_958_466 else content

    for sheet in book.sheets():
        if is_read(sheet.name, sheet.visibility == 0):
            rows = [list(map(value, sheet.row_types(row), sheet.row_values(row))) for row in range(sheet.nrows)]
            hidden = [row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden]
            merged = [(top, end - 1, left) for top, end, left, _ in sheet.merged_cells]
            yield as_sheet(sheet.name, f"{source}, sheet {sheet.name}", rows, Facts(hidden, merged=merged))
