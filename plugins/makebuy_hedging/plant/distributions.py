"""Random durations, written as text such as ``weibull(1.53, 408.58)``."""

from __future__ import annotations

import math
import re
from difflib import get_close_matches
from typing import NamedTuple

PARAMETERS = {
    "exponential": ("mean",),
    "weibull": ("shape", "scale"),
    "normal": ("mean", "sd"),
    "lognormal": ("mean", "sd"),
    "gamma": ("shape", "scale"),
    "uniform": ("low", "high"),
    "triangular": ("low", "mode", "high"),
    "constant": ("value",),
    "empirical": ("v1", "v2", "…"),
}
LARGEST = 1e15
"""The limit on every figure of an instance, so that no cost overflows."""
MOST_VARIATION = 30
"""A standard deviation this many times the mean puts the mean in draws so rare that no run would see them."""
SMALLEST_WEIBULL_SHAPE = 0.05
"""Far beyond that limit already; below it, the gamma function of the moments would overflow."""
NORMAL_REACH = 10
"""A normal distribution whose mean is this many standard deviations above 0 loses nothing by being cut off there."""


class Distribution(NamedTuple):
    """A random duration in days.

    Attributes:
        kind: Its name, such as ``weibull``.
        parameters: The numbers in its text, in order.
        mean: The mean of its draws.
        sd: Their standard deviation.
    """

    kind: str
    parameters: tuple[float, ...]
    mean: float
    sd: float


def parse(text: str) -> Distribution:
    """Read a distribution, or raise ValueError saying what was expected."""
    text = text.strip()
    written = re.fullmatch(r"(?P<kind>[a-z][a-z -]*)\((?P<numbers>.*)\)", text.lower(), re.DOTALL)
    if written is None:
        value = text if re.fullmatch(r"\d+(\.\d+)?", text) else "200"
        raise ValueError(
            f"expected a distribution such as exponential({value}), constant({value}) or weibull(1.5, 200)"
        )
    kind = written["kind"].strip()
    if kind not in PARAMETERS:
        nearest = get_close_matches(kind, PARAMETERS, n=1)
        hint = f"did you mean {_form(nearest[0])}?" if nearest else f"expected {', '.join(map(_form, PARAMETERS))}"
        raise ValueError(f"unknown distribution {kind!r}; {hint}")
    parameters = _numbers(kind, written["numbers"])
    mean, sd = _moments(kind, parameters)
    if not sd <= MOST_VARIATION * mean < math.inf:
        raise ValueError(f"too skewed to simulate: the standard deviation is over {MOST_VARIATION} times the mean")
    return Distribution(kind, parameters, mean, sd)


def parse_lifetime(text: str) -> Distribution:
    """Read a time to failure, which unlike a repair or a delay cannot be always 0."""
    distribution = parse(text)
    if distribution.mean == 0:
        raise ValueError(
            "expected a mean above 0; for a facility that never fails, make its time to repair constant(0)"
        )
    return distribution


def rescale(text: str, factor: float) -> str:
    """Return a distribution with its durations multiplied. A bare mean is an exponential, and a bare 0 a constant."""
    if re.fullmatch(r"[0-9]+(\.[0-9]+)?(e[-+]?[0-9]+)?", text):
        text = f"{'exponential' if float(text) else 'constant'}({text})"
    return rescale_written(text, factor)


def rescale_written(text: str, factor: float) -> str:
    """Return a distribution with all its durations multiplied, or raise ValueError if it is none."""
    kind, parameters, *_ = parse(text)
    shapes = int(PARAMETERS[kind][0] == "shape")
    scaled = [*parameters[:shapes], *(parameter * factor for parameter in parameters[shapes:])]
    return f"{kind}({', '.join(f'{number:.15g}' for number in scaled)})"


def _form(kind: str) -> str:
    return f"{kind}({', '.join(PARAMETERS[kind])})"


def _numbers(kind: str, text: str) -> tuple[float, ...]:
    # Where the comma is the decimal sign, people separate arguments with semicolons.
    pieces = text.replace(",", ".").split(";") if ";" in text else text.split(",")
    try:
        numbers = tuple(map(float, pieces))
    except ValueError:
        raise ValueError(f"expected plain numbers in {_form(kind)}") from None
    if kind != "empirical" and len(numbers) != len(PARAMETERS[kind]):
        noun = "numbers" if len(numbers) > 1 else "number"
        raise ValueError(f"expected {_form(kind)}, but it has {len(numbers)} {noun}")
    if not all(0 <= number <= LARGEST for number in numbers):
        raise ValueError(f"expected numbers from 0 to {LARGEST:g} in {_form(kind)}")
    if kind in ("exponential", "weibull", "gamma") and min(numbers) == 0:
        raise ValueError(f"expected {' and '.join(PARAMETERS[kind])} above 0 in {_form(kind)}")
    if kind == "lognormal" and numbers[0] == 0:
        raise ValueError(f"expected a mean above 0 in {_form(kind)}")
    if kind in ("uniform", "triangular") and list(numbers) != sorted(numbers):
        raise ValueError(f"expected {' ≤ '.join(PARAMETERS[kind])} in {_form(kind)}")
    return numbers


def _moments(kind: str, parameters: tuple[float, ...]) -> tuple[float, float]:
    """Return the mean and the standard deviation."""
    match kind, parameters:
        case "exponential", (mean,):
            return mean, mean
        case "weibull", (shape, scale):
            return _weibull_moments(shape, scale)
        case "normal", (mean, sd) if mean < NORMAL_REACH * sd:
            return _censored_normal_moments(mean, sd)
        case "normal" | "lognormal", (mean, sd):
            return mean, sd
        case "gamma", (shape, scale):
            return shape * scale, math.sqrt(shape) * scale
        case "uniform", (low, high):
            return (low + high) / 2, (high - low) / math.sqrt(12)
        case "triangular", (low, mode, high):
            return (low + mode + high) / 3, math.hypot(mode - low, high - mode, high - low) / 6
    mean = math.fsum(parameters) / len(parameters)
    variance = math.fsum((value - mean) ** 2 for value in parameters) / len(parameters)
    return mean, math.sqrt(variance)


def _weibull_moments(shape: float, scale: float) -> tuple[float, float]:
    if shape < SMALLEST_WEIBULL_SHAPE:
        return scale, math.inf
    first = math.gamma(1 + 1 / shape)
    second = math.gamma(1 + 2 / shape)
    return scale * first, scale * math.sqrt(max(second - first**2, 0))


def _censored_normal_moments(mean: float, sd: float) -> tuple[float, float]:
    """Draws below 0 count as 0."""
    positive = math.erfc(-mean / sd / math.sqrt(2)) / 2
    density = math.exp(-((mean / sd) ** 2) / 2) / math.sqrt(2 * math.pi)
    first = mean * positive + sd * density
    second = (mean**2 + sd**2) * positive + mean * sd * density
    return first, math.sqrt(max(second - first**2, 0))
