"""Settings and options: names matched loosely, values read as declared, defaults filled in."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from makebuy._input.spelling import spelling
from makebuy._input.units.conversion import SHARED_SCALE, Conversion, conversion, is_measured, stated_unit
from makebuy._input.units.measures import rescale_text, split_cell
from makebuy._input.units.parsing import NO_UNIT
from makebuy._input.units.vocabulary import SECONDS, WITHIN_A_DAY
from makebuy._schema.cells import read_cell
from makebuy._schema.conventions import Conventions
from makebuy._schema.errors import Fault, InputError, unknown_name
from makebuy._schema.fields import Field
from makebuy._schema.frames import is_blank

_PLAIN = Conventions()


@dataclass
class Settings:
    """Settings as they were read.

    Attributes:
        values: A value for every field; None where there was a fault.
        faults: What was wrong.
        currencies: By name, the currency of each setting that stated one.
        warnings: What a conversion took for granted.
    """

    values: dict[str, Any]
    faults: list[Fault] = field(default_factory=list)
    currencies: dict[str, str] = field(default_factory=dict)
    warnings: list[str] = field(default_factory=list)


def read_settings(fields: Sequence[Field], given: Mapping[str, Any], what: str) -> dict[str, Any]:
    """Return a value for every field, or raise InputError. ``what`` is their name in messages, such as "option"."""
    settings = gather_settings(fields, given, what)
    if settings.faults:
        raise InputError(settings.faults)
    return settings.values


def gather_settings(
    fields: Sequence[Field],
    given: Mapping[str, Any],
    what: str,
    conventions: Mapping[str, Conventions] | None = None,
    places: Mapping[str, Fault] | None = None,
    source: str = "",
) -> Settings:
    """Read settings. Of two spellings of one name the later wins, and a blank value means the default.

    Args:
        fields: Their declarations.
        given: The raw values by name.
        what: Their name in messages.
        conventions: By name, how a value's numbers and dates are written, if not plainly.
        places: By name, where a value stands.
        source: The file in which a required setting is missed.

    Returns:
        The values, and any faults.
    """
    settings = Settings({declared.name: declared.default for declared in fields})
    for name, cell in given.items():
        place = (places or {}).get(name, Fault(""))
        if (declared := find_field(fields, name)) is None:
            settings.faults.append(replace(place, message=unknown_name(what, name, settings.values)))
            continue
        try:
            value = _value(declared, name, cell, (conventions or {}).get(name, _PLAIN), settings)
        except ValueError as error:
            value = None
            settings.faults.append(replace(place, message=f"{what} {declared.name}: {error}"))
        settings.values[declared.name] = value
    for declared in fields:
        if settings.values[declared.name] is ...:
            settings.faults.append(Fault(f"{what} {declared.name} is missing ({declared.help.rstrip('.')})", source))
    return settings


def find_field(fields: Sequence[Field], name: str) -> Field | None:
    """Return the field that has this name or, failing that, one like it or an alias like it."""
    exact = (declared for declared in fields if declared.name == name)
    alike = (declared for declared in fields if spelling(name) in map(spelling, (declared.name, *declared.aliases)))
    return next(exact, None) or next(alike, None)


def _value(declared: Field, name: str, cell: Any, conventions: Conventions, settings: Settings) -> Any:
    if is_blank(cell):
        return declared.default
    if declared.kind in ("date", "moment") and re.fullmatch("(19|20)[0-9]{6}", digits := str(cell).removesuffix(".0")):
        spelt = f"{digits[:4]}-{digits[4:6]}-{digits[6:]}"
        if declared.kind == "date" or (conventions.date(spelt) and isinstance(cell, str)):
            cell = spelt
    has_no_unit = type(cell) in (int, float) and name == declared.name
    if has_no_unit or not is_measured(declared):
        return read_cell(declared, cell, conventions)
    figure, written = split_cell(declared, cell)
    unit = written.over(NO_UNIT if name == declared.name else stated_unit(declared, name))
    found = _in_hours(declared, conversion(declared, unit))
    if found.currency:
        settings.currencies[declared.name] = found.currency
    if found.assumption:
        settings.warnings.append(f"converted the setting {declared.name} {found.assumption}")
    if declared.kind == "text":
        return read_cell(declared, rescale_text(declared, figure, found.factor, conventions)[0], conventions)
    if unit.percent and "%" not in str(figure) and read_cell(Field("", "number", ""), figure, conventions) > 1:
        figure = f"{figure}%"
    if found.factor != 1:
        figure = float(f"{read_cell(Field('', 'number', ''), figure, conventions) * found.factor:.15g}")
    return read_cell(declared, figure, conventions)


def _in_hours(declared: Field, found: Conversion) -> Conversion:
    """Return the conversion of a setting, whose time is in hours and which has no quantity to be multiplied by."""
    if found.per_piece or found.inverted:
        raise ValueError("it is a figure per piece, but the model needs one for the whole")
    if declared.unit not in SHARED_SCALE or found.time in ("", "hours"):
        return found
    if found.time not in WITHIN_A_DAY or declared.kind == "moment":
        raise ValueError(f"it is in {found.time}; give it in the unit of the other times, without naming that")
    return found._replace(factor=SECONDS[found.time] / 3600)
