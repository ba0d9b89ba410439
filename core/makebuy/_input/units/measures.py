"""One column of figures, read in whichever units its header, its cells or a column beside it state."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy._input.units import vocabulary as words
from makebuy._input.units.conversion import (
    SHARED_SCALE,
    Conversion,
    conversion,
    is_duration,
    stated_unit,
)
from makebuy._input.units.parsing import NO_UNIT, Unit, parse_unit
from makebuy._schema import numbers
from makebuy._schema.cells import as_text, duration_in_hours, quoted
from makebuy._schema.clean import clean_column
from makebuy._schema.columns import is_missing, read_cell_by_cell, read_column
from makebuy._schema.conventions import Conventions
from makebuy._schema.errors import InputError
from makebuy._schema.fields import Field
from makebuy._schema.frames import Cells, is_blank, python_cells
from makebuy._schema.origin import Origin

_HOURS = Unit(time="hours")
_FIGURE = r"([^0-9(]{0,8}?)([-+]?[.,]?[0-9](?:[0-9.,'’\xa0\u202f]| (?=[0-9]))*(?:[eE][-+]?[0-9]+|(?<=[.,])-)?)(.{0,40})"


@dataclass
class Measure:
    """What a column's units leave to be settled with the rest of the instance.

    Attributes:
        time: On the shared scale, the unit of time that its values are in.
        per_piece: Which rows have yet to be multiplied by a quantity, if any.
        claims: By part of a ``Conversion``, each value stated, with its first row (None for the header).
        notes: What was converted.
        warnings: What a conversion took for granted.
    """

    time: str = ""
    per_piece: NDArray[np.bool_] | None = None
    claims: dict[str, dict[str, int | None]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def read_measured(
    column: Field, cells: Cells, beside: Sequence[Unit] | None, conventions: Conventions, origin: Origin
) -> tuple[NDArray[Any], Measure]:
    """Read a column whose unit matters.

    Args:
        column: Its declaration.
        cells: Its raw cells.
        beside: Each row's unit, where another column gives it.
        conventions: How the input writes numbers.
        origin: Where the cells stand, with the column's header.

    Returns:
        The values, and what is left to be settled about their unit.

    Raises:
        InputError: If a cell is bad, or a unit cannot be converted.
    """
    header = origin.headers[column.name]
    stated = stated_unit(column, header)
    if column.kind == "fraction" and ("%" in header or stated.percent):
        cells = _in_percent(cells)
    values = None if column.kind == "text" else clean_column(column, cells, conventions)
    units: Sequence[Unit] | None = beside
    if values is None and not column.labelled:
        cells, written = _split_cells(column, python_cells(cells), stated, origin)
        if written is not None:
            units = written if beside is None else [own.over(other) for own, other in zip(written, beside, strict=True)]
    if values is None and column.kind != "text":
        values, faults = read_cell_by_cell(column, cells, conventions, origin)
        if faults:
            raise InputError(faults)
        if values.dtype.kind == "M":
            return values, Measure()

    groups = _groups(column, stated, units, cells, origin)
    measure = _measure(column, groups)
    if values is None:
        return _rescaled_texts(column, python_cells(cells), groups, measure, conventions, origin), measure
    return _converted(column, values, groups, measure, origin), measure


def significant(values: NDArray[np.float64]) -> NDArray[np.float64]:
    """Return products and quotients of decimals without their binary rounding, so that 0.1 × 30 is 3."""
    with np.errstate(all="ignore"):
        scale = 10.0 ** np.clip(12 - np.floor(np.log10(np.abs(values))), 0, 22)
        rounded = np.rint(values * scale) / scale
        return np.where(np.abs(rounded - values) <= 1e-15 * np.abs(values), rounded, values)


class _Group(NamedTuple):
    """The rows that share a unit. ``first`` is the first of them, or None if the header alone states it."""

    conversion: Conversion
    rows: slice | list[int]
    first: int | None


def _in_percent(cells: Cells) -> Cells:
    """Return the cells under a header such as "Margin (%)", where 25 means 25%."""
    texts = [as_text(cell) for cell in python_cells(cells)]
    # A workbook stores a cell formatted as 25% as 0.25, whatever its header says.
    if all(max(numbers.readings(text)[0].values(), default=0) <= 1 for text in texts):
        return cells
    return [text if is_missing(text) or "%" in text or text == "nan" else f"{text}%" for text in texts]


def _split_cells(column: Field, cells: list[Any], stated: Unit, origin: Origin) -> tuple[list[Any], list[Unit] | None]:
    """Return the cells without the units written in them, and those units if there are any."""
    if stated.time in ("minutes", "seconds"):
        cells = _minutes_and_seconds(column, cells, origin)
    known = {cell: split_cell(column, cell) for cell in {cell for cell in cells if type(cell) is str}}
    pairs = [known[cell] if type(cell) is str else split_cell(column, cell) for cell in cells]
    if all(unit is NO_UNIT for _, unit in pairs):
        return cells, None
    return [figure for figure, _ in pairs], [unit for _, unit in pairs]


def split_cell(column: Field, cell: Any) -> tuple[Any, Unit]:
    """Return a cell's figure and the unit written with it. A cell that is not understood comes back whole."""
    if cell is None or isinstance(cell, int | float):
        return cell, NO_UNIT
    if is_duration(column) and (hours := duration_in_hours(cell)) is not None:
        return hours, _HOURS
    if not isinstance(cell, str) or len(cell) > 400:
        return cell, NO_UNIT
    pattern = r"()(.*\)|[0-9.,]+)([^0-9()]{1,40})" if column.kind == "text" else _FIGURE
    parts = re.fullmatch(pattern, as_text(cell))
    if parts is None or not (parts[1] or parts[3]):
        return cell, NO_UNIT
    before, figure, after = parts.groups()
    if re.search(r"[-–+<>~?*]", before + after) or (re.search("[0-9]", after) and not re.search("/|per", after)):
        return cell, NO_UNIT
    unit = parse_unit(f"{before} {after}", of_time=is_duration(column))
    if unit.unknown or unit.percent or unit == NO_UNIT:
        return cell, NO_UNIT
    # A currency that the number's own reader knows stays with it, as it bears on the decimal mark.
    return (cell if numbers.readings(cell)[0] else figure), unit


