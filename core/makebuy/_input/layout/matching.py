"""Which header is which column."""

from __future__ import annotations

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from itertools import islice
from typing import NamedTuple

from makebuy._input.layout.names import EXACT, Fit, Rank, names_of
from makebuy._input.sheets import Sheet
from makebuy._input.spelling import spelling
from makebuy._schema.cells import TRUTH, as_text, choice_for
from makebuy._schema.columns import is_missing
from makebuy._schema.errors import Fault, unknown_name
from makebuy._schema.fields import Field, TableSpec
from makebuy._schema.frames import python_cells
from makebuy._schema.hints import Hints

_SAMPLE = 200
_WIDEST_REWORDED = 500
"""Further right than this, a header is only known by one of a column's very names."""


class Lookup(NamedTuple):
    """A column whose cells are found by another column's names: that column, the header, and the cell by name."""

    by: str
    header: str
    cells: dict[str, object]


@dataclass
class Match:
    """How a sheet's headers fit a table's columns.

    Attributes:
        spec: The table.
        sheet: The sheet.
        header_index: The index of the header's last line, or None if the sheet came with headers or is empty.
        headers: The text of each header.
        flat: Whether the table has the columns of another ``within`` it.
        header_lines: How many rows the header takes.
        taken: The position of each column that was found, auxiliary ones too.
        fits: How well each one's header names it. Those that the user chose count as named by their own name.
        across: The label of each column, by position, that holds one period or one name.
        across_column: The column that those labels are values of.
        lookups: The columns that stand in the table of another column's names, as a price does with its product.
        lent: The positions of the columns that another table looks up.
        faults: Headers that rival each other, or that the user named in vain.
        not_found: By column, headers that the user named and that another table may have.
    """

    spec: TableSpec
    sheet: Sheet
    header_index: int | None
    headers: list[str]
    flat: bool = False
    header_lines: int = 1
    taken: dict[str, int] = field(default_factory=dict)
    fits: dict[str, Fit] = field(default_factory=dict)
    across: dict[int, str] = field(default_factory=dict)
    across_column: str = ""
    lookups: dict[str, Lookup] = field(default_factory=dict)
    lent: set[int] = field(default_factory=set)
    faults: list[Fault] = field(default_factory=list)
    not_found: dict[str, Fault] = field(default_factory=dict)

    @property
    def found(self) -> list[Field]:
        """The declared columns that have a header."""
        return [column for column in self.spec.columns if column.name in self.taken]

    @property
    def missing(self) -> list[Field]:
        """The columns that must be there and are not."""
        found = {
            *self.taken,
            *self.lookups,
            *((self.across_column, self.spec.across[1]) if self.across and self.spec.across else ()),
        }
        return [c for c in self.spec.columns if (c.required or c.expected) and c.name not in found]

    @property
    def score(self) -> int:
        """How many declared columns were found."""
        return len(self.found) + (2 if self.across else 0)

    @property
    def exact_score(self) -> int:
        """How many of those were found under one of their very names."""
        return self.score - sum(self.fits[column.name] not in EXACT for column in self.found)

    @property
    def spare(self) -> dict[int, str]:
        """The headers that no column has taken, by position."""
        used = {*self.taken.values(), *self.across, *self.lent}
        return {position: header for position, header in enumerate(self.headers) if header and position not in used}

    def fault(self, column: str, message: str) -> Fault:
        """Return a fault in the header row."""
        row = None if self.header_index is None else int(self.sheet.rows[self.header_index])
        return Fault(message, self.sheet.source, row, column)

    def body(self) -> Sheet:
        """Return the sheet from below its header."""
        if self.header_index is None:
            return self.sheet
        return replace(self.sheet.take(slice(self.header_index + 1, None)), headers=self.headers)

    def sample(self, position: int) -> list[object]:
        """Return the first cells below a header that hold something."""
        first = 0 if self.header_index is None else self.header_index + 1
        cells = python_cells(self.sheet.columns[position][first : first + 25 * _SAMPLE])
        return list(islice((cell for cell in cells if not is_missing(cell)), _SAMPLE))


def match_columns(match: Match, hints: Hints) -> Match:
    """Fill in a match: the user's choices first, then the best names first, and the auxiliary columns last."""
    _take_chosen(match, hints)
    fields = (*match.spec.columns, *match.spec.auxiliary)
    names = names_of(fields)
    candidates: dict[str, dict[int, Rank]] = {column.name: {} for column in fields}
    for position, header in enumerate(match.headers):
        if position < _WIDEST_REWORDED or names.has(header):
            for name, rank in names.ranks(header).items():
                candidates[name][position] = rank
    turns: dict[tuple[bool, bool, Fit, int], dict[int, Rank]] = {}
    for order, column in enumerate(fields):
        for position, rank in candidates[column.name].items():
            # An export's JobNum is a better name for a job than its Part Number, however it is spelt.
            fit = Fit.ALIAS if match.flat and rank.fit == Fit.REWORDED else rank.fit
            is_auxiliary = order >= len(match.spec.columns)
            if fit != Fit.DOUBTFUL:
                turns.setdefault((fit > Fit.VAGUE_REWORDED, is_auxiliary, fit, order), {})[position] = rank
    for (_, is_auxiliary, _, order), ranks in sorted(turns.items()):
        if fields[order].name not in match.taken:
            free = {position: rank for position, rank in ranks.items() if position not in match.taken.values()}
            _take_best(match, fields[order], free, is_auxiliary=is_auxiliary)
    return match


