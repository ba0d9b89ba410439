"""Which row is the header, and which header is which column."""

from __future__ import annotations

import re
import unicodedata
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import pairwise

from makebuy._input.sheets import Sheet
from makebuy._schema.cells import as_text
from makebuy._schema.errors import Fault, unknown_name
from makebuy._schema.fields import Field, TableSpec
from makebuy._schema.frames import is_blank
from makebuy._schema.hints import Hints

HEADER_DEPTH = 40
"""The header must stand within this many rows of the top."""

_BRACKETS = re.compile(r"[(\[{]([^()\[\]{}]*)[)\]}]")
# 7, or Week 7, 2026-W07 and "Wk 7 (Easter)".
_PERIOD = re.compile(
    r"(-?[0-9]{1,9})|(?:20[0-9]{2}[- ]?)?[^\W\d]{1,8}\.?[\s_#-]*([0-9]{1,9})(?:[\s*(][^0-9]*|\s*\(.*\))?"
)
_SHORT = {
    "no": "number", "nr": "number", "num": "number", "#": "number", "qty": "quantity", "hrs": "hours", "hr": "hours",
    "est": "estimated", "proc": "processing", "prod": "production", "costs": "cost", "dt": "date",
}  # fmt: skip


@lru_cache(maxsize=4096)
def spelling(header: str) -> str:
    """A header without case, spacing, punctuation, abbreviations or a unit in brackets."""
    words = re.findall(r"[^\W_]+|#", _BRACKETS.sub(" ", unicodedata.normalize("NFKC", header[:200])).casefold())
    return "".join(_SHORT.get(word, word) for word in words)


def unit_of(header: str) -> str:
    """What the header has in brackets, in lower case."""
    return " ".join(_BRACKETS.findall(header[:200])).strip(" .").lower()


@dataclass
class Match:
    """How a sheet's headers fit a table's columns."""

    spec: TableSpec
    sheet: Sheet
    header_index: int | None
    headers: list[str]
    taken: dict[str, int] = field(default_factory=dict)
    """Each found column's position."""
    across: dict[int, int] = field(default_factory=dict)
    """Positions of the columns that hold a period each, and those periods."""
    faults: list[Fault] = field(default_factory=list)
    header_lines: int = 1
    """The last of them is at ``header_index``."""

    @property
    def missing(self) -> list[Field]:
        found = {*self.taken, *(self.spec.across if self.across and self.spec.across else ())}
        return [column for column in self.spec.columns if column.required and column.name not in found]

    @property
    def score(self) -> int:
        return len(self.taken) + (2 if self.across else 0)

    def fault(self, column: str, message: str) -> Fault:
        row = None if self.header_index is None else int(self.sheet.rows[self.header_index])
        return Fault(message, self.sheet.source, row, column)

    def body(self) -> Sheet:
        """The sheet from below its header."""
        if self.header_index is None:
            return self.sheet
        below = slice(self.header_index + 1, None)
        columns = [column[below] for column in self.sheet.columns]
        return replace(self.sheet, columns=columns, rows=self.sheet.rows[below], headers=self.headers)


def match_headers(spec: TableSpec, sheet: Sheet, hints: Hints) -> Match:
    """The best fit. In a grid, the header is the first of the rows that name the most columns."""
    if sheet.headers is not None:
        return _match(Match(spec, sheet, None, list(sheet.headers)), hints)
    best = Match(spec, sheet, None, [])
    for index in range(min(len(sheet.rows), HEADER_DEPTH)):
        if not all(map(is_blank, cells := sheet.row(index))):
            match = _match(Match(spec, sheet, index, [as_text(cell) for cell in cells]), hints)
            if best.header_index is None or match.score > best.score:
                best = match
            if not best.missing:
                break
    return best if best.missing else _with_units(best)


