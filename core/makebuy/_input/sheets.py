"""What every file format is read into, before anything is known about its model."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import zip_longest
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy._schema.errors import Fault
from makebuy._schema.frames import Cells
from makebuy._schema.limits import check_shape


@dataclass(frozen=True)
class Sheet:
    """Cells by column. A grid from a CSV file or a workbook has no ``headers`` until its header row is found."""

    name: str
    source: str
    columns: Sequence[Cells]
    rows: NDArray[np.int64]
    """Each row's number as the user sees it."""
    headers: Sequence[str] | None = None
    delimiter: str | None = None
    """What stands between cells: "" in a workbook, and None for data that never was a grid."""

    @staticmethod
    def grid(name: str, source: str, rows: Sequence[Sequence[Any]], delimiter: str = "") -> Sheet:
        check_shape(source, len(rows), max(map(len, rows), default=0))
        columns = [list(column) for column in zip_longest(*rows, fillvalue="")]
        return Sheet(name, source, columns, np.arange(1, len(rows) + 1), delimiter=delimiter)

    def row(self, index: int) -> list[Any]:
        return [column[index] for column in self.columns]

    def take(self, indices: Sequence[int]) -> Sheet:
        columns = [[column[index] for index in indices] for column in self.columns]
        return Sheet(self.name, self.source, columns, self.rows[list(indices)], self.headers, self.delimiter)


@dataclass
class Source:
    """The content of one instance or plan: a file, a folder or data in memory."""

    name: str
    sheets: list[Sheet] = field(default_factory=list)
    settings: dict[str, Any] = field(default_factory=dict)
    places: dict[str, Fault] = field(default_factory=dict)
    """Where each setting stands, as a fault without its message."""
    settings_delimiter: str | None = None
    notes: list[str] = field(default_factory=list)
    keyed: bool = False
    """Whether tables are named by keys, as in JSON, so that a stray one is an error and not just another sheet."""
