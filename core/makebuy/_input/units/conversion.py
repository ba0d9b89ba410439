"""How a figure in a stated unit becomes one in its field's unit, or why it cannot."""

from __future__ import annotations

import re
from typing import NamedTuple

from makebuy._input.spelling import spelling
from makebuy._input.units import vocabulary as words
from makebuy._input.units.parsing import Unit, bracketed_unit, header_unit, parse_unit
from makebuy._schema.fields import Field

TIME, PIECE_TIME, LEAD_TIME = "time", "time a piece", "calendar days"
SHARED_SCALE = (TIME, PIECE_TIME, LEAD_TIME)
"""The declared units that have no fixed length, and are brought to one scale once the whole instance is read."""


class Conversion(NamedTuple):
    """The way from a stated unit to the declared one.

    Attributes:
        factor: What the figure is multiplied by, after any inversion.
        inverted: Whether it is a rate, such as pieces an hour, that stands for a time.
        time: On the shared scale, the unit of time that it is then in.
        per_piece: What it holds for one of, if it has yet to be multiplied by a quantity.
        amount: What it counts or is priced by, which must be the same throughout the instance.
        period: The length of a period that it implies, which must be too.
        currency: Its currency, likewise.
        assumption: What the factor takes for granted, in words.
    """

    factor: float = 1.0
    inverted: bool = False
    time: str = ""
    per_piece: str = ""
    amount: str = ""
    period: str = ""
    currency: str = ""
    assumption: str = ""


def is_measured(field: Field) -> bool:
    """Return whether a unit could change what a field's values mean."""
    return field.kind in ("number", "integer", "fraction", "moment") or (field.kind == "text" and bool(field.unit))


def is_duration(field: Field) -> bool:
    """Return whether a field's values are lengths of time."""
    return field.unit in SHARED_SCALE or bool(parse_unit(field.unit).time)


def stated_unit(field: Field, header: str) -> Unit:
    """Return the unit that a header states for a field. The field's own names state nothing that is not understood."""
    of_time = is_duration(field)
    has_sign = re.search(f"[%{words.SYMBOLS}]", header) is not None
    own_name = spelling(header) == spelling(field.name) and not has_sign
    unit = (bracketed_unit if own_name else header_unit)(header, of_time=of_time)
    if unit.unknown:
        known = set(re.findall(r"[^\W_]+", " ".join([field.name, field.unit, *field.aliases]).lower()))
        unit = unit._replace(unknown=tuple(word for word in unit.unknown if word.lower() not in known))
    return unit


def conversion(field: Field, unit: Unit) -> Conversion:
    """Return the way from a unit to a field's own, or raise ValueError with the reason that there is none."""
    if unit.multiple and unit.multiple.lower() not in field.unit.lower().split():
        raise ValueError(f"{unit.multiple!r} says that the figures are multiples; give them in full")
    if unit.percent and field.kind != "fraction" and field.unit not in ("", "fraction", "%"):
        raise ValueError("it is a percentage, but the model needs an amount")
    if unit.unknown:
        unit = _with_own_noun(field, unit)
    if field.unit in SHARED_SCALE:
        return _to_shared_scale(field, unit)
    if field.unit == "money":
        return _to_money(unit)
    if field.unit == "periods":
        return Conversion(period=unit.time)
    return _to_fixed_unit(field, unit) if field.unit else Conversion(amount=unit.amount, currency=unit.currency)


def _with_own_noun(field: Field, unit: Unit) -> Unit:
    """Return the unit with its one unknown word as what is counted, as in "(birds)" or "$/bird", where that fits."""
    wanted = parse_unit(field.unit)
    noun = unit.unknown[0].lower().removesuffix("s") + "s"
    if len(unit.unknown) == 1 and noun.isalpha():
        if wanted.per_piece and not unit.per_amount and not is_duration(field):
            return unit._replace(per_amount=noun, unknown=())
        if (wanted.amount or not field.unit) and not unit.amount:
            return unit._replace(amount=noun, unknown=())
    raise ValueError(
        f"{' '.join(unit.unknown)!r} is not a unit that is known here; convert the figures, "
        "or take it out of the header if it says nothing about them"
    )


