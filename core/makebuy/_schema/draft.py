"""An instance while it is being read, which its model may still put right."""

from __future__ import annotations

from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy._schema.errors import Fault
from makebuy._schema.origin import Origin


@dataclass
class DraftTable:
    """One sheet as it was read, with its units converted. The reader makes these.

    A flat sheet is still whole: it holds the columns of the tables that are ``within`` it, empty where a cell is.
    Arrays may be read-only, so replace a column rather than write into it.

    Attributes:
        source: The file, and the sheet or table in it.
        rows: Each row's number as the user sees it.
        columns: Every declared column, and the auxiliary ones that were found.
        headers: The user's header for each column that was found.
        explicit: The columns that the user named beyond doubt: by their own name, or with ``--column``.
        carried: The other columns by header, which are carried along to the plan.
    """

    source: str
    rows: NDArray[np.int64]
    columns: dict[str, NDArray[Any]] = field(default_factory=dict)
    headers: dict[str, str] = field(default_factory=dict)
    explicit: set[str] = field(default_factory=set)
    carried: dict[str, NDArray[Any]] = field(default_factory=dict)
    _elsewhere: dict[str, Origin] = field(default_factory=dict, init=False)

    def __len__(self) -> int:
        return len(self.rows)

    def keep(self, rows: NDArray[Any]) -> None:
        """Keep only some rows.

        Args:
            rows: A mask, or the indices of the rows in their new order.
        """
        self.rows = self.rows[rows]
        self.columns = {name: column[rows] for name, column in self.columns.items()}
        self.carried = {header: column[rows] for header, column in self.carried.items()}

    def move(self, column: str, target: str) -> None:
        """Take a column of numbers or moments for another, and leave it empty.

        Args:
            column: The name under which it was read.
            target: The name of the column that it really is.
        """
        self.columns[target] = self.columns[column]
        self.columns[column] = np.full(len(self), np.nan)
        self.headers[target] = self.headers.pop(column)

    def fault(self, index: int | None, column: str, message: str) -> Fault:
        """Place a fault as the user's file would name it.

        Args:
            index: The row, counted from 0, or None for the whole column.
            column: The declared name of the column.
            message: What is wrong.

        Returns:
            The fault, to be added to ``Draft.faults``.
        """
        return self._origin().fault(index, column, message)

    def _origin(self) -> Origin:
        return Origin(self.source, self.rows, self.headers, self._elsewhere)


@dataclass
class Draft:
    """An instance that has been read cell by cell, but not yet checked as a whole. The reader makes these.

    Attributes:
        settings: Every setting's value.
        tables: The tables that were found, by name.
        exported: Whether it is someone's own sheet or frame, rather than a document or a file that makebuy wrote.
        notes: Sentences for ``Problem.reading``.
        warnings: Sentences for ``Problem.warnings``.
        faults: What makes it bad input.
    """

    settings: dict[str, Any] = field(default_factory=dict)
    tables: dict[str, DraftTable] = field(default_factory=dict)
    exported: bool = False
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    faults: list[Fault] = field(default_factory=list)
