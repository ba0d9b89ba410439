"""Confidence intervals for the mean of independent replications."""

import math

import numpy as np

from makebuy.numerics import Floats

NORMAL_95 = 1.959963984540054
"""The normal deviate of a two-sided 95% interval."""


def student(normal: float, freedom: int) -> float:
    """Return Student's t for the same probability as a normal deviate, by the Cornish-Fisher expansion.

    From 9 degrees of freedom it is right to four digits at 95%, and it saves importing SciPy for every check.
    """
    square = normal * normal
    terms = (
        1,
        (square + 1) / 4,
        ((5 * square + 16) * square + 3) / 96,
        (((3 * square + 19) * square + 17) * square - 15) / 384,
        ((((79 * square + 776) * square + 1482) * square - 1920) * square - 945) / 92160,
    )
    return normal * sum(term / freedom**power for power, term in enumerate(terms))


def standard_error(samples: Floats) -> Floats:
    """Return the standard error of the mean along the first axis."""
    return np.asarray(samples.std(axis=0, ddof=1) / math.sqrt(len(samples)))


def half_width(samples: Floats) -> Floats:
    """Return the half-width of the 95% interval for the mean along the first axis."""
    return student(NORMAL_95, len(samples) - 1) * standard_error(samples)
