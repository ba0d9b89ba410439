"""Columns such as Currency, UoM or Time Unit, which give the unit of another column row by row."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence

from makebuy._input.spelling import spelling
from makebuy._input.units.conversion import LEAD_TIME, is_duration, is_measured, stated_unit
from makebuy._input.units.parsing import NO_UNIT, Unit, parse_unit, split_name
from makebuy._schema.cells import as_text
from makebuy._schema.columns import is_missing
from makebuy._schema.fields import Field
from makebuy._schema.frames import Cells, python_cells

_UNIT_HEADER = (
    r".*(unit|units|uom|uomcode|ofmeas.*|basis|currency|currencycode|einheit|währung)|um|ccy|curr?|per|.*priceper"
)
_MOST_UNITS = 50


def names_units(header: str) -> bool:
    """Return whether a header is that of a column of units."""
    return re.fullmatch(_UNIT_HEADER, spelling(header)) is not None


def units_beside(
    taken: Mapping[int, Field], headers: Sequence[str], columns: Sequence[Cells]
) -> tuple[dict[str, list[Unit]], set[int]]:
    """Find the columns of units among those that no field has taken.

    Returns:
        Each row's unit by the name of the field that it bears on, and the positions of the columns that gave them.
    """
    found: dict[str, list[Unit]] = {}
    used = set()
    for position, header in enumerate(headers):
        if position in taken or not names_units(header):
            continue
        units = _units(header, python_cells(columns[position]))
        for column in _columns_described(position, set(units), taken, headers):
            earlier = found.get(column.name, units)
            found[column.name] = [unit.over(other) for unit, other in zip(earlier, units, strict=True)]
            used.add(position)
    return found, used


def _units(header: str, cells: list[object]) -> list[Unit]:
    """Return each cell as a unit. Under Price Unit or Per, the cells say what the price is for."""
    texts = ["" if is_missing(cell) else as_text(cell) for cell in cells]
    distinct = set(texts) - {""}
    if len(distinct) > _MOST_UNITS:
        return []
    is_basis = re.search("price|cost|^per$", spelling(header)) and "currency" not in spelling(header)
    of_time = bool(re.search("time|duration|run|setup", spelling(header)))
    units = {text: parse_unit(text, of_time=of_time) for text in distinct}
    if is_basis:
        units = {text: unit if unit.currency else parse_unit(f"per {text}") for text, unit in units.items()}
    elif "curr" in spelling(header):
        units = {text: unit if unit.currency else Unit(currency=text) for text, unit in units.items()}
    return [units.get(text, NO_UNIT) for text in texts]


def _columns_described(
    position: int, units: set[Unit], taken: Mapping[int, Field], headers: Sequence[str]
) -> list[Field]:
    """Return the fields whose unit a column gives: those of the right sort that it names, follows or may mean."""
    measured = {at: column for at, column in taken.items() if is_measured(column)}
    understood = [unit for unit in units if unit._replace(unknown=()) != NO_UNIT]
    if any(unit.time or unit.is_pace for unit in understood):
        fitting = {at: column for at, column in measured.items() if _lacks_time_unit(column, headers[at])}
    elif any(unit.currency for unit in understood):
        return [column for column in measured.values() if "money" in column.unit]
    elif any(unit.per_amount for unit in understood):
        fitting = {at: column for at, column in measured.items() if "money" in column.unit}
    elif understood:
        fitting = {at: column for at, column in measured.items() if column.unit.startswith("units")}
    else:
        return []
    own_words = set(split_name(headers[position])[0]) - {"time", "unit", "of", "meas", "code"}
    named = [column for at, column in fitting.items() if own_words & set(split_name(headers[at])[0])]
    if named:
        return named
    one_of_several = sum(map(names_units, headers)) > 1
    if position - 1 in fitting and (one_of_several or fitting[position - 1].unit == LEAD_TIME):
        return [fitting[position - 1]]
    if own_words - {"uom", "units", "measure", "um", "per", "basis", "price", "einheit", "rate", "base", "duration"}:
        return []
    return [column for column in fitting.values() if column.unit != LEAD_TIME]


def _lacks_time_unit(column: Field, header: str) -> bool:
    return is_duration(column) and column.kind != "moment" and not stated_unit(column, header).time
