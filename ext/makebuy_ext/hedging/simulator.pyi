import numpy as np
from numpy.typing import NDArray

KINDS: tuple[str, ...]
"""The distributions. A row of ``laws`` is an index into these and three parameters: those of the distribution's
text, but the mean and deviation of the logarithm for a lognormal, and the first index and count in ``observed`` for
an empirical one."""
TOTALS: tuple[str, ...]
"""The names along the last axis of ``totals``."""

def simulate(
    capacities: NDArray[np.float64],
    laws: NDArray[np.float64],
    observed: NDArray[np.float64],
    demands: tuple[float, float],
    days: float,
    thresholds: NDArray[np.float64],
    rules: NDArray[np.float64],
    key: int,
    first: int,
    batch: int,
    totals: NDArray[np.float64],
    above: NDArray[np.float64],
    stop: NDArray[np.uint8],
) -> bool:
    """Simulate each of the brand's thresholds and the generic's rules on the same draws. False if stopped.

    A row of ``capacities`` is a facility's brand rate, generic rate, and the daily cost of each at that rate. A row of
    ``rules`` is Z2, U, Z2 - S, Q, and 1 if failures order flows.

    ``totals[r, i]`` receives sums over the ``batch`` replications from ``(first + r) * batch`` on; i counts the
    thresholds and then the rules. Unless its last axis is empty, ``above[r, i, e]`` receives the days on which the
    shortfall (less Z2 - S for a rule) was above ``edges(...)[e]``.
    """

def edges(demand: float, days: float) -> NDArray[np.float64]:
    """The rising levels at which a product's tail is known. A backlog below the first counts as rounding."""

def draws(
    laws: NDArray[np.float64], observed: NDArray[np.float64], row: int, key: int, replication: int, count: int
) -> NDArray[np.float64]:
    """The first values that a replication draws from one law."""
