"""The model's distributions, fitted to right-censored durations by maximum likelihood with SciPy."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy_hedging.downtime.histories import Sample
from makebuy_hedging.plant.distributions import PARAMETERS, parse

FAMILIES = ("exponential", "weibull", "gamma", "lognormal", "normal")
CONFIDENCE = 0.95
FEWEST_FOR_A_SHAPE = 5
"""With fewer complete times than this, only the exponential is fitted."""
LEAST_NORMAL_MEAN = 3
"""In standard deviations. Nearer 0, the model's normal, which is cut off there, is not the one that was fitted."""
LEAST_VARIATION = 1e-3
"""Times whose standard deviation is a smaller share of their mean are a constant."""
MOST_VALUES = 2000
"""An empirical distribution has at most this many values, so that it fits a spreadsheet's cell."""
STEP = 1e-3
"""The step of the finite differences, in the logarithm of a parameter."""

Vector = NDArray[np.float64]


@dataclass(frozen=True)
class Fit:
    """A distribution that was fitted to a sample.

    Attributes:
        kind: Its name in the model.
        parameters: The numbers in its text.
        aicc: Akaike's information criterion, corrected for small samples; NaN where there is no likelihood.
        intervals: The confidence interval of each parameter, and of the mean, by name.
    """

    kind: str
    parameters: tuple[float, ...]
    aicc: float = math.nan
    intervals: dict[str, tuple[float, float]] = field(default_factory=dict)

    @property
    def text(self) -> str:
        """The distribution as the table ``facilities`` takes it."""
        return f"{self.kind}({', '.join(f'{number:.5g}' for number in self.parameters)})"

    @property
    def mean(self) -> float:
        """The mean of its draws."""
        return parse(self.text).mean

    def survival(self, times: Vector) -> Vector:
        """Return the chance that a duration is longer than each of some times."""
        if self.kind not in FAMILIES:
            return 1 - np.searchsorted(self.parameters, times, side="right") / len(self.parameters)
        family, arguments = _in_scipy(self.kind, np.array(self.parameters))
        return np.asarray(family.sf(times, *arguments))


def candidates(sample: Sample, kind: str | None = None) -> list[Fit]:
    """Fit the kind that is asked for, or else all, and return those that the model can take, the least AICc first."""
    times = sample.complete
    if kind == "empirical":
        return [_empirical(times)]
    if kind == "exponential" or len(times) < FEWEST_FOR_A_SHAPE:
        kinds: tuple[str, ...] = ("exponential",)
    elif times.std() < LEAST_VARIATION * times.mean():
        return [Fit("constant", (float(times.mean()),))]
    else:
        kinds = FAMILIES if kind is None else (kind,)
    fits = [fit for name in kinds if (fit := _fit(name, sample))]
    return sorted(fits, key=lambda fit: fit.aicc) or candidates(sample, "exponential")


def observed_survival(sample: Sample) -> tuple[Vector, Vector]:
    """Return the Kaplan–Meier estimate: times, and the share of durations that is longer than each."""
    from scipy import stats

    curve = stats.ecdf(stats.CensoredData(sample.complete, right=sample.censored)).sf
    return np.asarray(curve.quantiles, float), np.asarray(curve.probabilities, float)


def distance(fit: Fit, sample: Sample) -> float:
    """Return the largest difference between the fitted and the observed survival, as Kolmogorov and Smirnov do."""
    times, after = observed_survival(sample)
    before = np.r_[1.0, after[:-1]]
    fitted = fit.survival(times)
    return float(np.maximum(np.abs(fitted - after), np.abs(fitted - before)).max())


def _empirical(times: Vector) -> Fit:
    """The times themselves, or the means of equally likely slices of them, which keeps their mean."""
    slices = min(len(times), MOST_VALUES)
    running_total = np.r_[0, np.cumsum(np.sort(times))]
    at_cuts = np.interp(np.linspace(0, len(times), slices + 1), np.arange(len(times) + 1), running_total)
    return Fit("empirical", tuple(np.sort(np.diff(at_cuts) * slices / len(times)).tolist()))


