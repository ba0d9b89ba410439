"""Tables with a column for each period, or for each product."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection

from makebuy._input.layout.matching import Match
from makebuy._input.spelling import BRACKETS, loosely
from makebuy._schema import dates

_NUMBERED = (
    r"(?:(?P<year>20[0-9]{2})[-/ ]?)?(?P<word>[^\W\d]{1,8})\.?[\s_#-]*(?P<number>[0-9]{1,9})"
    r"(?:[-/ ,]+20[0-9]{2}|[\s*(][^0-9]*|\s*\(.*\))?"
)
"""Week 7, 2026-W07, KW 7/2026 or "Wk 7 (Easter)"."""
_YEAR_AND_PART = r"20[0-9]{2}[-/. ][0-9]{1,2}|[0-9]{1,2}[-/. ]20[0-9]{2}|[0-9]{1,2}[-/.][0-9]{1,2}\.?"
_PERIOD_WORDS = r"w|wk|week|cw|kw|p|per|period|t|d|day|m|mo|month|woche|sem|semaine|semana"


def find_periods(match: Match) -> None:
    """Take a match's spare headers as periods, if its table allows that and has no such columns."""
    across = match.spec.across
    if across is None or set(across) & set(match.taken) or not match.taken:
        return
    labels = {position: header for position, header in match.spare.items() if is_period(header)}
    # Beside Week 1 and Week 2, neither "Rev 2" nor "Total 2026" is a period.
    families = Counter(map(_family, labels.values()))
    usual = "" if "" in families else max(families, key=families.__getitem__, default="")
    match.across = {position: label for position, label in labels.items() if _family(label) == usual}
    match.across_column = across[0] if match.across else ""


def find_names(match: Match, column: str, names: Collection[str]) -> None:
    """Take those of a match's spare headers that are names in another table as the values of a column."""
    known = set(map(loosely, names))
    for position, header in match.spare.items():
        bare = re.sub(BRACKETS, "", header).strip()
        if label := next((text for text in (header, bare) if loosely(text) in known), None):
            match.across[position] = label
            match.across_column = column


def is_period(header: str) -> bool:
    """Return whether a header could be a period: a number, a week, a month or a date."""
    if len(header) > 60:
        return False
    text = dates.without_week_prefix(header)
    if re.fullmatch(f"-?[0-9]{{1,9}}|{_YEAR_AND_PART}", text) or re.fullmatch(_NUMBERED, text):
        return True
    return _names_month(text) or bool(dates.readings(text))


def period_number(header: str) -> int | None:
    """Return the number in a header such as 7 or "Week 7", or None if it is a date or a month."""
    if re.fullmatch("-?[0-9]{1,9}", header):
        return int(header)
    numbered = re.fullmatch(_NUMBERED, header)
    return int(numbered["number"]) if numbered and not _names_month(header) else None


def under_year(upper: str, label: str) -> str:
    """Return a period's label with the year or the word, such as Week, that stands over it."""
    if re.fullmatch("20[0-9]{2}", upper) and upper not in label:
        return f"{upper}-{label}" if not _names_month(label) else f"{label} {upper}"
    if label.isdigit() and (re.fullmatch(f"(?i)({_PERIOD_WORDS})s?", upper) or _names_month(upper)):
        return f"{upper} {label}"
    return label


def _names_month(text: str) -> bool:
    """Return whether a text is a month's name with at most a day or a year, such as Mar 2, 2-Mar or March 2026."""
    words = re.findall(r"[^\W\d_]+", re.sub(r"(?<=[0-9])(st|nd|rd|th)\b", "", text.lower()))
    return len(words) == 1 and dates.month_number(words[0]) > 0


def _family(label: str) -> str:
    """Return the word before a label's number, or "" if it is a usual word for periods or there is none."""
    numbered = re.fullmatch(_NUMBERED, label)
    if numbered is None or _names_month(label):
        return ""
    word = numbered["word"].lower().strip("_")
    return "" if re.fullmatch(_PERIOD_WORDS, word) else word