def _minutes_and_seconds(column: Field, cells: list[Any], origin: Origin) -> list[Any]:
    """Return the cells with each text such as 45:30, under a header in minutes, as 0:45:30."""
    clocks = {
        index: clock
        for index, cell in enumerate(cells)
        if isinstance(cell, str) and (clock := re.fullmatch(r"([0-9]{1,6}):([0-5][0-9])", cell.strip()))
    }
    header = origin.headers[column.name]
    if clocks and max(int(clock[1]) for clock in clocks.values()) < 24 and not re.search("(?i)m(in)?:s", header):
        index = min(clocks)
        message = f"{quoted(cells[index])} could be hours and minutes, or minutes and seconds; write it as h:mm:ss"
        raise InputError(origin.fault(index, column.name, message))
    cells = list(cells)
    for index, clock in clocks.items():
        hours, minutes = divmod(int(clock[1]), 60)
        cells[index] = f"{hours}:{minutes:02}:{clock[2]}"
    return cells


def _groups(column: Field, stated: Unit, units: Sequence[Unit] | None, cells: Cells, origin: Origin) -> list[_Group]:
    """Return the rows by unit, the header's own first."""
    rows_by_unit: dict[Unit, list[int]] = {NO_UNIT: []}
    for index, unit in enumerate(units or ()):
        if not is_missing(cells[index]):
            rows_by_unit.setdefault(unit, []).append(index)
    groups = []
    for unit, rows in rows_by_unit.items():
        first = None if unit == NO_UNIT else rows[0]
        try:
            found = conversion(column, unit.over(stated))
        except ValueError as error:
            raise InputError(origin.fault(first, column.name, str(error))) from None
        groups.append(_Group(found, slice(None) if units is None else rows, first))
    return groups