def _chosen_headers(spec: TableSpec, columns: Mapping[str, str]) -> dict[str, str]:
    """Return the user's choices that concern a table, as NAME=HEADER or, which wins, as TABLE.NAME=HEADER."""
    choices = {name: header for name, header in columns.items() if "." not in name}
    prefix = f"{spec.name}."
    choices |= {name.removeprefix(prefix): header for name, header in columns.items() if name.startswith(prefix)}
    declared = {column.name for column in (*spec.columns, *spec.auxiliary)}
    return {name: header for name, header in choices.items() if name in declared}


def could_hold(column: Field, sample: Sequence[object]) -> bool:
    """Return whether cells are at all of a field's sort, which a column of remarks under a like name is not."""
    texts = [str(cell)[:100] for cell in sample]
    if not texts:
        return True
    if column.choices:
        return any(choice_for(column, text.strip()) or text.lower() in TRUTH for text in texts) or bool(column.synonyms)
    if column.kind in ("text", "boolean"):
        return True
    return any(re.match(r"\W{0,3}(?:\w{0,9}\W+){0,2}[0-9]|PT[0-9]", text) for text in texts)


def _take_chosen(match: Match, hints: Hints) -> None:
    columns = {column.name: column for column in (*match.spec.columns, *match.spec.auxiliary)}
    for name, header in _chosen_headers(match.spec, hints.columns).items():
        places = [at for at, text in enumerate(match.headers) if text == header.strip()]
        places = places or [at for at, text in enumerate(match.headers) if spelling(text) == spelling(header) != ""]
        if places:
            _take(match, name, places, Fit.OWN_NAME)
            continue
        # A choice without a table's name may be meant for another table, if this one can do without.
        usual = any(map(names_of([columns[name]]).has, match.headers))
        fault = match.fault(name, unknown_name("header", header, filter(None, match.headers[:500])))
        if f"{match.spec.name}.{name}" in hints.columns or (columns[name].required and not usual):
            match.faults.append(fault)
        else:
            match.not_found[name] = fault


def _take_best(match: Match, column: Field, ranks: dict[int, Rank], *, is_auxiliary: bool) -> None:
    """Give a column the best of the headers that name it about equally well, or report them as rivals."""
    may_lack = not (column.required or column.expected)
    if is_auxiliary or (may_lack and all(rank.fit != Fit.OWN_NAME for rank in ranks.values())):
        ranks = {at: rank for at, rank in islice(ranks.items(), 20) if could_hold(column, match.sample(at))}
    if not ranks:
        return
    # Two prices are never chosen between. A name, or a column of a flat sheet, goes by the order of the aliases.
    by_order = column.kind == "text" or is_auxiliary or (match.flat and column.unit != "money")
    merits = {at: (rank.first_alike * match.flat, rank.fit, rank.order) for at, rank in ranks.items()}
    best = min(merits.values())
    places = [at for at in ranks if not by_order or merits[at] == best]
    places = [at for at in places if match.headers[at] == column.name] or places
    fit = ranks[places[0]].fit
    if column.kind == "text" and fit == Fit.ALIAS:
        places[0] = _number_before_name(match, places[0], list(ranks))
    settled = is_auxiliary or (by_order and fit not in EXACT)
    _take(match, column.name, places[:1] if settled else places, fit)


def _number_before_name(match: Match, best: int, others: Sequence[int]) -> int:
    """Return the column Num in place of Name, which beside it is the customer's, unless Num only counts the rows."""
    if spelling(match.headers[best]) != "name":
        return best
    for position in others:
        if spelling(match.headers[position]) == "number":
            numbers = [as_text(cell) for cell in match.sample(position)]
            counts_rows = numbers[:1] in (["0"], ["1"])
            if len(set(numbers)) == len(numbers) and not counts_rows:
                return position
    return best


def _take(match: Match, name: str, places: Sequence[int], fit: Fit) -> None:
    match.taken[name] = places[0]
    match.fits[name] = fit
    if len(places) > 1:
        rivals = [match.headers[at] for at in places]
        advice = "rename one" if len(set(rivals)) == 1 else f"decide with --column {name}=HEADER"
        listed = " and ".join(map(repr, rivals[:4])) + (f" and {len(rivals) - 4:,} more" if len(rivals) > 4 else "")
        match.faults.append(match.fault(name, f"{listed} could each be this column; {advice}"))
