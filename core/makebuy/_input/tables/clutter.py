"""Rows that are not data: empty ones, totals, headings, repeated headers and remarks."""

from __future__ import annotations

import math
import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import accumulate

import numpy as np

from makebuy._input.layout.matching import Match
from makebuy._input.sheets import Sheet
from makebuy._interfaces.summary import format_names
from makebuy._schema import numbers
from makebuy._schema.cells import as_text, duration_in_hours, quoted
from makebuy._schema.frames import Cells, is_blank, python_cells

_TOTAL_STEMS = ("tota", "sum", "gesamt", "razem", "σ")
_TOTAL = r"(?:grand|sub|running)?[-\s]?(?:totals?|totaal|totale|sum|suma|(?:zwischen|gesamt)?summe|gesamt|razem|σ)"
_BARE_TOTAL = rf"\W*{_TOTAL}\b[\W0-9]*"
_NAMED_TOTAL = rf"\W*{_TOTAL}\b.{{0,80}}|.{{1,80}}\b{_TOTAL}\W*"
_FOOTER = (
    r"#.*|page [0-9]+\b.*|(printed|generated|exported|report (run|date)|end of report)\b.*|\(?[0-9]+ (rows|records).*"
)
_DASHES = ("-", "–", "—")
_GROUPS_TRIED = 50
"""How many earlier subtotals and headings a total may reach back over, short of the whole table."""

HEADING = "a heading"


@dataclass
class Cleared:
    """A table's rows of data, with what there is to say about those left out."""

    body: Sheet
    notes: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def without_clutter(match: Match, body: Sheet, *, thorough: bool) -> Cleared:
    """Return the rows that hold data. Unless ``thorough``, only the end and the rows named like totals are examined."""
    rows = _Rows(match, body)
    skipped: dict[str, list[int]] = defaultdict(list)
    for index in rows.suspects(thorough=thorough):
        if reason := rows.reason(index):
            skipped[reason].append(index)
    cleared = Cleared(_without(body, sorted(index for indices in skipped.values() for index in indices)))
    for reason, indices in skipped.items():
        said = f"{body.source}: skipped {describe_rows(body.rows[indices].tolist())}"
        if reason == HEADING:
            texts = format_names([quoted(rows.filled(index)[0]) for index in indices[:7]])
            cleared.warnings.append(f"{said} as headings ({texts}); the rows under them are planned together")
        else:
            cleared.notes.append(f"{said} ({reason})")
    if rows.false_totals:
        named = describe_rows(body.rows[rows.false_totals].tolist())
        cleared.warnings.append(f"{body.source}: read {named} as data: it is named like a total, but does not add up")
    return cleared


def describe_rows(rows: Sequence[int]) -> str:
    """Return row numbers for a sentence, as in "rows 4 and 9"."""
    return f"row{'s' if len(rows) > 1 else ''} {format_names(rows)}"


def shows_nothing(cell: object) -> bool:
    """Return whether a cell is blank, or the dash with which accounting formats show nothing."""
    return is_blank(cell) or (isinstance(cell, str) and cell.strip() in _DASHES)


def _without(body: Sheet, indices: list[int]) -> Sheet:
    end = len(body.rows) - len(indices)
    if not indices:
        return body
    if indices[0] == end:
        return body.take(slice(end))
    return body.take(np.delete(np.arange(len(body.rows)), indices).tolist())


