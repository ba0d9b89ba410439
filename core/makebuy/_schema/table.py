"""An immutable table of NumPy columns."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, TypeAlias, overload

import numpy as np
from numpy.typing import ArrayLike, NDArray

if TYPE_CHECKING:
    import pandas


class Table:
    """An immutable table. ``table["job"]`` is a read-only column, ``table[0]`` a row, and iteration gives rows.

    Args:
        columns: The values of each column by name. They are copied unless they are read-only already.

    Raises:
        ValueError: If the columns differ in length, or one has more than one dimension.
    """

    def __init__(self, columns: Mapping[str, ArrayLike]) -> None:
        self._columns = {name: _frozen(values) for name, values in columns.items()}
        lengths = {name: len(column) for name, column in self._columns.items()}
        if len(set(lengths.values())) > 1:
            raise ValueError(f"columns differ in length: {lengths}")
        self._length = next(iter(lengths.values()), 0)

    @property
    def columns(self) -> Mapping[str, NDArray[Any]]:
        """The columns by name, as ``pandas.DataFrame`` and ``polars.DataFrame`` take them after ``dict()``."""
        return MappingProxyType(self._columns)

    def __len__(self) -> int:
        return self._length

    @overload
    def __getitem__(self, key: str) -> NDArray[Any]: ...
    @overload
    def __getitem__(self, key: int) -> dict[str, Any]: ...
    def __getitem__(self, key: str | int) -> NDArray[Any] | dict[str, Any]:
        return self._columns[key] if isinstance(key, str) else next(iter(self.take([key])))

    def __contains__(self, column: object) -> bool:
        return column in self._columns

    def __iter__(self) -> Iterator[dict[str, Any]]:
        names = list(self._columns)
        for row in zip(*map(plain_values, self._columns.values()), strict=True):
            yield dict(zip(names, row, strict=True))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Table):
            return NotImplemented
        return self._columns.keys() == other._columns.keys() and all(
            plain_values(column) == plain_values(other[name]) for name, column in self._columns.items()
        )

    def __reduce__(self) -> tuple[type[Table], tuple[object]]:
        # Through the constructor, which makes the copied columns read-only again.
        return type(self), (self._columns,)

    def __repr__(self) -> str:
        return f"<Table of {self._length} rows: {', '.join(self._columns)}>"

    def take(self, rows: ArrayLike | slice) -> Table:
        """Pick some rows.

        Args:
            rows: A slice, a mask or a list of positions.

        Returns:
            A table of those rows.
        """
        picked = rows if isinstance(rows, slice) else np.asarray(rows, dtype=None if np.size(rows) else np.intp)
        return Table({name: column[picked] for name, column in self._columns.items()})

    def to_pandas(self) -> pandas.DataFrame:
        """Copy the table for pandas, which must be installed.

        Returns:
            A data frame with the same columns.
        """
        import pandas

        return pandas.DataFrame(self._columns)


Columns: TypeAlias = Table | Mapping[str, ArrayLike]
Plan: TypeAlias = Mapping[str, Table]
"""A plan's tables by name, each with every declared column."""
PlanLike: TypeAlias = Mapping[str, Columns]
"""A plan as solvers write it: ``{"jobs": {"job": [...], "source": [...]}}``. Columns with a default may be left out."""


def as_table(columns: Columns) -> Table:
    """Return columns as a Table, without copying one."""
    return columns if isinstance(columns, Table) else Table(columns)


def plain_values(column: NDArray[Any]) -> list[Any]:
    """Return a column as Python values, with None for an empty cell."""
    if column.dtype.kind == "f" and not (known := np.isfinite(column)).all():
        column = np.where(known, column.astype(object), np.array(None))
    values: list[Any] = column.tolist()
    return values


def _frozen(values: ArrayLike) -> NDArray[Any]:
    """Return the values as a read-only array that nobody else can change."""
    if isinstance(values, np.ndarray) and not values.flags.writeable and values.base is None:
        column = values
    elif isinstance(values, list | tuple) and values and isinstance(values[0], str):
        column = np.array(values, dtype=object)
    else:
        column = np.array(values)
    if column.dtype.kind in "UT":
        column = column.astype(object)
    if column.ndim != 1:
        raise ValueError(f"a column must have one dimension, not {column.ndim}")
    column.flags.writeable = False
    return column
