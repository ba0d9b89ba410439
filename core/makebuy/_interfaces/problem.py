"""The validated data of one instance."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cached_property
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, Self, cast

import numpy as np

from makebuy._interfaces import ports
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
    settings: Mapping[str, Any]
    tables: Mapping[str, Table]
    reading: tuple[str, ...]
    """What the reader decided: which header was taken for what, and which rows were skipped."""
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

    def __repr__(self) -> str:
        sizes = ", ".join(f"{len(table)} {name}" for name, table in self.tables.items())
        return f"<{self.model.name} problem: {sizes}>"

    def faults(self) -> Iterable[Fault]:
        """Override: what makes this instance bad input, beyond what the declaration already checked."""
        return ()

    def conflicts(self) -> Iterable[str]:
        """Override: reasons, in words, that prove no plan exists. With any, every solver's answer is ``infeasible``."""
        return ()

    def notes(self) -> Iterable[str]:
        """Override: what the user should know about this instance, whichever solver runs."""
        return ()

    def fault(self, table: str, index: int | None, column: str, message: str) -> Fault:
        """A fault at a row (counted from 0) and column of a table, named as the user's file names them."""
        return self._origins.get(table, Origin(f"table {table}")).fault(index, column, message)

    def replace(
        self, *, settings: Mapping[str, Any] | None = None, tables: Mapping[str, Columns] | None = None
    ) -> Self:
        """A copy with some settings or whole tables changed, validated like any other input."""
        data = {**self.settings, **(settings or {}), **self.tables, **(tables or {})}
        return cast("Self", ports.read_problem(self.model, data))

    @cached_property
    def digest(self) -> str:
        """SHA-256 of the declared data: the same for an instance whichever file format it came from."""
        import hashlib

        digest = hashlib.sha256(repr((self.model.name, sorted(self.settings.items()))).encode())
        for spec in self.model.tables:
            for declared in spec.columns:
                column = self.tables[spec.name][declared.name]
                digest.update(f"\0{spec.name}.{declared.name}:{len(column)}\0".encode())
                if column.dtype.kind in "fi":
                    digest.update((np.nan_to_num(column, nan=np.inf) + 0.0).astype("<f8").tobytes())
                else:
                    cells = column.tolist() if declared.kind == "text" else map(str, plain_values(column))
                    digest.update("\0".join(cells).encode(errors="replace"))
        return digest.hexdigest()
