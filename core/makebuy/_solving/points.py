"""The points of a sweep: what is varied, over which values, and the instance at each."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from datetime import date
from itertools import product
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from makebuy._input import find_field, read_settings
from makebuy._interfaces.documents import plain
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.summary import format_names
from makebuy._schema.errors import InputError, unknown_name
from makebuy._schema.fields import Field

Point: TypeAlias = Mapping[str, Any]
"""A setting's value by its name, and a column's factor by ``table.column``."""

MOST_POINTS = 1000
_FACTOR = Field("factor", "fraction", "", minimum=0)


def read_points(problem: Problem, vary: Mapping[str, Any]) -> list[Point]:
    """List every combination of the values, with the last name changing fastest."""
    axes: dict[str, list[Any]] = {}
    typed_as: dict[str, str] = {}
    for key, values in vary.items():
        name, axis = _axis(problem, key, _as_list(values))
        if name in axes:
            raise InputError(f"{typed_as[name]!r} and {key!r} both mean {name}; give all its values under one name")
        axes[name] = axis
        typed_as[name] = key
    count = math.prod(map(len, axes.values()))
    if not axes or not 1 <= count <= MOST_POINTS:
        raise InputError(f"a sweep needs something to vary, and 1 to {MOST_POINTS:,} points")
    return [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]


def problem_at(problem: Problem, point: Point) -> Problem:
    """Make the instance with the point's settings, and its columns scaled."""
    tables: dict[str, dict[str, Any]] = {}
    for spec in problem.model.tables:
        for field in spec.columns:
            factor = point.get(f"{spec.name}.{field.name}", 1)
            if factor != 1:
                columns = tables.setdefault(spec.name, dict(problem.tables[spec.name].columns))
                columns[field.name] = _scaled(field, columns[field.name], factor)
    settings = {name: value for name, value in point.items() if name in problem.settings}
    try:
        return problem.replace(settings=settings, tables=tables)
    except InputError as error:
        raise InputError(f"with {describe(point)}: {error}") from None


def describe(point: Point, *, names: bool = True) -> str:
    """Put a point in words: "hours_per_day = 8, processing_time × 1.2", or without names "8, × 1.2"."""
    phrases = []
    for key, value in point.items():
        text = f"{value:.10g}" if isinstance(value, float) else str(as_cell(value))
        is_column = "." in key
        if names:
            phrases.append(f"{short_name(key, point)} {'×' if is_column else '='} {text}")
        else:
            phrases.append(f"× {text}" if is_column else text)
    return ", ".join(phrases)


def short_name(key: str, point: Point) -> str:
    """Name a column without its table, where that is clear."""
    name = key.rpartition(".")[2]
    namesakes = [other for other in point if other.rpartition(".")[2] == name]
    return name if len(namesakes) == 1 else key


def as_cell(value: Any) -> Any:
    """Turn a setting's value into one cell of a table."""
    return " ".join(plain(value)) if isinstance(value, tuple) else plain(value)


def _as_list(values: Any) -> list[Any]:
    """Take a lone value as one point: "12" is twelve, and not one and two."""
    return list(values) if isinstance(values, Iterable) and not isinstance(values, str | bytes) else [values]


def _axis(problem: Problem, key: str, values: list[Any]) -> tuple[str, list[Any]]:
    setting = find_field(problem.model.settings, key)
    if setting is not None:
        name = setting.name
        return name, [read_settings([setting], {name: value}, "setting")[name] for value in values]
    return _find_column(problem, key), [_factor(key, value) for value in values]


def _find_column(problem: Problem, key: str) -> str:
    """Find the one column of numbers that the key names, as ``table.column``."""
    fields: dict[str, Field] = {}
    columns: dict[str, NDArray[Any]] = {}
    for spec in problem.model.tables:
        for field in spec.columns:
            column = problem.tables[spec.name][field.name]
            if column.dtype.kind in "fiM" and field.name not in spec.key:
                fields[f"{spec.name}.{field.name}"] = field
                columns[f"{spec.name}.{field.name}"] = column

    found = [name for name, field in fields.items() if key in (name, field.name)]
    found = found or [name for name, field in fields.items() if find_field([field], key)]
    if not found:
        known = dict.fromkeys(field.name for field in (*problem.model.settings, *fields.values()))
        raise InputError(unknown_name("setting or column of numbers", key, known))
    filled = [name for name in found if not np.isnan(columns[name]).all()]
    if not filled:
        raise InputError(f"{found[0]} is empty in this instance, so scaling it would change nothing")
    if len(filled) > 1:
        raise InputError(f"{key!r} could be {format_names(filled)}; name one of them")
    (name,) = filled
    if _holds_dates(fields[name], columns[name]):
        raise InputError(f"{name} holds calendar dates, which cannot be scaled; vary the start or the times instead")
    return name


def _holds_dates(field: Field, column: NDArray[Any]) -> bool:
    """Tell whether a column holds dates, or numbers such as 20260303 that a model takes for dates."""
    if column.dtype.kind == "M":
        return True
    if field.kind != "moment":
        return False
    try:
        years = [date.fromisoformat(f"{number:.15g}").year for number in np.unique(column[~np.isnan(column)])]
    except ValueError:
        return False
    return min(years) >= 1900


def _factor(key: str, value: Any) -> float:
    """Read 1.2, "x1.2", "120%" or "+20%"."""
    text = str(value).strip().lstrip("x×*")
    is_change = text.startswith(("+", "-")) and text.endswith("%")
    size: float = read_settings([_FACTOR], {"factor": text[1:] if is_change else text}, f"{key}:")["factor"]
    if not is_change:
        return size
    return round(1 + size if text.startswith("+") else 1 - size, 12)


def _scaled(field: Field, column: NDArray[Any], factor: float) -> NDArray[Any]:
    scaled: NDArray[Any] = column * factor
    if field.kind == "integer":
        return scaled.round()
    # Rounding to nine places keeps 1.1 × 19.99 a decimal. It would harm the very small, and not help the very large.
    moderate = (np.abs(scaled) > 1e-3) & (np.abs(scaled) < 1e6)
    return np.where(moderate, scaled.round(9), scaled)
