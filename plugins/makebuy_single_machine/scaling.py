"""Decimals as exact whole numbers, which is what the kernels compute with."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from makebuy.numerics import Floats

Ints: TypeAlias = NDArray[np.int64]

# Powers of ten, and minutes or seconds written as hours.
_SCALES: list[int] = sorted({base * 10**power for base in (1, 6, 36) for power in range(10)})
_SAMPLE = 64
"""So many numbers are tried first, since they rule out nearly every wrong scale."""


class WholeValues(NamedTuple):
    """Values as whole numbers that add up within 62 bits."""

    numbers: Ints
    scale: float
    """What the values were multiplied by."""
    exact: bool
    """Whether that made them whole. If not, they were rounded down."""


def exact_scale(columns: Sequence[Floats], *, whole_limit: float = 2.0**53, limit: float = 1e13) -> int | None:
    """Find the least scale that makes every number whole.

    Args:
        columns: The numbers.
        whole_limit: The largest number to accept if all are whole as they stand.
        limit: The largest to accept after scaling. Beyond it, a double's last digits are noise.

    Returns:
        The scale, or None if there is none within the limits.
    """
    numbers = np.concatenate(columns)
    largest = float(np.abs(numbers).max(initial=0.0))
    if largest <= whole_limit and (np.rint(numbers) == numbers).all():
        return 1
    sample = numbers[:: max(1, len(numbers) // _SAMPLE)]
    for scale in _SCALES[1:]:
        if largest * scale > limit:
            break
        if _is_whole(sample, scale) and _is_whole(numbers, scale):
            return scale
    return None


def binary_scale(largest: float, bits: int) -> float:
    """Return a power of two that brings ``largest`` just under 2**bits. Multiplying by it rounds nothing."""
    _, exponent = math.frexp(largest)
    return math.ldexp(1.0, min(bits - exponent, 1000))


def whole_values(values: Floats) -> WholeValues:
    """Scale values that are at least 0 to whole numbers, exactly if that is possible."""
    total = float(values.sum())
    scale = exact_scale([values], whole_limit=2.0**62)
    if scale is not None and total * scale < 2.0**62:
        return WholeValues(np.rint(values * scale).astype(np.int64), scale, exact=True)
    fine = binary_scale(total, 61)
    return WholeValues(np.floor(values * fine).astype(np.int64), fine, exact=False)


def shrink_factor(numbers: Ints, limit: float = 1e6) -> float:
    """Return what to divide the numbers by so that none is above the limit; 1 if none is."""
    return max(1.0, float(numbers.max(initial=0)) / limit)


def _is_whole(numbers: Floats, scale: int) -> bool:
    # A spreadsheet's 0.1 * 3 is one last digit away from 0.3, and means 0.3.
    error = np.abs(np.rint(numbers * scale) / scale - numbers)
    return bool((error <= 4e-16 * np.abs(numbers)).all())
