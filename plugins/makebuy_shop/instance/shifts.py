"""A machine's weekly shifts, read from text."""

import re
from collections.abc import Iterator

from makebuy.scheduling import week_mask

MINUTES_A_DAY = 24 * 60
NOON = 12 * 60
EARLIEST_USUAL_START = 5 * 60
LONGEST_TEXT = 1_000
EXAMPLE = "Mon-Fri 06:00-22:00; Sat 06:00-12:00"

_TIME = r"(\d{1,2})(?:[:.h](\d\d))? ?([ap]m)?"
_HOURS = re.compile(rf"(?<![\d:.]){_TIME} ?(?:-|–|to) ?{_TIME}(?![\d:])")
_SEPARATORS = " ,;:&+/"
_EVERY_DAY = ("daily", "every day")


def parse_shifts(text: str, workdays: str = "Mon-Fri") -> list[tuple[int, int]]:
    """Read shifts such as ``Mon-Fri 06:00-22:00; Sat 06:00-12:00``.

    Args:
        text: Days, each followed by one or more spans of hours. A span that passes midnight belongs to its first day.
        workdays: The days of hours that follow no days.

    Returns:
        Each shift's beginning and end, in minutes from Monday 00:00.

    Raises:
        ValueError: The text is not of that form.
    """
    plain = " ".join(text.lower().split())
    if plain in ("24/7", "24x7"):
        return [(0, 7 * MINUTES_A_DAY)]
    spans = list(_HOURS.finditer(plain)) if len(plain) <= LONGEST_TEXT else []
    if not spans or plain[spans[-1].end() :].strip(_SEPARATORS):
        raise ValueError(f"expected days and hours such as {EXAMPLE!r}, found {text[:60]!r}")

    shifts = []
    days = week_mask(workdays)
    read_up_to = 0
    for span in spans:
        day_names = plain[read_up_to : span.start()].strip(_SEPARATORS)
        if day_names not in ("", "and"):
            days = week_mask("Mon-Sun" if day_names in _EVERY_DAY else day_names)
        begin, end = _minutes_of_span(span)
        midnights = [day * MINUTES_A_DAY for day, worked in enumerate(days) if worked]
        shifts += [(midnight + begin, midnight + end) for midnight in midnights]
        read_up_to = span.end()
    return shifts


def doubtful_spans(text: str) -> Iterator[str]:
    """Yield how each span is read that leaves am or pm unsaid where that matters. Faults are for ``parse_shifts``."""
    plain = " ".join(text.lower().split())
    read_up_to = previous_end = 0
    for span in _HOURS.finditer(plain[:LONGEST_TEXT]):
        try:
            begin, end = _minutes_of_span(span)
        except ValueError:
            return
        is_same_day = plain[read_up_to : span.start()].strip(_SEPARATORS) in ("", "and")
        is_early = begin < max(EARLIEST_USUAL_START, previous_end if is_same_day else 0)
        begin_is_open, end_is_open = _lacks_half(span[1], span[3]), _lacks_half(span[4], span[6])
        if (begin_is_open and (span[6] or (end_is_open and is_early))) or (end_is_open and span[3]):
            yield f"{span[0].strip()!r} as {_on_the_clock(begin)}-{_on_the_clock(end)}"
        read_up_to, previous_end = span.end(), end


def _on_the_clock(minutes: int) -> str:
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}"


def _lacks_half(hour_text: str, half: str | None) -> bool:
    """Return whether an hour could be of either half of the day, as 5 could and 05 or 17 could not."""
    return half is None and not hour_text.startswith("0") and int(hour_text) <= 12


def _minutes_of_span(span: re.Match[str]) -> tuple[int, int]:
    begin = _minutes(*span.group(1, 2, 3))
    end = _minutes(*span.group(4, 5, 6))
    # With am or pm on one end only, as in 2-10pm or 9am-5, the other end is the one that gives at most twelve hours.
    if span[6] and _lacks_half(span[1], span[3]):
        begin = (end - ((end - begin) % NOON or NOON)) % MINUTES_A_DAY
    elif span[3] and _lacks_half(span[4], span[6]):
        end = (begin + ((end - begin) % NOON or NOON)) % MINUTES_A_DAY
    if begin == end:
        raise ValueError(f"{span[0]!r} ends when it begins, so it is never open; a whole day is 00:00-24:00")
    if end > begin:
        return begin, end
    could_be_afternoon = not (span[3] or span[6]) and begin <= NOON and not span[4].startswith("0")
    if could_be_afternoon:
        raise ValueError(f"{span[0]!r} could end the same day or the next; use the 24-hour clock, as in 09:00-17:00")
    return begin, end + MINUTES_A_DAY


def _minutes(hour_text: str, minute_text: str | None, half: str | None) -> int:
    hour, minute = int(hour_text), int(minute_text or 0)
    if minute > 59 or 60 * hour + minute > MINUTES_A_DAY or (half and not 1 <= hour <= 12):
        raise ValueError(f"{hour_text}:{minute:02}{half or ''} is no time of day")
    if half:
        hour = hour % 12 + (12 if half == "pm" else 0)
    return 60 * hour + minute
