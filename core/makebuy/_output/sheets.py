"""Formatted sheets of a workbook, in which users' text is never a formula or a link."""

from __future__ import annotations

import io
import itertools
import math
import re
import tempfile
import traceback
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager, suppress
from datetime import date, datetime
from pathlib import Path
from typing import Any

from numpy.typing import NDArray

from makebuy._output.cells import aligned, resolution
from makebuy._schema.errors import InputError
from makebuy._schema.fields import Field, meaning
from makebuy._schema.table import Table, plain_values

MOST_ROWS = 1_048_575
LONGEST_TEXT = 32_767
LONGEST_NAME = 31
LARGEST_WHOLE = 1e15
"""Excel keeps 15 digits of a number."""
MOST_OPEN_SHEETS = 100
WIDEST_COLUMN = 60
SAMPLE_SIZE = 500
DATE_FORMATS = {"D": "yyyy-mm-dd", "m": "yyyy-mm-dd hh:mm", "s": "yyyy-mm-dd hh:mm:ss"}


class _Exact(float):
    """XlsxWriter prints 16 digits, and a double needs 17 to come back the same."""

    def __format__(self, _: str) -> str:
        return float.__repr__(self)


class Book:
    """A workbook that is being written."""

    def __init__(self, workbook: Any) -> None:
        self._workbook = workbook
        self._styles: dict[str, Any] = {}
        self._names: set[str] = set()

    def style(self, **properties: object) -> Any:
        """Return XlsxWriter's format with these properties, made only once."""
        key = repr(properties)
        if key not in self._styles:
            self._styles[key] = self._workbook.add_format(properties)
        return self._styles[key]

    def header_style(self, **properties: object) -> Any:
        """Return the format of a header cell."""
        return self.style(bold=True, font_color="white", bg_color="#0b4f7a", **properties)

    def sheet(self, name: str) -> Any:
        """Add a sheet, under the nearest name that Excel allows and no other sheet has."""
        wanted = re.sub(r"[\[\]:*?/\\'\x00-\x1f]", " ", name)[:LONGEST_NAME]
        stem = wanted[:20]
        numbered = (f"{stem} {number}" for number in itertools.count(2))
        # Two long names may differ only beyond the cut; a short one is taken by the plan table that it summarises.
        choices = [wanted] if len(name) > LONGEST_NAME else [wanted, f"{stem} summary"]
        name = next(choice for choice in itertools.chain(choices, numbered) if choice.lower() not in self._names)
        self._names.add(name.lower())
        sheet = self._workbook.add_worksheet(name)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        return sheet

    def put(self, sheet: Any, row: int, column: int, value: object, style: Any = None) -> None:
        """Write one cell as what it is. Whatever a workbook cannot hold exactly is written as text."""
        if isinstance(value, bool):
            sheet.write_boolean(row, column, value, style)
        elif isinstance(value, float) and math.isfinite(value):
            is_whole = value.is_integer() and abs(value) < LARGEST_WHOLE
            sheet.write_number(row, column, value if is_whole else _Exact(value), style)
        elif isinstance(value, int) and abs(value) < LARGEST_WHOLE:
            sheet.write_number(row, column, value, style)
        elif isinstance(value, date) and value.year > 1900:
            sheet.write_datetime(row, column, value, style or self._date_style(value))
        elif value is not None:
            _put_text(sheet, row, column, str(value), style)

    def table(
        self, name: str, table: Table, fields: Mapping[str, Field] | None = None, percent: Sequence[str] = ()
    ) -> None:
        """Write a table as a sheet.

        Args:
            name: The sheet's name.
            table: Its rows.
            fields: Given for a sheet to fill in: each header then has a note, and choices have a list.
            percent: The columns to show as percentages.

        Raises:
            InputError: The table has more rows than a sheet.
        """
        if len(table) > MOST_ROWS:
            raise InputError(f"a sheet holds {MOST_ROWS:,} rows, and {name} has {len(table):,}; write .csv or .json")
        sheet = self.sheet(name)
        date_styles = []
        for at, (header, values) in enumerate(table.columns.items()):
            width, number_format = _look(values, header in percent, rounded=fields is None)
            is_text = values.dtype.kind == "O"
            indent = 1 if is_text and at > 0 else 0
            style = self.style(num_format=number_format, indent=indent)
            sheet.set_column(at, at, min(WIDEST_COLUMN, max(width, len(header) + 2) + 3), style)
            date_styles.append(style if values.dtype.kind == "M" else None)
            self.put(sheet, 0, at, header, self.header_style(indent=indent, align="left" if is_text else "right"))
            if fields is not None and header in fields:
                _explain_column(sheet, at, fields[header])
        columns = map(_cells, table.columns.values())
        for row, cells in enumerate(zip(*columns, strict=True), 1):
            for at, value in enumerate(cells):
                self.put(sheet, row, at, value, date_styles[at])
        sheet.freeze_panes(1, 1)
        sheet.repeat_rows(0)

    def _date_style(self, value: date) -> Any:
        unit = "D" if not isinstance(value, datetime) else "s" if value.second else "m"
        return self.style(num_format=DATE_FORMATS[unit], align="right")