class _Rows:
    """The rows below a header, to be judged from the top down."""

    def __init__(self, match: Match, body: Sheet) -> None:
        self._match, self._body = match, body
        place = match.taken
        self._required = [place[c.name] for c in match.found if c.required]
        self._expected = [place[c.name] for c in match.found if c.required or c.expected or match.flat]
        self._names = [place[c.name] for c in match.found if c.kind == "text" and c.required]
        self._texts = [place[c.name] for c in match.found if c.kind == "text" and not c.required and not c.choices]
        # Such as the step and the machine, which a row of totals leaves empty.
        self._labels = [position for position in self._texts if _is_mostly_filled(body.columns[position])]
        self._figures = [*(place[c.name] for c in match.found if c.kind != "text"), *match.across]
        self._moments = [place[c.name] for c in match.found if c.kind == "moment" or c.labelled]
        self._group_starts = [0]
        self._running_totals: dict[tuple[int, str], list[float]] = {}
        self.false_totals: list[int] = []

    def suspects(self, *, thorough: bool) -> list[int]:
        """Return the rows that may be clutter, in order, without looking at every cell."""
        found = {*self._tail(), *self._named_like_totals}
        for position in (self._required or [*self._match.taken.values()][:1]) if thorough else ():
            header = self._match.headers[position]
            for index, cell in enumerate(python_cells(self._body.columns[position])):
                text = cell.strip() if isinstance(cell, str) else "" if cell is None else "0"
                if not text[:1].isalnum() or header.startswith(text) or (self._match.flat and " " in text):
                    found.add(index)
        return sorted(found)

    def filled(self, index: int) -> list[str]:
        """Return the texts in a row."""
        return [as_text(cell) for cell in self._body.row(index) if not is_blank(cell)]

    def reason(self, index: int) -> str:
        """Return what kind of clutter a row is, or "" if it is data."""
        cells, texts = self._body.row(index), self.filled(index)
        if not texts:
            return "empty"
        if texts in self._header_lines:
            return "the header again"
        incomplete = any(is_blank(cells[at]) for at in self._required)
        if all(re.fullmatch("[-=_]{2,}", text) or (incomplete and text in _DASHES) for text in texts):
            return "a ruled line"
        if self._is_total(index, cells, self._label(index)):
            self._group_starts.append(index + 1)
            return "totals"
        if all(is_blank(cell) for cell, header in zip(cells, self._match.headers, strict=True) if header):
            return "a remark"
        if len(texts) > 1 or not (incomplete or self._match.flat):
            return ""
        return self._lone_text(index, cells, texts[0], incomplete=incomplete)

    def _label(self, index: int) -> str:
        """Return a row's name or, if it has none, its first words."""
        names = [as_text(self._body.columns[position][index]) for position in self._names]
        words = (text for text in self.filled(index) if not text[0].isdigit())
        return next(filter(None, names), None) or next(words, "")

    def _lone_text(self, index: int, cells: list[object], text: str, *, incomplete: bool) -> str:
        """Judge a row with one filled cell, which may also be data that is yet to be filled in."""
        if re.fullmatch(_FOOTER, text[:200], re.IGNORECASE) and (incomplete or " " in text):
            return "a remark"
        apart = index > 0 and not self.filled(index - 1)
        at_end = index >= self._tail_start
        if at_end and apart and " " in text:
            return "a remark"
        declared = [self._match.taken[column.name] for column in self._match.found]
        in_used_column = any(not is_blank(cells[at]) for at in (*declared, *self._match.across))
        if not in_used_column:
            self._group_starts.append(index + 1)
            return "a remark" if at_end else HEADING
        is_name = any(not is_blank(cells[at]) for at in self._names)
        if incomplete and is_name and not at_end and self._is_heading(index, text):
            self._group_starts.append(index + 1)
            return HEADING
        return ""

    def _is_heading(self, index: int, text: str) -> bool:
        """Return whether a lone name is unlike that in the next row, or has a total named after it."""
        following = as_text(self._body.columns[self._names[0]][index + 1])
        unlike = (" " in text and " " not in following) or (_has_digit(following) and not _has_digit(text))
        return unlike or text.endswith(":") or text.casefold() in self._totalled

    def _is_total(self, index: int, cells: list[object], label: str) -> bool:
        """A job may be called "Total", so a row that lacks nothing is only a total if it really adds up."""
        unnamed = any(is_blank(cells[at]) for at in self._names)
        unlabelled = all(is_blank(cells[at]) for at in self._labels)
        if not re.fullmatch(_NAMED_TOTAL, label, re.IGNORECASE):
            may_continue_job = self._match.flat and any(not is_blank(cells[at]) for at in self._texts)
            return unnamed and index > 1 and not may_continue_job and any(self._adds_up(index))
        if self._match.flat and self._labels:
            in_label = unnamed and any(as_text(cells[at]) == label for at in self._labels)
            is_bare = re.fullmatch(_BARE_TOTAL, label, re.IGNORECASE) is not None
            return unlabelled or in_label or (is_bare and any(self._adds_up(index)))
        if any(is_blank(cells[at]) for at in self._required):
            return True
        if not re.fullmatch(_BARE_TOTAL, label, re.IGNORECASE):
            sums = list(self._adds_up(index, additive_only=True))
            return bool(sums) and all(sums)
        if any(is_blank(cells[at]) for at in self._expected) or any(self._adds_up(index)):
            return True
        self.false_totals.append(index)
        return False

    def _adds_up(self, index: int, *, additive_only: bool = False) -> Iterator[bool]:
        """Yield, for each number in a row, whether it is the sum of a group of rows that ends above it."""
        starts = [0, *self._group_starts[-_GROUPS_TRIED:]]
        for position in self._figures:
            cell = self._body.columns[position][index]
            totals = {mark: total for mark in ".," if (total := _figure(cell, mark))}
            if totals and not (additive_only and position in self._moments):
                yield any(
                    math.isclose(total, running[index] - running[start], rel_tol=1e-6)
                    for mark, total in totals.items()
                    for running in [self._running_total(position, mark)]
                    for start in starts
                )

    def _running_total(self, position: int, mark: str) -> list[float]:
        """Return the sum above each row of a column, without the rows that are named like totals or unnamed."""
        if (position, mark) not in self._running_totals:
            cells = python_cells(self._body.columns[position])
            figures = [0.0 if index in self._no_data else _figure(cell, mark) for index, cell in enumerate(cells)]
            self._running_totals[position, mark] = [0.0, *accumulate(figures)]
        return self._running_totals[position, mark]

    @cached_property
    def _no_data(self) -> set[int]:
        """The rows that do not count towards a total."""
        found = set(self._named_like_totals)
        for position in self._labels[:1] if self._match.flat and self._labels else self._names[:1]:
            found.update(index for index, cell in enumerate(self._body.columns[position]) if is_blank(cell))
        return found

    @cached_property
    def _named_like_totals(self) -> list[int]:
        columns = [self._body.columns[position] for position in self._names[:1] + self._labels]
        return sorted({index for column in columns for index in rows_named_total(column)})

    @cached_property
    def _totalled(self) -> set[str]:
        """What the named totals are totals of."""
        labels = [self._label(index).casefold() for index in self._named_like_totals]
        return {re.sub(rf"{_TOTAL}\b( for| of)?", "", label).strip(" :-") for label in labels}

    @cached_property
    def _header_lines(self) -> list[list[str]]:
        """The texts in each line of the header, as they stand in the sheet."""
        last = self._match.header_index or 0
        lines = [self._match.sheet.row(last - above) for above in range(self._match.header_lines)]
        return [[as_text(cell) for cell in line if not is_blank(cell)] for line in lines]

    @cached_property
    def _tail_start(self) -> int:
        """The index of the first row after the last that has at least two cells, among them all that are required."""
        index = len(self._body.rows)
        while index and (len(self.filled(index - 1)) < 2 or self._lacks_required(index - 1)):
            index -= 1
        return index

    def _lacks_required(self, index: int) -> bool:
        return any(shows_nothing(self._body.columns[position][index]) for position in self._required)

    def _tail(self) -> range:
        return range(max(self._tail_start - 1, 0), len(self._body.rows))


