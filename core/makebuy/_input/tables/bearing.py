"""Columns that no model declares, but whose headers say that they bear on the plan."""

from __future__ import annotations

import re
from collections.abc import Sequence

from makebuy._input.layout.matching import Match
from makebuy._input.spelling import ABBREVIATIONS, LONGEST_HEADER, split_camel_case
from makebuy._schema import dates
from makebuy._schema.cells import TRUTH, as_text

_WORK = "quantity|pieces|pcs|units|parts|hours|minutes|mins?|time|percent|pct|%"
_MADE = "completed?|compl?|done|finished|made|produced|good|reported|confirmed|shipped|delivered|actual|act|booked"
_REMAINING = "remaining|open|left|balance|outstanding"
_ENDED = "completed|closed|finished|shipped|cancell?ed|actual (finish|end|ship)|(finish|end|ship) date actual"
_STOPPED = "(is |on )?(void(ed)?|deleted?|deletion flag|hold|held|obsolete|archived|excluded?|suspended|blocked)"
_SOURCING = (
    r".*\b(must|only|can|cannot|may|not|no|never|allow(ed)?)\b.*\b(make|buy|outsourc\w+|subcontract\w*|house)\b.*"
    "|(in ?house|make|buy) only|outsourceable|subcontractable"
)
_PLACES = "(plant|site|factory|facility|printer|oven|furnace|kiln|lathe|loom|extruder|reactor)( (number|name|id|code))?"
_VARIANTS = "(forecast )?(scenario|version)"

_TIMES = (
    "hours|minutes|mins?|seconds|secs?|days|time|duration|setup|teardown|cleanup|cleaning|wash|prep|wait|queue|break"
    "|shifts?|mon|tue|wed|thu|fri|sat|sun|due|deadline|release|eta"
)
_COSTS = "quotes?|bid|cost|charges?|fees?|freight|haulage|tooling|duty|tariff|surcharge|discount|penalty"
_LIMITS = "yield|scrap|efficiency|oee|availability|capacity|moq|minimum|max|maximum|shelf life|overlap|cavities|^count$"
_RECORDS = "created|modified|updated|entered|entry|printed|stamp|last|previous|original|old|invoice|payment|terms|since"
"""Words that make a figure a record of the past, or the accountant's."""


def bearing(match: Match, header: str, sample: Sequence[object]) -> str:
    """Return what ignoring a column does to the plan, and the way out, or "" if its header does not tell."""
    words = _words(header)
    columns = {column.name for column in match.spec.columns}
    texts = {as_text(cell).lower() for cell in sample if type(cell) is not dict}
    if _has(words, _WORK) and _has(words, f"{_MADE}|{_REMAINING}") and _holds_figures(sample):
        return _of_progress(match, words)
    is_stopped = re.fullmatch(_STOPPED, words) and any(TRUTH.get(text) for text in texts)
    if is_stopped or (_has(words, _ENDED) and any(map(dates.readings, texts))):
        return "is not used, so the rows that it marks as closed or inactive are planned too; delete them"
    if "pin" in columns and re.fullmatch(_SOURCING, words):
        return "is not used, so any job may be made or bought; to fix one, add a column pin with make or buy"
    if "processing_time" in columns and "machine" not in match.taken and re.fullmatch(_PLACES, words) and texts:
        way_out = f'if it names machines, pass --model shop --column machine="{header}"'
        return f"is not used, so all the work is planned on one machine; {way_out}" if len(texts) > 1 else ""
    if re.fullmatch(_VARIANTS, words) and "quantity" in match.taken and "job" not in columns and len(texts) > 1:
        return "is not used, so the rows of all its values are planned together; keep those of one"
    return ""


def is_unplanned_figure(header: str, sample: Sequence[object]) -> bool:
    """Return whether a column holds times, costs or limits, to judge by its header and its cells."""
    words = _words(header)
    is_record = _has(words, f"{_RECORDS}|{_MADE}")
    return _has(words, f"{_TIMES}|{_COSTS}|{_LIMITS}") and not is_record and _holds_figures(sample)


def _of_progress(match: Match, words: str) -> str:
    """Warn of work that is already done, unless a figure that was taken is what remains."""
    taken = (match.headers[match.taken[name]] for name in ("quantity", "processing_time") if name in match.taken)
    if any(_has(_words(header), _REMAINING) for header in taken):
        return ""
    effect = "the whole is planned" if _has(words, _REMAINING) else "what it counts is planned again"
    return f"is not used, so {effect}; give only what remains as the quantity or the time"


def _words(header: str) -> str:
    found = re.findall(r"[^\W_]+|%", split_camel_case(header[:LONGEST_HEADER]).casefold())
    return " ".join(ABBREVIATIONS.get(word, word) for word in found)


def _has(words: str, pattern: str) -> bool:
    return re.search(rf"(?<!\S)({pattern})(?!\S)", words) is not None


def _holds_figures(sample: Sequence[object]) -> bool:
    figures = sum(re.match(r"\W{0,3}(?:[A-Z]{3} ?)?[0-9]", str(cell)) is not None for cell in sample)
    return 2 * figures > len(sample)
