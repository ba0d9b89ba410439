"""The distributions that are chosen for each facility, and what to doubt about them."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from makebuy_hedging.downtime.fitting import FAMILIES, Fit, candidates, distance
from makebuy_hedging.downtime.histories import History, Sample
from makebuy_hedging.plant.rounding import significant

TIMES = ("time_to_failure", "time_to_repair")
POOLED = "All facilities"
FEW = 20
"""With this many times, the mean of an exponential is still known only to within a factor of about 1.6."""
MANY = 100
"""With this many, a longer time than any in the log comes only once in a hundred, so the log can stand for itself."""
CRITICAL_DISTANCE = 1.36
"""Over the root of the count, this is the Kolmogorov–Smirnov test's limit at 5%."""
HARMLESS_DISTANCE = 0.1
"""A large log shows any distribution to be wrong; one that is this near is still good enough."""
HARMLESS_BIAS = 0.1
"""The share by which a fitted mean may differ from the log's without a warning."""
SUSPECT_RATIO = 3
ENOUGH_TO_SUSPECT = 10
"""Of exponential times, one in 286 is that many times as long as the longest of this many others."""


@dataclass(frozen=True)
class Estimate:
    """One of a facility's two times.

    Attributes:
        facility: The facility's name.
        time: The column of ``facilities`` that it fills.
        sample: The log's durations, in days.
        fits: The distributions that were fitted, the chosen one first.
    """

    facility: str
    time: str
    sample: Sample
    fits: Sequence[Fit]

    @property
    def chosen(self) -> Fit:
        """The distribution for the plant."""
        return self.fits[0]

    def doubts(self, asked: str | None) -> Iterator[str]:
        """Yield a warning for each reason not to trust the chosen distribution, given the kind that was asked for."""
        fit, count = self.chosen, len(self.sample.complete)
        subject = f"{self.facility}, {self.time.replace('_', ' ')}"
        if asked not in (None, fit.kind):
            yield f"{subject}: no {asked} distribution can be fitted to these times, so it is {fit.kind}"
        if count < FEW:
            low, high = fit.intervals.get("mean", (0.0, 0.0))
            reach = f", so the mean may be anywhere from {rounded(low)} to {rounded(high)} days" if low else ""
            yield f"{subject}: the log has only {count} of them{reach}"
        unfinished, longest = self.sample.censored.max(initial=0), self.sample.complete.max()
        if count >= ENOUGH_TO_SUSPECT and unfinished > SUSPECT_RATIO * longest:
            yield (
                f"{subject}: one has lasted {rounded(unfinished)} days when the log ends, and no other over "
                f"{rounded(longest)}; if the facility's entries end sooner than the log, fit it apart with --until"
            )
        if fit.kind in FAMILIES:
            advice = "--distribution empirical uses the log's own times"
            if misfit := _misfit(fit, self.sample):
                yield f"{subject}: {misfit}; {advice}"
            seen = self.sample.total / count
            low, high = fit.intervals["mean"]
            if abs(fit.mean / seen - 1) > HARMLESS_BIAS and not low <= seen <= high:
                means = f"the {fit.kind}'s mean is {rounded(fit.mean)} days, but the log's is {rounded(seen)}"
                yield f"{subject}: {means}; {advice}"
            return
        if len(self.fits) > 1:
            misfit = _misfit(self.fits[1], self.sample)
            yield f"{subject}: the log's own times are used, since no distribution fits: even {misfit}"
        if self.sample.censored.sum() > HARMLESS_BIAS * self.sample.total:
            yield f"{subject}: {fit.kind} leaves out the long time that was still going on when the log ended"


def estimate(facility: str, histories: Sequence[History], day: float, kind: str | None) -> list[Estimate]:
    """Fit both times to some histories together, in days of so many seconds. With too few breakdowns, return none."""
    samples = [_joined([history.up for history in histories]), _joined([history.down for history in histories])]
    if not all(len(sample.complete) for sample in samples):
        return []
    in_days = [sample.in_units_of(day) for sample in samples]
    return [
        Estimate(facility, time, sample, _ranked(sample, kind)) for time, sample in zip(TIMES, in_days, strict=True)
    ]


def rounded(number: float) -> str:
    """Write an estimate with three digits."""
    return f"{significant(number, 3):,g}"


def _ranked(sample: Sample, kind: str | None) -> list[Fit]:
    """Rank by AICc. Where even the best does not fit and the times are many, they are their own best description."""
    fits = candidates(sample, kind)
    if kind is None and len(sample.complete) >= MANY and fits[0].kind in FAMILIES and _misfit(fits[0], sample):
        return [*candidates(sample, "empirical"), *fits]
    return fits


def _misfit(fit: Fit, sample: Sample) -> str:
    """Say how far a distribution is from the log, if that is both beyond chance and enough to matter."""
    apart = distance(fit, sample)
    if apart <= max(HARMLESS_DISTANCE, CRITICAL_DISTANCE / math.sqrt(len(sample.complete))):
        return ""
    return f"the {fit.kind} is up to {100 * apart:.0f} percentage points off the log's curve"


def _joined(samples: Sequence[Sample]) -> Sample:
    return Sample(*map(np.concatenate, zip(*samples, strict=True)))