def _is_mostly_filled(column: Cells) -> bool:
    sample = column[:200]
    return 3 * sum(not is_blank(cell) for cell in sample) > len(sample)


def rows_named_total(column: Cells) -> list[int]:
    """Return the rows whose cell in a column of names reads like the label of a total."""
    cells = python_cells(column)
    try:
        text = "\n".join(cells)
    except TypeError:
        text = "\n".join([cell for cell in cells if isinstance(cell, str)])
    text = text.lower()
    if not any(stem in text for stem in _TOTAL_STEMS):
        return []
    pattern = re.compile(_NAMED_TOTAL, re.IGNORECASE)
    return [index for index, cell in enumerate(cells) if isinstance(cell, str) and pattern.fullmatch(cell.strip())]


def _figure(cell: object, mark: str) -> float:
    """Return the number in a cell under a decimal mark, or 0."""
    if isinstance(cell, float) or (isinstance(cell, str) and cell.isdecimal() and len(cell) < 20):
        return float(cell)
    if (hours := duration_in_hours(cell)) is not None:
        return hours
    text = re.sub(r"(?<=[0-9]) ?[^\W\d]{1,8}$", "", as_text(cell)[:400])
    return numbers.readings(text)[0].get(mark, 0.0)


def _has_digit(text: str) -> bool:
    return any(map(str.isdigit, text))
