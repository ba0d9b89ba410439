"""Declarations of settings, columns, options and tables. Reading, checking, templates and docs all follow them."""

from __future__ import annotations

import dataclasses
from collections.abc import Callable, Mapping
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

    An integer column that may be empty is always float64. A moment keeps its time of day: the column is datetime64[s]
    if some cell has one other than 00:00, and else datetime64[D].

    Attributes:
        name: The name in files, flags and code.
        kind: What a value may be, as in the table above.
        help: What it means, in a sentence.
        default: The value of an empty cell. A field without one is required. With None it may be left empty: a
            setting is then None, and a cell is as the table's last column says.
        unit: The unit, which templates and docs show and to which a header's own unit is held. "time", "time a piece"
            and "calendar days" are brought to one scale. "money" is a sum, which may be given per piece. Others are
            written out, as in "days", "units a day" or "money a unit".
        aliases: Other headers that mean this field, best first. Case, spacing and punctuation do not matter.
            "* due date" stands for any header with that ending. A header listed as "? start date" is never taken,
            but is warned of.
        minimum: The least value allowed.
        above: A lower limit that is itself not allowed.
        maximum: The greatest value allowed.
        choices: For text, the only values allowed.
        synonyms: Other words for the choices, in lower case, each with the choice that it means.
        refers: The instance table whose one key column must hold each value. Evaluators judge the names in plans.
        check: For text, a function that raises ValueError, saying what was expected, for a value that will not do.
        rescale: For text that holds durations, ``rescale(text, factor)`` returns it with each multiplied. Such a
            field may be given in other units of time, or as a bare number.
        unless: For a column with a default: it is required all the same, unless the instance has this setting.
        expected: For a column with a default: its cells may be empty, but the column must be there.
        combine: What holds if rows with one key give several values: "same" refuses them, "least" and "most" take
            that one and warn, and "sum" adds them up.
        labelled: For an integer column of periods: it may hold labels such as 2026-W10 instead, and is then text.
        exclusive: For a moment that ends a span: a date with 00:00 written after it is read as 24:00 of the day
            before.
        added: Whether the field is newer than its model. It then counts in an instance's hash, and stands in a
            result's plan, only if it is used.
    """

    name: str
    kind: Kind
    help: str
    _: KW_ONLY
    default: Any = ...
    unit: str = ""
    aliases: tuple[str, ...] = ()
    minimum: float | None = None
    above: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    synonyms: Mapping[str, str] = dataclasses.field(default_factory=dict, hash=False)
    refers: str = ""
    check: Callable[[str], object] | None = None
    rescale: Callable[[str, float], str] | None = None
    unless: str = ""
    expected: bool = False
    combine: Literal["same", "least", "most", "sum"] = "same"
    labelled: bool = False
    exclusive: bool = False
    added: bool = False

    @property
    def required(self) -> bool:
        """Whether a value must be given, as the field has no default."""
        return self.default is ...


@dataclass(frozen=True)
class TableSpec:
    """A table of an instance or a plan.

    Attributes:
        name: The name of the table, and of its sheet or file.
        help: What it holds, in a sentence.
        columns: Its columns.
        key: Columns that no two rows of an instance may share. Evaluators judge repeated rows in a plan.
        optional: Whether the table may be left out, and is then empty.
        aliases: Other names of its sheet or file, best first.
        decisions: In a plan, the columns whose change a sweep reports, row by ``key``. By default, all but the key.
        across: (label, value): the table may also come with a column for each label, such as ("period", "quantity").
        within: The table whose sheet may hold this one's columns too, as one flat sheet. Both have the one column of
            this table's key, and its values stand on every row of that key or only on some.
        auxiliary: Columns that help to read the others, but are no part of the instance. ``Model.prepare`` sees them.
            The reader itself knows three names: ``quantity`` multiplies figures per piece, ``line`` joins a name that
            repeats, and ``status`` leaves out the rows that are "done" or "cancelled".
    """

    name: str
    help: str
    columns: tuple[Field, ...]
    _: KW_ONLY
    key: tuple[str, ...] = ()
    optional: bool = False
    aliases: tuple[str, ...] = ()
    decisions: tuple[str, ...] = ()
    across: tuple[str, str] | None = None
    within: str = ""
    auxiliary: tuple[Field, ...] = ()


def meaning(field: Field) -> str:
    """Return a field's help, with its unit, its choices and whether it may be left empty."""
    facts = [field.help]
    if field.unit not in ("", "time", "money"):
        facts.append(f"Unit: {field.unit}.")
    if field.choices:
        facts.append(f"One of: {', '.join(field.choices)}.")
    return " ".join([*facts, _obligation(field)])


def _obligation(field: Field) -> str:
    """Say whether a field must be given, or what holds if it is not."""
    if field.unless:
        return f"Required unless {field.unless} is set."
    if field.required:
        return "Required."
    if field.expected:
        return "Required, but a cell may be empty."
    if field.default in (None, (), ""):
        return "Optional."
    return f"Default: {field.default:g}." if isinstance(field.default, float) else f"Default: {field.default}."
