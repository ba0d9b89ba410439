"""Formatted sheets of a workbook, in which users' text is never a formula or a link."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy._output.cells import aligned
from makebuy._schema.errors import InputError
from makebuy._schema.fields import Field, meaning
from makebuy._schema.table import Table, plain_values

MOST_ROWS = 1_048_575
LONGEST_TEXT = 32_767


class _Exact(float):
    """XlsxWriter prints 16 digits, and a double needs 17 to come back the same."""

    def __format__(self, _: str) -> str:
        return float.__repr__(self)


class Book:
    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._styles: dict[str, Any] = {}
        self._names: set[str] = set()

    def style(self, **properties: object) -> Any:
        if (key := repr(properties)) not in self._styles:
            self._styles[key] = self._workbook.add_format(properties)
        return self._styles[key]

    def header_style(self, **properties: object) -> Any:
        return self.style(bold=True, font_color="white", bg_color="#0b4f7a", **properties)

    def sheet(self, name: str) -> Any:
        name = re.sub(r"[\[\]:*?/\\']", " ", name)[:31]
        while name.lower() in self._names:
            name = f"{name[:20]} summary" if not name.endswith("summary") else f"{name[:20]} {len(self._names)}"
        self._names.add(name.lower())
        sheet = self._workbook.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def put(self, sheet: Any, row: int, column: int, value: object, style: Any = None) -> None:
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value, style)
        elif isinstance(value, float) and math.isfinite(value):
            sheet.write_number(row, column, value if value.is_integer() and abs(value) < 1e15 else _Exact(value), style)
        elif isinstance(value, int) and abs(value) < 1e15:
            sheet.write_number(row, column, value, style)
        elif isinstance(value, date) and value.year > 1900:
            sheet.write_datetime(row, column, value, self.style(num_format="yyyy-mm-dd", align="right"))
        elif value is not None and (text := str(value)):
            if len(text) > LONGEST_TEXT:
                raise InputError(f"a workbook's cell holds {LONGEST_TEXT:,} characters, and {text[:20]!r}… has more")
            if text.startswith("<r>") and text.endswith("</r>"):
                # XlsxWriter would take that for its own markup, and write it unescaped.
                sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])
            else:
                sheet.write_string(row, column, text, style)

    def table(
        self, name: str, table: Table, fields: Mapping[str, Field] | None = None, percent: Sequence[str] = ()
    ) -> None:
        """With ``fields`` it is a sheet to fill in: each header has a note, and choices have a list."""
        if len(table) > MOST_ROWS:
            raise InputError(f"a sheet holds {MOST_ROWS:,} rows, and {name} has {len(table):,}; write .csv or .json")
        sheet = self.sheet(name)
        for at, (header, values) in enumerate(table.columns.items()):
            field = (fields or {}).get(header)
            width, form = _look(values, header in percent, rounded=fields is None)
            numeric = values.dtype.kind != "O"
            style = self.style(num_format=form, indent=0 if numeric or not at else 1)
            sheet.set_column(at, at, min(60, max(width, len(header) + 2) + 3), style)
            self.put(
                sheet,
                0,
                at,
                header,
                self.header_style(indent=int(bool(at) and not numeric), align="right" if numeric else "left"),
            )
            if field is not None:
                sheet.write_comment(0, at, meaning(field), {"x_scale": 2.2, "y_scale": 1.3})
                if field.choices:
                    sheet.data_validation(1, at, MOST_ROWS, at, {"validate": "list", "source": list(field.choices)})
        for row, cells in enumerate(zip(*map(plain_values, table.columns.values()), strict=True), 1):
            for at, value in enumerate(cells):
                self.put(sheet, row, at, value)
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)


@contextmanager
def open_book(path: Path) -> Iterator[Book]:
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    workbook = Workbook(path, {"constant_memory": True})
    try:
        yield Book(workbook)
    finally:
        try:
            workbook.close()
        except FileCreateError as error:
            raise error.args[0] from None


def _look(column: NDArray[Any], percent: bool, *, rounded: bool) -> tuple[int, str]:
    """A column's width and number format, from a sample of its cells."""
    sample = [value for value in plain_values(column[:: 1 + len(column) // 500]) if value is not None]
    if percent or column.dtype.kind not in "fiu":
        form = "0.00%" if percent else "@" if column.dtype == np.dtype(object) else "General"
        return 8 if percent else max((len(str(value)) for value in sample), default=0), form
    texts = aligned(sample)
    places = max((len(text.partition(".")[2]) for text in texts), default=0)
    plain = not rounded or not texts or any("e" in text for text in texts)
    return max(map(len, texts), default=0), "General" if plain else f"#,##0.{'0' * places}".rstrip(".")
