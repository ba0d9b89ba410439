"""Declarations of settings, columns, options and tables. Reading, checking, templates and docs all follow them."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import KW_ONLY, dataclass
from typing import Any, Literal

Kind = Literal["text", "number", "integer", "fraction", "boolean", "date", "dates", "datetime", "moment"]


@dataclass(frozen=True)
class Field:
    """A setting, a column or a solver's option.

    ========  ======================================  =================  =============
    kind      accepts                                 column type        empty cell
    ========  ======================================  =================  =============
    text      anything; ``007`` stays ``007``         object (``str``)   ``""``
    number    a finite number                         float64            NaN
    integer   a whole number                          int64              NaN (float64)
    fraction  a number such as 0.995, or "99.5%"      float64            NaN
    boolean   yes/no, true/false, 1/0                 bool               False
    date      a calendar date                         datetime64[D]      NaT
    dates     several dates; settings only            tuple of dates
    datetime  a date with its time of day             datetime64[s]      NaT
    moment    all numbers, or all dates               one of those two   NaN or NaT
    ========  ======================================  =================  =============

    A field without a ``default`` is required. With ``default=None`` it may be left empty: a setting is then None, and
    a cell is as the last column above says. An integer column that may be empty is always float64. A moment
    keeps its time of day: the column is datetime64[s] if some cell has one other than 00:00, and else datetime64[D].
    """

    name: str
    kind: Kind
    help: str
    _: KW_ONLY
    default: Any = ...
    unit: str = ""
    """Shown in templates and docs. Columns of "time" are brought to one unit if their headers name several."""
    aliases: tuple[str, ...] = ()
    """Other headers that mean this field, best first. Case, spacing and punctuation do not matter."""
    minimum: float | None = None
    above: float | None = None
    """A lower limit that is itself not allowed."""
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    refers: str = ""
    """The instance table whose one key column must hold each value. Instance tables only: evaluators judge plans."""
    check: Callable[[str], object] | None = None
    """For text: raises ValueError, saying what was expected, for a value that will not do."""
    unless: str = ""
    """For a column with a default: it is required all the same, unless the instance has this setting."""

    @property
    def required(self) -> bool:
        return self.default is ...


@dataclass(frozen=True)
class TableSpec:
    """A table of an instance or a plan."""

    name: str
    help: str
    columns: tuple[Field, ...]
    _: KW_ONLY
    key: tuple[str, ...] = ()
    """Columns that no two rows of an instance may share. Evaluators judge repeated rows in a plan."""
    optional: bool = False
    """Whether the table may be left out, and is then empty."""
    aliases: tuple[str, ...] = ()
    decisions: tuple[str, ...] = ()
    """In a plan: the columns whose change a sweep reports, row by ``key``. By default, all but the key."""
    across: tuple[str, str] | None = None
    """(label, value): the table may also come with a column per label, such as ("period", "quantity")."""


def meaning(field: Field) -> str:
    """A field's help, with its unit, its choices and whether it may be left empty."""
    facts = [f"Unit: {field.unit}."] if field.unit not in ("", "time", "money") else []
    if field.choices:
        facts.append(f"One of: {', '.join(field.choices)}.")
    if field.required or field.unless:
        facts.append(f"Required unless {field.unless} is set." if field.unless else "Required.")
    else:
        default = f"{field.default:g}" if isinstance(field.default, float) else field.default
        facts.append("Optional." if default in (None, (), "") else f"Default: {default}.")
    return " ".join([field.help, *facts])
