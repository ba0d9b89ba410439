"""When a machine is open, and the conversion between clock time and its working time."""

from __future__ import annotations

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Iterator, Sequence
from itertools import accumulate

Span = tuple[int, int]
"""A beginning and an end, in ticks."""

NEVER = 1 << 60
"""A time beyond every plan, which stands for no due date, no deadline and no closing."""


class Calendar:
    """The open spans of a machine from time 0. Those of the last listed period repeat for ever.

    Working time is the open time that has passed since 0, so work that pauses is one unbroken span of working time.

    Attributes:
        opens: The beginning of each listed open span.
        closes: The end of each.
        worked: The working time at the beginning of each, and last at the end of them all.
        regular_from: When the last closure ends.
        cycle_start: When the repeating period begins.
        period: Its length.
        period_work: The working time in it.
        always_open: Whether working time is clock time.
    """

    def __init__(self, pattern: Sequence[Span], period: int, closures: Iterable[Span] = ()) -> None:
        """Repeat ``pattern`` every ``period``, and take out the ``closures``. A span may pass the period's end."""
        closed = merged(closures)
        self.regular_from = closed[-1][1] if closed else 0
        self.period = period
        self.cycle_start = -(-self.regular_from // period) * period
        end = self.cycle_start + period
        offsets = range(-period, end, period)
        repeated = merged((offset + begin, offset + finish) for offset in offsets for begin, finish in pattern)
        spans = list(_without(repeated, [(-NEVER, 0), *closed, (end, NEVER)]))
        self.opens = [begin for begin, _ in spans]
        self.closes = [finish for _, finish in spans]
        self.worked = [0, *accumulate(finish - begin for begin, finish in spans)]
        self._worked_before_cycle = self._listed_work(self.cycle_start)
        self.period_work = self.worked[-1] - self._worked_before_cycle
        self.always_open = self.worked[-1] == end

    def work_until(self, time: int) -> int:
        """Return the working time that has passed at a clock time."""
        periods = max(0, (time - self.cycle_start) // self.period)
        return self._listed_work(time - periods * self.period) + periods * self.period_work

    def finish_of(self, work: int) -> int:
        """Return the first clock time at which this much working time has passed."""
        if work <= 0:
            return 0
        periods = max(0, (work - 1 - self._worked_before_cycle) // self.period_work)
        work -= periods * self.period_work
        span = bisect_left(self.worked, work) - 1
        return self.opens[span] + work - self.worked[span] + periods * self.period

    def finish_after(self, ready: int, work: int) -> int:
        """Return when this much work ends if it begins as soon after a clock time as the machine is open."""
        return ready + work if self.always_open else self.finish_of(self.work_until(ready) + work)

    def open_spans(self, until: int) -> Iterator[Span]:
        """Yield the open spans that begin before a time, in order. Two that touch may come apart."""
        if self.always_open:
            yield 0, until
            return
        listed = list(zip(self.opens, self.closes, strict=True))
        yield from (span for span in listed if span[0] < until)
        cycle = [(max(begin, self.cycle_start), end) for begin, end in listed if end > self.cycle_start]
        for offset in range(self.period, until - self.cycle_start, self.period):
            yield from ((begin + offset, end + offset) for begin, end in cycle if begin + offset < until)

    def _listed_work(self, time: int) -> int:
        span = bisect_right(self.opens, time) - 1
        return 0 if span < 0 else self.worked[span] + min(time, self.closes[span]) - self.opens[span]


def merged(spans: Iterable[Span]) -> list[Span]:
    """Return the spans in order, with those that touch or overlap joined and empty ones left out."""
    joined: list[Span] = []
    for begin, end in sorted(spans):
        if joined and begin <= joined[-1][1]:
            joined[-1] = (joined[-1][0], max(joined[-1][1], end))
        elif end > begin:
            joined.append((begin, end))
    return joined


def _without(spans: Sequence[Span], closures: Sequence[Span]) -> Iterator[Span]:
    """Yield what the closures leave of the spans. Both are in order, and the last closure never ends."""
    closure = 0
    for begin, end in spans:
        while begin < end:
            closes, reopens = closures[closure]
            if begin < closes:
                yield begin, min(end, closes)
            if reopens > end:
                break
            begin = max(begin, reopens)
            closure += 1
