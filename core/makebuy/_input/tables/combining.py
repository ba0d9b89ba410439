"""Several rows of one key, brought together as each column's ``combine`` declares."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy._input.tables.keys import describe_key, keys_of
from makebuy._interfaces.summary import format_names
from makebuy._schema.cells import as_text
from makebuy._schema.columns import filled
from makebuy._schema.draft import Draft, DraftTable
from makebuy._schema.errors import FAULTS_SHOWN
from makebuy._schema.fields import Field
from makebuy._schema.origin import Origin
from makebuy.numerics import Indices


class Groups:
    """The rows of a table by key, in the order in which the keys first come.

    Attributes:
        of_row: Each row's group.
        first: Each group's first row.
    """

    def __init__(self, table: DraftTable, key: Sequence[str]) -> None:
        self._table, self._key = table, key
        numbers: dict[object, int] = {}
        self.of_row: Indices = np.array([numbers.setdefault(k, len(numbers)) for k in keys_of(table, key)], np.intp)
        self.first: Indices = np.unique(self.of_row, return_index=True)[1]

    def __len__(self) -> int:
        return len(self.first)

    def combined(self, fields: Sequence[Field], draft: Draft) -> DraftTable:
        """Return a table with a row for each key, these columns, and the carried ones that a key's rows agree on."""
        source = self._table
        table = DraftTable(source.source, source.rows[self.first], explicit=set(source.explicit))
        for column in fields:
            rows = self._chosen_rows(column, draft) if column.name not in self._key else self.first
            values = source.columns[column.name]
            table.columns[column.name] = self._sums(values) if column.combine == "sum" else values[rows]
            if column.name in source.headers:
                table.headers[column.name] = source.headers[column.name]
                table._elsewhere[column.name] = Origin(source.source, source.rows[rows], source.headers)
        for header, values in source.carried.items():
            rows = self._first_filled(values)
            if not len(self._dissenters(values, rows)):
                table.carried[header] = values[rows]
        return table

    def _chosen_rows(self, column: Field, draft: Draft) -> Indices:
        """Return the row whose value holds for each group, and report the groups whose rows disagree."""
        values = self._table.columns[column.name]
        rows = self._first_filled(values)
        dissenters = self._dissenters(values, rows)
        if not len(dissenters) or column.combine == "sum":
            return rows
        firsts = dissenters[np.unique(self.of_row[dissenters], return_index=True)[1]]
        if column.combine == "same":
            for index in firsts[: FAULTS_SHOWN + 1]:
                other = rows[self.of_row[index]]
                message = (
                    f"{describe_key(self._table, self._key, index)} has {_shown(values, index)} here, but "
                    f"{_shown(values, other)} in row {self._table.rows[other]}; it can have only one {column.name}"
                )
                draft.faults.append(self._table.fault(index, column.name, message))
            return rows
        order = _in_time(values) if values.dtype.kind == "M" and column.combine == "least" else values
        order = order.astype(np.float64)
        rows = self._first_filled(values, np.argsort(order if column.combine == "least" else -order, kind="stable"))
        self._warn_of_choice(column, rows[self.of_row[firsts]], draft)
        return rows

    def _warn_of_choice(self, column: Field, rows: Indices, draft: Draft) -> None:
        table = self._table
        values = table.columns[column.name]
        choices = [f"{describe_key(table, self._key, row)} ({_shown(values, row)})" for row in rows[:6]]
        which = {"least": "earliest", "most": "latest"}[column.combine] if column.kind == "moment" else column.combine
        header = table.headers.get(column.name, column.name)
        draft.warnings.append(
            f"{table.source}: {header!r} differs between the rows of one {self._key[0]}, so the {which} was taken "
            f"for {format_names(choices + [''] * (len(rows) - len(choices)))}"
        )

    def _first_filled(self, values: NDArray[Any], order: Indices | None = None) -> Indices:
        """Return each group's first row, in this order, that has a value; or its first row if none has."""
        order = np.arange(len(values)) if order is None else order
        given = order[filled(values)[order]]
        groups, places = np.unique(self.of_row[given], return_index=True)
        rows = self.first.copy()
        rows[groups] = given[places]
        return rows

    def _dissenters(self, values: NDArray[Any], rows: Indices) -> Indices:
        return np.flatnonzero(filled(values) & (values != values[rows[self.of_row]]))

    def _sums(self, values: NDArray[Any]) -> NDArray[Any]:
        sums = np.zeros(len(self), values.dtype)
        np.add.at(sums, self.of_row, values)
        return sums


def _in_time(moments: NDArray[np.datetime64]) -> NDArray[np.datetime64]:
    """Return due dates in their true order, in which a whole date ends after every time of that day."""
    seconds = moments.astype("datetime64[s]")
    return np.where(seconds == moments.astype("datetime64[D]"), seconds + np.timedelta64(1, "D"), seconds)


def _shown(values: NDArray[Any], index: int) -> str:
    return as_text(values[index : index + 1].tolist()[0])[:60]
