"""What must hold across all the columns of an instance: one currency, one amount, one scale of time."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy._input.units import vocabulary as words
from makebuy._input.units.conversion import LEAD_TIME, SHARED_SCALE
from makebuy._input.units.measures import Measure, significant
from makebuy._input.units.parsing import currencies_of
from makebuy._interfaces.summary import format_names
from makebuy._schema.draft import Draft, DraftTable
from makebuy._schema.errors import Fault
from makebuy._schema.fields import Field


class Measured(NamedTuple):
    """A column that has been read, with what its units leave to be settled."""

    table: DraftTable
    field: Field
    measure: Measure
    dated: bool = False
    """Whether it holds calendar dates."""

    @property
    def values(self) -> NDArray[Any]:
        """The column as it now is."""
        return self.table.columns[self.field.name]

    def fault(self, index: int | None, message: str) -> Fault:
        """Return a fault at one of its cells, or at its header."""
        return self.table.fault(index, self.field.name, message)


def disagreements(columns: Sequence[Measured], setting_currencies: dict[str, str]) -> Iterator[Fault]:
    """Yield a fault if the columns state two currencies, two amounts such as kg and tonnes, or two periods."""
    yield from _two_currencies(columns, setting_currencies)
    counted = [column for column in columns if column.field.unit]
    for part in ("amount", "period"):
        claims = list(_claims(counted, part))
        for column, index, unit in claims:
            first, _, first_unit = claims[0]
            if unit != first_unit and not _both_pieces(unit, first_unit):
                other = "other rows are" if first is column else f"{first.field.name} is"
                yield column.fault(index, f"it is in {unit}, but {other} in {first_unit}; give both in one unit")
                break


def assumed_amounts(columns: Sequence[Measured]) -> Iterator[str]:
    """Yield a warning if some quantities state an amount such as tonnes, and others are taken to be in it too."""
    quantities = [column for column in columns if column.field.unit.startswith(("units", "money a unit"))]
    for column, _, unit in _claims(quantities, "amount"):
        silent = list(dict.fromkeys(other.field.name for other in quantities if "amount" not in other.measure.claims))
        if silent and unit not in (words.PIECES, words.UNITS):
            assumed = f"{column.field.name} is in {unit}, so that is assumed for {format_names(silent)} too"
            yield f"{column.table.source}: {assumed}"
        return


def align_times(columns: Sequence[Measured], draft: Draft, *, needs_hours: bool) -> None:
    """Bring the times to hours, unless they are all in one unit and nothing ties them to the clock.

    With a calendar, lead times are brought to days instead.

    Args:
        columns: Every column that has been read.
        draft: The instance, which takes the notes and faults.
        needs_hours: Whether the model has figures by the hour, so that minutes will not do throughout.
    """
    columns = [column for column in columns if column.field.unit in SHARED_SCALE]
    dated = any(column.dated for column in columns)
    calendar = dated or draft.settings.get("start") is not None
    times = [column for column in columns if not column.dated and _counts(column)]
    if calendar:
        for column in times:
            if column.field.unit == LEAD_TIME:
                _convert(column, column.measure.time or "days", "days", draft)
        times = [column for column in times if column.field.unit != LEAD_TIME]

    stated = [column for column in times if column.measure.time]
    units = {column.measure.time for column in stated}
    if any(column.field.unit != LEAD_TIME for column in times) and all(c.field.unit == LEAD_TIME for c in stated):
        units.add("hours")
    if not stated or units == {"hours"}:
        return
    assumed = stated[0].measure.time if len(units) == 1 and not dated else "hours"
    _warn_of_assumption(times, stated, assumed, draft)
    if calendar or len(units) > 1 or (needs_hours and assumed in words.WITHIN_A_DAY):
        for column in times:
            if column.measure.time or assumed in words.WITHIN_A_DAY:
                _convert(column, column.measure.time or assumed, "hours", draft)


def _counts(column: Measured) -> bool:
    """Return whether a column of times has a say in their unit. One of zeros has none, unless it names one."""
    names_unit = column.measure.time and column.field.unit != LEAD_TIME
    return bool(names_unit or (np.abs(column.values) > 0).any())


def _claims(columns: Sequence[Measured], part: str) -> Iterator[tuple[Measured, int | None, str]]:
    for column in columns:
        for value, index in column.measure.claims.get(part, {}).items():
            yield column, index, value


def _both_pieces(first: str, second: str) -> bool:
    """Return whether two amounts can both be single things, as "units", "pieces" and the shop's own "birds" are."""
    measures = set(words.AMOUNTS.values()) - {words.PIECES, words.UNITS}
    return bool({first, second} & {words.PIECES, words.UNITS}) and not {first, second} & measures