def _fit(kind: str, sample: Sample) -> Fit | None:
    """Return the fit of one family, or None if it has no proper maximum or the simulator cannot take it."""

    def log_likelihood(logarithms: Vector) -> float:
        family, arguments = _in_scipy(kind, np.exp(logarithms))
        censored = family.logsf(sample.censored, *arguments).sum() if len(sample.censored) else 0
        return float(family.logpdf(sample.complete, *arguments).sum() + censored)

    with np.errstate(all="ignore"):
        parameters = _maximum_likelihood(kind, sample)
        try:
            mean = Fit(kind, tuple(parameters.tolist())).mean
        except ValueError:
            return None
        if kind == "normal" and parameters[0] < LEAST_NORMAL_MEAN * parameters[1]:
            return None
        information = -_hessian(log_likelihood, np.log(parameters))
    if not np.isfinite(information).all() or np.linalg.eigvalsh(information).min() <= 0:
        return None
    size, count = len(parameters), len(sample.complete)
    correction = 2 * size * (size + 1) / max(count - size - 1, 1)
    aicc = 2 * size - 2 * log_likelihood(np.log(parameters)) + correction
    return Fit(kind, tuple(parameters.tolist()), aicc, _intervals(kind, parameters, mean, information, count))


def _maximum_likelihood(kind: str, sample: Sample) -> Vector:
    """Return the parameters in the model's terms."""
    from scipy import stats

    mean = sample.total / len(sample.complete)
    if kind == "exponential":
        return np.array([mean])
    # SciPy's tolerances are absolute, so it gets times whose mean is about 1.
    scaled = sample.in_units_of(mean)
    data = stats.CensoredData(scaled.complete, right=scaled.censored)
    spread = float(scaled.complete.std() / scaled.complete.mean())
    if kind == "normal":
        return mean * np.array(stats.norm.fit(data, loc=1, scale=spread))
    if kind == "lognormal":
        sigma, _, median = stats.lognorm.fit(data, min(spread, 1), floc=0, scale=1)
        fitted_mean = mean * median * np.exp(sigma**2 / 2)
        return np.array([fitted_mean, fitted_mean * np.sqrt(np.expm1(sigma**2))])
    if kind == "gamma":
        shape, _, scale = stats.gamma.fit(data, spread**-2, floc=0, scale=spread**2)
    else:
        shape, _, scale = stats.weibull_min.fit(data, 1 / spread, floc=0, scale=1)
    return np.array([shape, scale * mean])


def _in_scipy(kind: str, parameters: Vector) -> tuple[Any, tuple[float, ...]]:
    """Return SciPy's family for one of the model's, and its shape, location and scale."""
    from scipy import stats

    if kind == "exponential":
        return stats.expon, (0, parameters[0])
    first, second = parameters
    if kind == "normal":
        return stats.norm, (first, second)
    if kind == "lognormal":
        variance_of_log = np.log1p((second / first) ** 2)
        return stats.lognorm, (np.sqrt(variance_of_log), 0, first * np.exp(-variance_of_log / 2))
    return (stats.gamma if kind == "gamma" else stats.weibull_min), (first, 0, second)


def _hessian(function: Callable[[Vector], float], at: Vector) -> NDArray[np.float64]:
    steps = STEP * np.eye(len(at))
    hessian = np.empty_like(steps)
    for row, column in zip(*np.triu_indices(len(at)), strict=True):
        both, across = steps[row] + steps[column], steps[row] - steps[column]
        difference = function(at + both) + function(at - both) - function(at + across) - function(at - across)
        hessian[row, column] = hessian[column, row] = difference / (4 * STEP**2)
    return hessian


def _intervals(
    kind: str, parameters: Vector, mean: float, information: NDArray[np.float64], count: int
) -> dict[str, tuple[float, float]]:
    """Return Wald intervals for the logarithms, with Student's quantile. The mean's is by the delta method."""
    from scipy import special, stats

    tails = np.array([1 - CONFIDENCE, 1 + CONFIDENCE]) / 2
    if kind == "exponential":
        # It also serves for very few times, so it gets the chi-squared interval.
        high, low = 2 * count * mean / stats.chi2.ppf(tails, 2 * count)
        return {"mean": (float(low), float(high))}
    # Each figure with the gradient of its logarithm in the logarithms of the parameters.
    figures = dict(zip(PARAMETERS[kind], zip(parameters, np.eye(2), strict=True), strict=True))
    shape = parameters[0]
    by_shape = -special.digamma(1 + 1 / shape) / shape if kind == "weibull" else 1
    figures.setdefault("mean", (mean, np.array([by_shape, 1])))

    covariance = np.linalg.inv(information)
    quantiles = stats.t.ppf(tails, count - len(parameters))
    intervals = {}
    for name, (value, gradient) in figures.items():
        low, high = value * np.exp(quantiles * math.sqrt(gradient @ covariance @ gradient))
        intervals[name] = (float(low), float(high))
    return intervals
