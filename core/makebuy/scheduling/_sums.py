"""Long sums of times in plain doubles. Extended precision is no help: Windows and Apple silicon have none."""

import numpy as np

from makebuy.numerics import Floats

ROUNDING = 1e-14
"""The relative overrun of a due date that is forgiven where times are not whole.

It is less than any step of decimal data, and more than the error of ``running_total``.
"""


def running_total(numbers: Floats) -> Floats:
    """Add up numbers cumulatively, each total correct to its last digit however many there are.

    ``np.cumsum`` rounds at every step, so that 600 jobs of 0.1 hours overrun 60 hours. Knuth's two-sum recovers each
    step's rounding error exactly, and the errors are added back.

    Args:
        numbers: Finite numbers whose sum is finite.

    Returns:
        The sum of the first, of the first two, and so on.
    """
    totals = numbers.cumsum(dtype=np.float64)
    before, after, added = totals[:-1], totals[1:], numbers[1:]
    really_added = after - before
    errors = (before - (after - really_added)) + (added - really_added)
    totals[1:] += errors.cumsum()
    return totals
