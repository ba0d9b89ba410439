"""Decimals as exact whole numbers."""

from __future__ import annotations

import math
from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Ints = NDArray[np.int64]
Mask = NDArray[np.bool_]

# Powers of ten, and minutes or seconds written as hours.
_SCALES: list[int] = sorted({base * 10**power for base in (1, 6, 36) for power in range(10)})


def exact_scale(columns: Sequence[Floats], *, whole_limit: float = 2.0**53, limit: float = 1e13) -> int | None:
    """The least scale that makes every number whole, or None. Above ``limit`` a double's last digits are noise."""
    largest = max((float(np.abs(column).max()) for column in columns if column.size), default=0.0)
    for scale in _SCALES:
        if largest * scale > (whole_limit if scale == 1 else limit):
            return None
        if all(_whole(column[:64], scale) and _whole(column, scale) for column in columns):
            return scale
    return None


def binary_scale(largest: float, bits: int) -> float:
    """A power of two that brings ``largest`` just under 2**bits. Multiplying by it rounds nothing."""
    return math.ldexp(1.0, min(bits - math.frexp(largest)[1], 1000))


def whole_values(values: Floats) -> tuple[Ints, float, bool]:
    """Values as whole numbers that add up within 62 bits, their scale, and whether they are exact or rounded down."""
    total = float(values.sum())
    scale = exact_scale([values], whole_limit=2.0**62)
    if scale is not None and total * scale < 2.0**62:
        return np.rint(values * scale).astype(np.int64), scale, True
    fine = binary_scale(total, 61)
    return np.floor(values * fine).astype(np.int64), fine, False


def moderate(numbers: Ints, limit: float = 1e6) -> float:
    """What to divide by so that none is above the limit; 1 if none is."""
    return max(1.0, float(numbers.max(initial=0)) / limit)


def _whole(column: Floats, scale: int) -> bool:
    if scale == 1:
        return bool((np.rint(column) == column).all())
    # A spreadsheet's 0.1 * 3 is one last digit away from 0.3, and means 0.3.
    return bool((np.abs(np.rint(column * scale) / scale - column) <= 4e-16 * np.abs(column)).all())