def _with_units(match: Match) -> Match:
    """A row of units below the header is the header's second line."""
    below = (match.header_index or 0) + 1
    cells = [as_text(cell) for cell in match.sheet.row(below)] if below < len(match.sheet.rows) else []
    units = [cell.strip("()[]-–— ") for cell in cells]
    numeric = [match.taken[c.name] for c in match.spec.columns if c.kind != "text" and c.name in match.taken]
    keys = [match.taken[c.name] for c in match.spec.columns if c.kind == "text" and c.name in match.taken]
    if not cells or any(units[at] for at in keys) or not any(units[at] for at in numeric):
        return match
    if any(len(unit) > 16 or any(map(str.isdigit, unit)) for unit in units):
        return match
    headers = [
        f"{header} ({units[at]})" if at in numeric and units[at] else header for at, header in enumerate(match.headers)
    ]
    return replace(match, header_index=below, headers=headers, header_lines=2)


def _match(match: Match, hints: Hints) -> Match:
    spelt = [spelling(header) for header in match.headers]
    asked = _asked(match.spec, hints.columns)
    for name, header in asked.items():
        places = [at for at, text in enumerate(match.headers) if text == header.strip()]
        places = places or [at for at, text in enumerate(spelt) if text and text == spelling(header)]
        if places:
            _take(match, name, places)
        elif f"{match.spec.name}.{name}" in hints.columns or not any(_names(match.spec, name, spelt)):
            match.faults.append(match.fault(name, unknown_name("header", header, filter(None, match.headers))))
    # A column's own name comes first, then other names of several words, and last vague ones such as "cost".
    for rank in range(3):
        for column in match.spec.columns:
            if column.name not in match.taken:
                names = [spelling(name) for name in _ranked_names(column)[rank]]
                free = [at for at, text in enumerate(spelt) if text in names and at not in match.taken.values()]
                if column.kind == "text" and free:
                    first = min(names.index(spelt[at]) for at in free)
                    free = [at for at in free if spelt[at] == names[first]]
                if free:
                    _take(match, column.name, [at for at in free if match.headers[at] == column.name] or free)
    if match.spec.across and not set(match.spec.across) & set(match.taken):
        labels = {
            at: _PERIOD.fullmatch(header) for at, header in enumerate(match.headers) if at not in match.taken.values()
        }
        match.across = {at: int(label[1] or label[2]) for at, label in labels.items() if label and match.taken}
        periods = list(match.across.values())
        for at, (last, first) in zip(list(match.across)[1:], pairwise(periods), strict=True):
            if last in (12, 52, 53) and first == 1 and not set(range(1, last)) <= set(periods):
                message = f"the periods start again after {last}; number them on from the first, as 1, 2, 3, …"
                match.faults.append(match.fault(repr(match.headers[at]), message))
    return match


def _names(spec: TableSpec, name: str, spelt: Sequence[str]) -> list[bool]:
    """Whether the table has this column under a usual name, so that a --column meant for another table can pass."""
    column = next(column for column in spec.columns if column.name == name)
    return [spelling(known) in spelt for known in (column.name, *column.aliases)]


def _ranked_names(column: Field) -> tuple[Sequence[str], ...]:
    if column.kind == "text":
        return (column.name,), column.aliases, ()
    vague = [alias for alias in column.aliases if alias.isalnum()]
    return (column.name,), [alias for alias in column.aliases if alias not in vague], vague


def _asked(spec: TableSpec, columns: Mapping[str, str]) -> dict[str, str]:
    """The user's choices that concern this table: NAME=HEADER, or TABLE.NAME=HEADER."""
    declared = {column.name for column in spec.columns}
    choices = {name.removeprefix(f"{spec.name}."): header for name, header in sorted(columns.items(), key=_dotted)}
    return {name: header for name, header in choices.items() if name in declared}


def _dotted(choice: tuple[str, str]) -> bool:
    return "." in choice[0]


def _take(match: Match, name: str, places: Sequence[int]) -> None:
    match.taken[name] = places[0]
    if len(places) > 1:
        rivals = [match.headers[at] for at in places]
        advice = "rename one" if len(set(rivals)) == 1 else f"decide with --column {name}=HEADER"
        match.faults.append(match.fault(name, f"{' and '.join(map(repr, rivals))} could each be this column; {advice}"))
