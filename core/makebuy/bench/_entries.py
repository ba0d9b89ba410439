"""Checked access to the entries of a suite file."""

from __future__ import annotations

import hashlib
import itertools
import json
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from makebuy._input import read_settings
from makebuy._schema.errors import Fault, InputError, unknown_name
from makebuy._schema.fields import Field


@contextmanager
def within(place: str) -> Iterator[None]:
    """Name a place in the suite in front of any fault found there."""
    try:
        yield
    except InputError as error:
        raise InputError(Fault(str(fault), place) for fault in error.faults) from None


def as_mapping(value: object, what: str, keys: Collection[str] | None = None) -> dict[str, Any]:
    """Check that a value is a table, and that it has none but the given keys."""
    if not isinstance(value, Mapping):
        raise InputError(f"{what} must be a table, not {value!r}")
    if keys is not None and (unknown := [key for key in value if key not in keys]):
        raise InputError(Fault(unknown_name("key", str(key), keys)) for key in unknown)
    return dict(value)


def as_list(value: object, what: str) -> list[Any]:
    """One value or several, as a list without repeats."""
    values = list(value) if isinstance(value, list | tuple | range) else [value]
    if not values:
        raise InputError(f"{what} is empty")
    for position, item in enumerate(values):
        if not isinstance(item, Mapping) and item in values[:position]:
            raise InputError(f"{what} has {item!r} twice")
    return values


def grid(entry: object, what: str) -> list[dict[str, Any]]:
    """Expand a table of values and lists of values into every combination of them."""
    axes = {name: as_list(values, f"{what}.{name}") for name, values in as_mapping(entry, what).items()}
    return [dict(zip(axes, point, strict=True)) for point in itertools.product(*axes.values())]


def point_name(point: Mapping[str, Any]) -> str:
    """Write a grid point as it stands in the name of an instance or the label of a solver."""
    return " ".join(f"{name}={value}" for name, value in sorted(point.items()))


def read_keys(fields: Sequence[Field], entry: Mapping[str, Any]) -> dict[str, Any]:
    """Read those of an entry's keys that the fields declare, with defaults for the missing."""
    given = {field.name: entry[field.name] for field in fields if field.name in entry}
    return read_settings(fields, given, "key")


def to_json(value: object) -> str:
    """Write JSON, with NumPy's scalars as numbers and dates as text."""
    return json.dumps(value, default=lambda other: other.item() if hasattr(other, "item") else str(other))


def fingerprint(value: object) -> str:
    """Make a key that depends neither on the order of a table's entries nor on whether 5 was written 5.0."""
    plain = json.loads(to_json(value), parse_float=_whole_if_possible)
    canonical = json.dumps(plain, sort_keys=True)
    return hashlib.sha256(canonical.encode()).hexdigest()[:32]


def _whole_if_possible(text: str) -> float:
    number = float(text)
    return int(number) if number.is_integer() else number
