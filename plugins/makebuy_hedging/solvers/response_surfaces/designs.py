"""Factorial designs. A design has a row for each point, and its factors are coded from -1 to 1."""

from itertools import product

import numpy as np

from makebuy.numerics import Floats

CENTRE_POINTS = 3
"""The centre points of the paper's screening design."""


def three_level_design(factors: int) -> Floats:
    """Return the full 3^k factorial design, which can fit a quadratic."""
    return np.array(list(product((-1.0, 0.0, 1.0), repeat=factors)))


def screening_design(factors: int) -> Floats:
    """Return the full 2^k factorial design, with centre points."""
    corners = np.array(list(product((-1.0, 1.0), repeat=factors)))
    return np.vstack([corners, np.zeros((CENTRE_POINTS, factors))])