def _measure(column: Field, groups: list[_Group]) -> Measure:
    measure = Measure()
    for group in groups:
        for part in ("amount", "period", "currency", "per_piece"):
            if value := getattr(group.conversion, part):
                measure.claims.setdefault(part, {}).setdefault(value, group.first)
        warning = f"converted {column.name} {group.conversion.assumption}"
        if group.conversion.assumption and group.rows and warning not in measure.warnings:
            measure.warnings.append(warning)
    return measure


def _converted(
    column: Field, values: NDArray[Any], groups: list[_Group], measure: Measure, origin: Origin
) -> NDArray[Any]:
    groups = [group for group in groups if group.rows]
    if column.unit in SHARED_SCALE and groups:
        groups = _in_one_time_unit(column, groups, origin)
        measure.time = groups[0].conversion.time
    if any(group.conversion.per_piece for group in groups):
        measure.per_piece = np.zeros(len(values), bool)
        for group in groups:
            measure.per_piece[group.rows] = bool(group.conversion.per_piece)
    if all(group.conversion.factor == 1 and not group.conversion.inverted for group in groups):
        return values
    values = values.astype(np.float64)
    with np.errstate(all="ignore"):
        for group in groups:
            figures = values[group.rows]
            if group.conversion.inverted:
                # Exports write a rate of 0 where a step has none.
                figures = np.where(figures == 0, 0, 1 / figures)
            values[group.rows] = significant(figures * group.conversion.factor)
    for index in np.flatnonzero(np.isinf(values))[:1]:
        raise InputError(origin.fault(index, column.name, "it is too large once its unit is converted"))
    if any(group.conversion.inverted for group in groups):
        measure.notes.append(f"read {column.name} as a rate, and converted it to a time per piece")
    return values


def _in_one_time_unit(column: Field, groups: list[_Group], origin: Origin) -> list[_Group]:
    """Return the groups with factors that bring them to hours, if they are in several units of time."""
    times = {group.conversion.time for group in groups}
    if len(times) == 1:
        return groups
    convertible = words.WITHIN_A_DAY if column.unit != "calendar days" else (*words.WITHIN_A_DAY, "days", "weeks")
    if not (times <= set(convertible) or times == {"", "hours"}):
        odd = next(group for group in reversed(groups) if group.conversion.time not in ("", "hours"))
        message = f"it is in {odd.conversion.time}, but other rows are not; give them all in one unit"
        raise InputError(origin.fault(odd.first, column.name, message))
    if column.unit == "calendar days" and "" in times:
        message = "it is in hours, but other rows have no unit; give them all in one unit"
        raise InputError(origin.fault(groups[-1].first, column.name, message))
    converted = []
    for group in groups:
        hours = words.SECONDS[group.conversion.time or "hours"] / 3600
        in_hours = group.conversion._replace(factor=group.conversion.factor * hours, time="hours")
        converted.append(group._replace(conversion=in_hours))
    return converted


def _rescaled_texts(
    column: Field, cells: list[Any], groups: list[_Group], measure: Measure, conventions: Conventions, origin: Origin
) -> NDArray[Any]:
    cells = list(cells)
    for group in groups if column.rescale else ():
        for index in range(len(cells)) if isinstance(group.rows, slice) else group.rows:
            try:
                cells[index], note = rescale_text(column, cells[index], group.conversion.factor, conventions)
            except ValueError as error:
                raise InputError(origin.fault(index, column.name, str(error))) from None
            if note and not measure.notes:
                measure.notes.append(f"{column.name} has bare numbers, which are {note}")
    values, faults = read_column(column, cells, conventions, origin)
    if faults:
        raise InputError(faults)
    measure.warnings += measure.notes
    measure.notes.clear()
    return values


def rescale_text(column: Field, cell: Any, factor: float, conventions: Conventions) -> tuple[Any, str]:
    """Return a text of durations in its field's unit, and how it was read if it is a bare number."""
    if column.rescale is None or is_missing(cell) or is_blank(cell):
        return cell, ""
    text = as_text(cell)
    bare = conventions.number(text) if isinstance(cell, str) else None
    if bare is None and not isinstance(cell, int | float):
        return (cell if factor == 1 else column.rescale(text, factor)), ""
    figure = f"{bare[0]:.15g}" if bare else text
    return column.rescale(figure, factor), f"read as means: {figure} as {column.rescale(figure, 1.0)}"
