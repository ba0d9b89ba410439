"""Checked access to the entries of a suite file."""

from __future__ import annotations

import hashlib
import json
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from typing import Any

from makebuy._schema.errors import Fault, InputError, unknown_name


@contextmanager
def within(place: str) -> Iterator[None]:
    """Name a place in the suite in front of any fault found there."""
    try:
        yield
    except InputError as error:
        raise InputError(Fault(str(fault), place) for fault in error.faults) from None


def as_mapping(value: object, what: str, keys: Collection[str] | None = None) -> dict[str, Any]:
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


def to_json(value: object) -> str:
    """JSON, with NumPy's scalars as numbers and dates as text."""
    return json.dumps(value, default=lambda odd: odd.item() if hasattr(odd, "item") else str(odd))


def fingerprint(value: object) -> str:
    """A key that depends neither on the order of a table's entries nor on whether 5 was written 5.0."""
    plain = json.loads(to_json(value), parse_float=lambda text: int(x) if (x := float(text)).is_integer() else x)
    return hashlib.sha256(json.dumps(plain, sort_keys=True).encode()).hexdigest()[:32]
