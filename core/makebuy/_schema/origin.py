"""Where a table came from."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from makebuy._schema.errors import Fault


@dataclass(frozen=True)
class Origin:
    """Where a table came from, so that a message can point at the user's own row and header."""

    source: str
    rows: NDArray[np.int64] | None = None
    headers: Mapping[str, str] = field(default_factory=dict)

    def row(self, index: int) -> int:
        return int(index) + 1 if self.rows is None else int(self.rows[index])

    def fault(self, index: int | None, column: str, message: str) -> Fault:
        header = self.headers.get(column, column)
        shown = column if header == column else f"{header!r} ({column})"
        return Fault(message, self.source, None if index is None else self.row(index), shown)