def _to_shared_scale(field: Field, unit: Unit) -> Conversion:
    if unit.currency:
        raise ValueError(f"it is in {unit.currency}, but the model needs a time")
    if unit.per_time and (unit.time or not (unit.amount or field.unit == PIECE_TIME)):
        if unit.per_time.removesuffix("s") in field.name.split("_"):  # hours_per_day
            return Conversion(time=unit.time)
        raise ValueError(f"it is a rate (per {unit.per_time.removesuffix('s')}), but the model needs a time")
    if unit.per_time:
        found = Conversion(inverted=True, time=unit.per_time, per_piece=unit.amount or words.PIECES)
    elif unit.amount not in ("", words.UNITS):
        raise ValueError(f"it is in {unit.amount}, but the model needs a time")
    else:
        found = Conversion(1 / (unit.per_count or 1), time=unit.time, per_piece=unit.per_amount * unit.per_piece)
    if found.per_piece and (field.kind == "moment" or field.unit == LEAD_TIME):
        raise ValueError("it is a time per piece, but the model needs one for the whole")
    if field.unit != PIECE_TIME:
        return found
    if unit.per_amount == words.WHOLE:
        raise ValueError("it is a time for the whole quantity; pass it as the processing time with --column")
    return found._replace(per_piece="", amount=_counted(found.per_piece))


def _to_money(unit: Unit) -> Conversion:
    if unit.per_time:
        rate = f"per {unit.per_time.removesuffix('s')}"
        raise ValueError(f"the header gives a rate ({rate}), but the model needs one sum of money")
    per_piece = unit.per_amount * unit.per_piece
    if unit.amount == words.PIECES and not per_piece:  # "Price (ea)"
        per_piece = unit.amount
    elif unit.time or unit.amount:
        raise ValueError(f"it is in {unit.time or unit.amount}, but the model needs a sum of money")
    return Conversion(1 / (unit.per_count or 1), per_piece=per_piece, currency=unit.currency)


def _to_fixed_unit(field: Field, unit: Unit) -> Conversion:
    """Convert to a unit that the declaration writes out, such as "days" or "money a unit a day"."""
    wanted = parse_unit(field.unit)
    if unit.currency and (wanted.time or wanted.amount):
        raise ValueError(f"it is in {unit.currency}, but the model needs {field.unit}")
    is_spelt_out = field.unit.startswith("money") or wanted.time or wanted.per_piece
    if unit.per_amount and unit.per_piece != wanted.per_piece and is_spelt_out:
        basis = "per piece" if unit.per_piece else "for the whole"
        raise ValueError(f"it is a figure {basis}, but the model needs {field.unit}")
    found = Conversion(
        1 / (unit.per_count or 1),
        amount=_counted(unit.per_amount) if wanted.per_piece and unit.per_piece else unit.amount,
        currency=unit.currency,
    )
    if "period" in field.unit:
        return found._replace(period=unit.per_time)
    if wanted.amount and unit.time and not unit.per_time and wanted.per_time:  # "Demand Week"
        unit = unit._replace(time="", per_time=unit.time)
    if unit.per_time and not wanted.per_time:
        raise ValueError(f"it is a rate (per {unit.per_time.removesuffix('s')}), but the model needs {field.unit}")
    if unit.time and not wanted.time and (wanted.amount or wanted.per_amount):
        raise ValueError(f"it is in {unit.time}, but the model needs {field.unit}")
    if wanted.time and unit.amount not in ("", words.UNITS):
        raise ValueError(f"it is in {unit.amount}, but the model needs {field.unit}")
    if wanted.time and unit.time:
        return _rescaled(field, found, unit.time, wanted.time, rate=False)
    if wanted.per_time and unit.per_time:
        return _rescaled(field, found, unit.per_time, wanted.per_time, rate=True)
    return found


def _rescaled(field: Field, found: Conversion, stated: str, wanted: str, *, rate: bool) -> Conversion:
    if stated == wanted or (stated, wanted) == ("working days", "days"):
        return found
    convertible = field.kind == "number" or field.rescale is not None
    if not (convertible and stated in words.SECONDS and wanted in words.SECONDS):
        raise ValueError(f"the header counts in {stated}, but the model in {wanted}; convert the figures to {wanted}")
    shorter, longer = sorted((stated, wanted), key=words.SECONDS.__getitem__)
    assumption = f"{words.SECONDS[longer] / words.SECONDS[shorter]:.6g} {shorter} to the {longer.removesuffix('s')}"
    ratio = words.SECONDS[stated] / words.SECONDS[wanted]
    factor = found.factor / ratio if rate else found.factor * ratio
    return found._replace(factor=factor, assumption=f"from {stated} to {wanted}, at {assumption}")


def _counted(amount: str) -> str:
    """A figure "per unit" is per whatever the quantities are in."""
    return "" if amount == words.UNITS else amount
