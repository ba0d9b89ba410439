"""The validated data of one instance."""

from __future__ import annotations

import sys
from collections.abc import Iterable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self, cast

import numpy as np
from numpy.typing import NDArray

from makebuy._interfaces import ports
from makebuy._schema.added import is_unused
from makebuy._schema.errors import Fault
from makebuy._schema.origin import Origin
from makebuy._schema.table import Columns, Table, plain_values

if TYPE_CHECKING:
    from makebuy._interfaces.model import Model


class Problem:
    """Immutable settings and tables that have passed their model's declaration. Make one with ``makebuy.load``.

    Every declared setting, table and column is present, defaults filled in. A model's subclass adds the checks that
    span rows or tables (``faults``), and derived arrays as cached properties, which must be read-only too.
    """

    model: Model
    """The model that it is an instance of."""
    settings: Mapping[str, Any]
    """Every declared setting's value, by name."""
    tables: Mapping[str, Table]
    """Every declared table, by name."""
    reading: tuple[str, ...]
    """What the reader decided: which header was taken for what, and which rows were skipped."""
    warnings: tuple[str, ...] = ()
    """What the reader assumed or left out that may change the answer. A result has these among its notes."""
    _origins: Mapping[str, Origin]

    def __init__(
        self,
        model: Model,
        settings: Mapping[str, Any],
        tables: Mapping[str, Table],
        _origins: Mapping[str, Origin] | None = None,
        _reading: Iterable[str] = (),
    ) -> None:
        vars(self).update(
            model=model,
            settings=MappingProxyType(dict(settings)),
            tables=MappingProxyType(dict(tables)),
            reading=tuple(_reading),
            _origins=dict(_origins or {}),
        )

    def __setattr__(self, name: str, value: object) -> None:
        raise AttributeError("a Problem is immutable; replace() makes a changed copy")

    def __getstate__(self) -> dict[str, Any]:
        # Cached properties are left to be computed again: their arrays would come back writable.
        kept = (name for name in vars(self) if not isinstance(getattr(type(self), name, None), cached_property))
        return {name: vars(self)[name] for name in kept} | {
            "settings": dict(self.settings),
            "tables": dict(self.tables),
        }

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, settings=MappingProxyType(state["settings"]), tables=MappingProxyType(state["tables"]))

    def __repr__(self) -> str:
        sizes = ", ".join(f"{len(table)} {name}" for name, table in self.tables.items())
        return f"<{self.model.name} problem: {sizes}>"

    def faults(self) -> Iterable[Fault]:
        """Override: find what makes this instance bad input, beyond what the declaration already checked.

        Returns:
            The faults, each made with ``fault``. With any, ``load`` raises InputError.
        """
        return ()

    def conflicts(self) -> Iterable[str]:
        """Override: find proofs, cheap enough to run before every solve, that no plan exists.

        Returns:
            The reasons, in words. With any, every solver's answer is ``infeasible``.
        """
        return ()

    def notes(self) -> Iterable[str]:
        """Override: say what the user should know about this instance, whichever solver runs.

        Returns:
            Sentences for the result's ``notes``.
        """
        return ()

    def fault(self, table: str, index: int | None, column: str, message: str) -> Fault:
        """Make a fault that names its place as the user's file does.

        Args:
            table: The table's declared name.
            index: The row, counted from 0; None for the whole column.
            column: The column's declared name.
            message: What is wrong.

        Returns:
            The fault, with the file's own row number and header.
        """
        return self._origins.get(table, Origin(f"table {table}")).fault(index, column, message)

    def replace(
        self, *, settings: Mapping[str, Any] | None = None, tables: Mapping[str, Columns] | None = None
    ) -> Self:
        """Make a changed copy, validated like any other input.

        Args:
            settings: New values for some settings.
            tables: New contents for some tables, each given whole.

        Returns:
            The new problem, with this one's ``reading`` and ``warnings``.

        Raises:
            InputError: The changed instance has faults.
        """
        data = {**self.settings, **(settings or {}), **self.tables, **(tables or {})}
        changed = ports.read_problem(self.model, data)
        vars(changed).update(reading=self.reading, warnings=self.warnings)
        return cast("Self", changed)

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the declared data: the same for an instance whichever file format it came from.

        A setting or column that was ``added`` to its model counts only in the instances that use it.
        """
        import hashlib

        unused = {f.name for f in self.model.settings if f.added and self.settings[f.name] == f.default}
        settings = sorted((name, value) for name, value in self.settings.items() if name not in unused)
        digest = hashlib.sha256(repr((self.model.name, settings)).encode())
        for spec in self.model.tables:
            for declared in spec.columns:
                if is_unused(declared, self.tables[spec.name].columns):
                    continue
                column = self.tables[spec.name][declared.name]
                digest.update(f"\0{spec.name}.{declared.name}:{len(column)}\0".encode())
                if column.dtype.kind in "fi":
                    digest.update(_canonical(column).data)
                else:
                    cells = column.tolist() if declared.kind == "text" else map(str, plain_values(column))
                    digest.update("\0".join(cells).encode(errors="replace"))
        return digest.hexdigest()


def _canonical(numbers: NDArray[Any]) -> NDArray[np.float64]:
    """Return the doubles that format 1 hashes: NaN as infinity, infinity as the largest double, and −0 as 0."""
    largest = sys.float_info.max
    finite = np.minimum(np.maximum(numbers + 0.0, -largest), largest)
    canonical: NDArray[np.float64] = np.fmin(finite, np.inf).astype("<f8", copy=False)
    return canonical
