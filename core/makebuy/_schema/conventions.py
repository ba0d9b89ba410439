"""Decides between two readings of a cell from the rest of the input, or refuses to."""

from __future__ import annotations

from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import chain

from makebuy._schema import dates, numbers
from makebuy._schema.frames import Cells
from makebuy._schema.hints import Hints
from makebuy._schema.numbers import AmbiguityError


@dataclass(frozen=True)
class Conventions:
    """How one input writes numbers and dates. The evidence is only looked at when a cell needs it."""

    hints: Hints = field(default_factory=Hints)
    evidence: tuple[Cells, ...] = ()
    """The cells of the input that should be numbers or dates."""
    delimiter: str | None = None
    """What stands between those cells: "" in a workbook, and None for data that never was a grid."""

    @cached_property
    def _marks(self) -> set[str]:
        if self.hints.decimal:
            return {"." if self.hints.decimal == "point" else ","}
        return numbers.decimal_marks(chain.from_iterable(self.evidence))

    @cached_property
    def _orders(self) -> set[str]:
        if self.hints.date_order:
            return {self.hints.date_order}
        return dates.date_orders(chain.from_iterable(self.evidence))

    @cached_property
    def point_is_decimal(self) -> bool:
        """Whether the text 1.234 can be read at face value.

        Files with semicolons come from places where it may be 1234. So may a workbook that keeps it as text.
        """
        if self.hints.decimal or self.delimiter in (";", ""):
            return self._marks == {"."}
        return not any(map(_has_comma, self.evidence)) or "," not in self._marks

    def number(self, text: str) -> tuple[float, str] | None:
        """Return the number in a text with its currency or percent sign, or None if there is none."""
        values, symbol = numbers.readings(text)
        if len(set(values.values())) < 2:
            return (next(iter(values.values())), symbol) if values else None
        if "." in text and self.point_is_decimal and symbol not in ("€", "EUR"):
            return values["."], symbol
        if len(self._marks) == 1:
            return values[next(iter(self._marks))], symbol
        raise AmbiguityError(
            f"{text.strip()!r} is ambiguous: {values['.']:g} with a decimal point, {values[',']:g} with a decimal "
            "comma; decide with --decimal point or --decimal comma"
        )

    def date(self, text: str) -> date | None:
        """Return the date that a text spells, or None; raise AmbiguityError if the input leaves two open."""
        found = dates.readings(text)
        if len(set(found.values())) < 2:
            return next(iter(found.values()), None)
        if len(self._orders) == 1:
            return found[next(iter(self._orders))]
        raise AmbiguityError(
            f"{text.strip()!r} is an ambiguous date: {found['dmy']:%d %B %Y} with the day first, "
            f"{found['mdy']:%d %B %Y} with the month first; decide with --date-order dmy or --date-order mdy"
        )


def _has_comma(cells: Cells) -> bool:
    if not isinstance(cells, list) and cells.dtype != object:
        return False
    try:
        return "," in "".join(cells)
    except TypeError:
        return any(isinstance(cell, str) and "," in cell for cell in cells)
