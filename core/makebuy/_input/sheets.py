"""What every file format is read into, before anything is known about its model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy._schema.errors import Fault, InputError
from makebuy._schema.frames import Cells, is_blank
from makebuy._schema.limits import check_shape, check_width

HEADER_DEPTH = 40
"""The header must stand within this many rows of the top."""
_PADDING_ALLOWED = 2_000_000
"""How many empty cells may be added to square a sheet off, beside ten for each that it has."""


@dataclass(frozen=True)
class Sheet:
    """Raw cells by column.

    Attributes:
        name: The name of the sheet, or of its file without the ending.
        source: How messages name it.
        columns: Its cells, each column a list or a NumPy array.
        rows: Each row's number as the user sees it.
        headers: The headers. A grid from a CSV file or a workbook has none until its header row is found.
        delimiter: What stands between cells: "" in a workbook, and None for data that never was a grid.
        hidden_rows: The numbers of the rows that a workbook hides or filters out.
    """

    name: str
    source: str
    columns: Sequence[Cells]
    rows: NDArray[np.int64]
    headers: Sequence[str] | None = None
    delimiter: str | None = None
    hidden_rows: Sequence[int] = ()

    @staticmethod
    def grid(
        name: str,
        source: str,
        rows: Sequence[Sequence[Any]],
        delimiter: str = "",
        numbers: NDArray[np.int64] | None = None,
    ) -> Sheet:
        """Return rows of any lengths as a sheet. Their ``numbers`` count from 1 unless they are given."""
        numbers = np.arange(1, len(rows) + 1) if numbers is None else numbers
        widths = np.fromiter(map(len, rows), np.int64, len(rows))
        if len(rows) and (widths.max() > 1000 or widths.max() > 2 * widths.mean()):
            rows, numbers = _without_padding(source, rows, numbers)
        check_shape(source, len(rows), max(map(len, rows), default=0))
        columns = [list(column) for column in zip_longest(*rows, fillvalue="")]
        return Sheet(name, source, columns, numbers, delimiter=delimiter)

    def row(self, index: int, width: int | None = None) -> list[Any]:
        """Return the cells of a row, or only its first ones."""
        return [column[index] for column in self.columns[:width]]

    def take(self, indices: Sequence[int] | slice) -> Sheet:
        """Return the sheet with only these rows."""
        if isinstance(indices, slice):
            return replace(self, columns=[column[indices] for column in self.columns], rows=self.rows[indices])
        picked = np.asarray(indices, np.intp)
        columns: list[Cells] = [
            column[picked] if isinstance(column, np.ndarray) else [column[index] for index in indices]
            for column in self.columns
        ]
        return replace(self, columns=columns, rows=self.rows[picked])


@dataclass
class Source:
    """The content of one instance or plan: a file, a folder or data in memory.

    Attributes:
        name: How messages name it.
        sheets: Its sheets or tables.
        settings: Its settings, as raw cells.
        places: Where each setting stands, as a fault without its message.
        settings_delimiter: The delimiter of the sheet that the settings stood on.
        notes: What was decided in opening it.
        warnings: What in it could change the answer, and was left out.
        hidden_sheets: The names of the sheets that were skipped, as a workbook hides them.
        keyed: Whether tables are named by keys, as in JSON, so that a stray one is an error and not just a sheet.
    """

    name: str
    sheets: list[Sheet] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    places: dict[str, Fault] = field(default_factory=dict)
    settings_delimiter: str | None = None
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    hidden_sheets: list[str] = field(default_factory=list)
    keyed: bool = False


def _without_padding(
    source: str, rows: Sequence[Sequence[Any]], numbers: NDArray[np.int64]
) -> tuple[list[Sequence[Any]], NDArray[np.int64]]:
    """Return ragged rows without their empty ends, and with one empty row for each run of them."""
    kept: list[Sequence[Any]] = []
    indices = []
    for index, row in enumerate(rows):
        width = len(row) if any(row) or 0 in row else 0
        while width and is_blank(row[width - 1]):
            width -= 1
        if width or not kept or kept[-1]:
            kept.append(row[:width])
            indices.append(index)
    widths = [len(row) for row in kept]
    widest = int(np.argmax(widths))
    row_number = int(numbers[indices[widest]])
    check_width(source, row_number, widths[widest])
    if len(kept) * widths[widest] > 10 * sum(widths) + _PADDING_ALLOWED:
        message = "this cell lies far to the right of all the others; delete it"
        raise InputError(Fault(message, source, row_number, f"{widths[widest]:,}"))
    return kept, numbers[indices]
