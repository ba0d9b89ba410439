"""Where a table came from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from makebuy._schema.errors import Fault


@dataclass(frozen=True)
class Origin:
    """Where a table came from, so that a message can point at the user's own row and header.

    Attributes:
        source: The file, and the sheet or table in it.
        rows: Each row's number as the user sees it; by default they count from 1.
        headers: The user's header for each column.
        elsewhere: The origins of columns that stood in other rows or on another sheet, as those of a flat sheet do.
    """

    source: str
    rows: NDArray[np.int64] | None = None
    headers: Mapping[str, str] = field(default_factory=dict)
    elsewhere: Mapping[str, Origin] = field(default_factory=dict)

    def row(self, index: int) -> int:
        """Return the user's number for the row at an index."""
        return int(index) + 1 if self.rows is None else int(self.rows[index])

    def fault(self, index: int | None, column: str, message: str) -> Fault:
        """Return a fault at a cell, or at a whole column if the index is None."""
        if column in self.elsewhere:
            return self.elsewhere[column].fault(index, column, message)
        header = self.headers.get(column, column)
        shown = column if header == column else f"{header!r} ({column})"
        return Fault(message, self.source, None if index is None else self.row(index), shown)
