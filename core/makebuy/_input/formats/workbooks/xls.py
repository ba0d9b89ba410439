"""Excel's old binary format, read with xlrd, which keeps rows ragged and tells errors, merges and hidden rows."""

from __future__ import annotations

import io
from collections.abc import Callable, Iterator
from datetime import timedelta
from typing import Any, cast

from makebuy._input.formats.workbooks.facts import Facts, as_sheet, shows_clock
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

    def value(cell: xlrd.sheet.Cell) -> Any:
        kind, content = cell.ctype, cast("Any", cell.value)
        if kind == xlrd.XL_CELL_ERROR:
            return xlrd.error_text_from_code.get(content, "#ERROR")
        if kind != xlrd.XL_CELL_DATE:
            return bool(content) if kind == xlrd.XL_CELL_BOOLEAN else content
        if content < _LONGEST_DURATION:
            return timedelta(days=content)
        if content >= 2_958_466:
            return content
        moment = xlrd.xldate_as_datetime(content, book.datemode)
        number_format = book.format_map[book.xf_list[cell.xf_index or 0].format_key].format_str
        return moment if content % 1 or shows_clock(number_format or "") else moment.date()

    for sheet in book.sheets():
        if is_read(sheet.name, sheet.visibility == 0):
            rows = [list(map(value, sheet.row(row))) for row in range(sheet.nrows)]
            hidden = [row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden]
            merged = [(top, end - 1, left) for top, end, left, _ in sheet.merged_cells]
            yield as_sheet(sheet.name, f"{source}, sheet {sheet.name}", rows, Facts(hidden, merged=merged))
