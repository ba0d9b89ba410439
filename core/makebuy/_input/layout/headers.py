"""Which rows of a grid are its header."""

from __future__ import annotations

import re
from collections.abc import Sequence
from dataclasses import replace

from makebuy._input.layout.across import find_periods, is_period, under_year
from makebuy._input.layout.matching import Match, match_columns
from makebuy._input.layout.names import Fit, names_of
from makebuy._input.sheets import HEADER_DEPTH, Sheet
from makebuy._input.units.conversion import is_measured
from makebuy._input.units.parsing import parse_unit
from makebuy._schema.cells import as_text
from makebuy._schema.fields import TableSpec
from makebuy._schema.hints import Hints

_SEARCH_WIDTH = 128
"""How many columns are looked at in the search for the header's row."""


def match_headers(spec: TableSpec, sheet: Sheet, hints: Hints, *, flat: bool = False) -> Match:
    """Return the best fit. In a grid, the header is the first of the rows that name the most columns."""
    if sheet.headers is not None:
        return _matched(Match(spec, sheet, None, list(sheet.headers), flat), hints)
    best = Match(spec, sheet, None, [], flat)
    for index in range(min(len(sheet.rows), HEADER_DEPTH)):
        if any(texts := _texts(sheet, index, _SEARCH_WIDTH)):
            match = _matched(Match(spec, sheet, index, texts, flat), hints)
            if best.header_index is None or match.score > best.score:
                best = match
            # A title such as "Job: 7" has the one column that a flat sheet requires.
            if not best.missing and (best.score > 2 or not flat):
                break
    if best.header_index is None:
        return best
    if len(sheet.columns) > _SEARCH_WIDTH:
        best = _matched(Match(spec, sheet, best.header_index, _texts(sheet, best.header_index), flat), hints)
    best = max([best, *_two_line_headers(best, hints)], key=_merit)
    return _with_units(best, hints)


def _texts(sheet: Sheet, index: int, width: int | None = None) -> list[str]:
    return [as_text(cell) for cell in sheet.row(index, width)]


def _matched(match: Match, hints: Hints) -> Match:
    match_columns(match, hints)
    find_periods(match)
    return match


def _merit(match: Match) -> tuple[int, ...]:
    """Return what ranks two readings of a header: more columns, fewer rivals, fewer vague names, fuller labels."""
    # A header that is merged over two rows stands in both.
    last = match.header_index or 0
    lines = [_texts(match.sheet, last - above) for above in range(match.header_lines)]
    merged = len(lines) == 2 and any(lines[0][at] == lines[1][at] for at in match.taken.values())
    vague = sum(fit >= Fit.VAGUE for fit in match.fits.values())
    with_year = sum(re.search("20[0-9]{2}", label) is not None for label in match.across.values())
    return match.score, merged, -len(match.faults), -vague, with_year


def _two_line_headers(match: Match, hints: Hints) -> list[Match]:
    """Return the header's row joined with the one above it and with the one below, where those could be part of it."""
    sheet, index = match.sheet, match.header_index or 0
    joined = []
    for upper in (index - 1, index):
        if upper < 0 or upper + 1 >= len(sheet.rows) or len(sheet.columns) > 1000:
            continue
        above, below = _texts(sheet, upper), _texts(sheet, upper + 1)
        holds_data = any(re.match(r"\W*[0-9]", text) for text in below) and upper == index
        if any(above) and any(below) and not (holds_data and not _holds_periods(match, below)):
            headers = _joined(match.spec, above, below)
            joined.append(_matched(Match(match.spec, sheet, upper + 1, headers, match.flat, header_lines=2), hints))
    return joined


def _holds_periods(match: Match, texts: Sequence[str]) -> bool:
    """Return whether a row under the header is its line of periods, as it leaves the named columns empty."""
    return match.spec.across is not None and not any(texts[position] for position in match.taken.values())


def _joined(spec: TableSpec, above: Sequence[str], below: Sequence[str]) -> list[str]:
    """Return one header for each column. An upper cell also stands over the empty ones to its right, as if merged."""
    names = names_of((*spec.columns, *spec.auxiliary))
    headers = []
    group = ""
    for upper, lower in zip(above, below, strict=True):
        group = upper or group
        both = f"{group} {lower}"
        if not (lower and group) or lower == upper:
            headers.append(lower or upper)
        elif spec.across and is_period(lower):
            headers.append(under_year(group, lower))
        elif names.ranks(both) or (upper and not names.ranks(lower)):
            headers.append(both)
        else:
            # An upper word that is not understood stays in brackets, so that it cannot pass unseen if it is a unit.
            is_unit = not parse_unit(group).unknown
            headers.append(f"{lower} ({group})" if is_unit else lower)
    return headers


def _with_units(match: Match, hints: Hints) -> Match:
    """Return the match with a row of units below the header as the header's last line."""
    below = (match.header_index or 0) + 1
    if match.missing or below >= len(match.sheet.rows):
        return match
    units = [text.strip("()[]-–— ") for text in _texts(match.sheet, below)]
    measured = {match.taken[column.name] for column in match.found if column.kind != "text" or is_measured(column)}
    named = [match.taken[column.name] for column in match.found if match.taken[column.name] not in measured]
    if any(units[at] for at in named) or not any(units[at] for at in measured) or not all(map(_is_unit, units)):
        return match
    used = set(match.taken.values())
    headers = [
        f"{header} ({unit})" if unit and position in used else header
        for position, (header, unit) in enumerate(zip(match.headers, units, strict=True))
    ]
    again = Match(match.spec, match.sheet, below, headers, match.flat, match.header_lines + 1)
    # A time per piece may belong to another column than its bare name did.
    chosen = {name: headers[at] for name, at in match.taken.items() if match.fits[name] == Fit.OWN_NAME}
    chosen = {name: header for name, header in chosen.items() if name in hints.columns}
    return _matched(again, replace(hints, columns={**hints.columns, **chosen}))


def _is_unit(text: str) -> bool:
    """Return whether a text could be a unit: it is short, and has no digits but those of "per 1000"."""
    return len(text) <= 20 and not re.search("[0-9]", re.sub(r"(/|per)\s*[0-9][0-9,. ]*|(?<=m)[23]", "", text))