def add_note(sheet: Any, row: int, column: int, field: Field) -> None:
    """Attach a field's meaning to a cell, as a comment."""
    sheet.write_comment(row, column, meaning(field), {"x_scale": 2.2, "y_scale": 1.3})


@contextmanager
def open_book(path: Path, sheets: int = 1) -> Iterator[Book]:
    """Yield a new workbook of about so many sheets, which is written to the path if the block ends well."""
    from xlsxwriter import Workbook
    from xlsxwriter.exceptions import FileCreateError

    # Zipped in memory: a ZipFile that fails on a full disk fails again, noisily, when it is collected.
    content = io.BytesIO()
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as scratch:
        # Writing row by row keeps a file open for each sheet, and some systems allow a process only 256.
        workbook = Workbook(content, {"constant_memory": sheets <= MOST_OPEN_SHEETS, "tmpdir": scratch})
        try:
            yield Book(workbook)
            workbook.close()
        except FileCreateError as error:
            cause: OSError = error.args[0]
            # Let go of the ZipFile while its buffer is still open.
            traceback.clear_frames(cause.__traceback__)
            raise cause from None
        finally:
            for sheet in workbook.worksheets():
                _close_scratch_file(sheet)
    path.write_bytes(content.getbuffer())


def _close_scratch_file(sheet: Any) -> None:
    """Close the file that XlsxWriter leaves open after a failure, and would complain of later."""
    if sheet.row_data_fh is not None:
        with suppress(OSError):
            sheet.row_data_fh.close()


def _put_text(sheet: Any, row: int, column: int, text: str, style: Any) -> None:
    if len(text) > LONGEST_TEXT:
        raise InputError(f"a workbook's cell holds {LONGEST_TEXT:,} characters, and {text[:20]!r}… has more")
    if text.startswith("<r>") and text.endswith("</r>"):
        # XlsxWriter would take that for its own markup, and write it unescaped.
        sheet.write_rich_string(row, column, text[:1], text[1:2], text[2:])
    elif text:
        sheet.write_string(row, column, text, style)


def _explain_column(sheet: Any, at: int, field: Field) -> None:
    add_note(sheet, 0, at, field)
    if field.choices:
        sheet.data_validation(1, at, MOST_ROWS, at, {"validate": "list", "source": list(field.choices)})


def _cells(column: NDArray[Any]) -> list[Any]:
    if column.dtype.kind == "M":
        # NumPy gives times finer than microseconds as integers.
        column = column.astype(f"datetime64[{resolution(column)}]")
    return plain_values(column)


def _look(column: NDArray[Any], percent: bool, *, rounded: bool) -> tuple[int, str]:
    """Choose a column's width and number format from a sample of its cells."""
    if percent:
        return 8, "0.00%"
    if column.dtype.kind == "M":
        number_format = DATE_FORMATS[resolution(column)]
        return len(number_format), number_format
    stride = 1 + len(column) // SAMPLE_SIZE
    sample = [value for value in plain_values(column[::stride]) if value is not None]
    if column.dtype.kind not in "fiu":
        width = max((len(str(value)) for value in sample), default=0)
        return width, "@" if column.dtype.kind == "O" else "General"
    texts = aligned(sample)
    width = max(map(len, texts), default=0)
    if not rounded or not texts or any("e" in text for text in texts):
        return width, "General"
    places = max(len(text.partition(".")[2]) for text in texts)
    return width, "#,##0." + "0" * places if places else "#,##0"