def _two_currencies(columns: Sequence[Measured], setting_currencies: dict[str, str]) -> Iterator[Fault]:
    seen: list[tuple[str, str, bool]] = []
    for name, currency in setting_currencies.items():
        if clash := _clash(seen, currency, in_cell=False):
            yield Fault(f"setting {name}: it is in {_named(currency)}, but {clash[0]} is in {_named(clash[1])}")
            return
        seen.append((name, currency, False))
    for column, index, currency in _claims(columns, "currency"):
        name = column.field.name
        if clash := _clash(seen, currency, in_cell=index is not None):
            mixed = f"the column mixes {clash[1]} and {currency}"
            apart = f"it is in {_named(currency)}, but {clash[0]} is in {_named(clash[1])}"
            yield column.fault(index, f"{mixed if clash[0] == name else apart}; give all amounts in one currency")
            return
        seen.append((name, currency, index is not None))


def _clash(seen: list[tuple[str, str, bool]], currency: str, *, in_cell: bool) -> tuple[str, str] | None:
    """Return an earlier column and currency that cannot be this one. Among cells, a bare $ beside CA$ is not CAD."""
    for name, other, other_in_cell in seen:
        shared = currencies_of(currency) & currencies_of(other)
        marked_out = in_cell and other_in_cell and "$" in (currency, other) and "USD" not in shared
        if not shared or marked_out:
            return name, other
    return None


def _named(currency: str) -> str:
    codes = currencies_of(currency)
    return next(iter(codes)) if len(codes) == 1 else currency


def _warn_of_assumption(times: Sequence[Measured], stated: Sequence[Measured], assumed: str, draft: Draft) -> None:
    silent = format_names([column.field.name for column in times if not column.measure.time])
    odd = next((column for column in stated if column.measure.time != "hours"), stated[0])
    if silent:
        verdict = f"so that is assumed for {silent} too"
        if assumed != odd.measure.time:
            verdict = f"but no unit is given for {silent}, so hours are assumed"
        advice = "if that is wrong, put the unit in the header"
        draft.warnings.append(f"{odd.table.source}: {odd.field.name} is in {odd.measure.time}, {verdict}; {advice}")


def _convert(column: Measured, unit: str, wanted: str, draft: Draft) -> None:
    if unit == wanted:
        return
    name = column.field.name
    # A lead time runs round the clock, but a day of work has no one length.
    convertible = (*words.WITHIN_A_DAY, "days", "weeks") if column.field.unit == LEAD_TIME else words.WITHIN_A_DAY
    if unit not in convertible:
        reason = "the model counts calendar days" if wanted == "days" else "other times here are in hours or dates"
        draft.faults.append(column.fault(None, f"it is in {unit}, but {reason}; give it in {wanted}"))
        return
    given, target = words.SECONDS[unit], words.SECONDS[wanted]
    with np.errstate(over="ignore"):
        values = column.values / (target // given) if given < target else significant(column.values * (given // target))
    column.table.columns[name] = values
    draft.notes.append(f"{column.table.source}: converted {name} from {unit} to {wanted}")
