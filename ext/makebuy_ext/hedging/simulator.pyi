import numpy as np
from numpy.typing import NDArray

DRAW_COUNT: int
"""How many up or down times are drawn at once for a facility."""
KINDS: tuple[str, ...]
"""The names of the distributions, in the order of the field ``kind``."""
CAPACITY: np.dtype[np.void]
"""A facility: its daily output of the ``brand`` or the ``generic`` alone, and the cost of such a day. One that cannot
make the brand has its output of the generic under ``dedicated`` instead."""
DISTRIBUTION: np.dtype[np.void]
"""A ``kind`` and its parameters. A lognormal's ``mean`` and ``sd`` are those of the logarithm, and an empirical
distribution draws from ``observed[first : first + count]``."""
GENERIC_POLICY: np.dtype[np.void]
"""The generic's ``threshold``, ``regular_rate``, ``reorder_gap``, ``order_quantity`` and ``failure_triggered``."""
TOTALS: np.dtype[np.void]
"""What is added up for one product under one policy."""

def simulate(
    *,
    capacities: NDArray[np.void],
    distributions: NDArray[np.void],
    observed: NDArray[np.float64],
    brand_demand: float,
    generic_demand: float,
    days: float,
    brand_thresholds: NDArray[np.float64],
    generic_policies: NDArray[np.void],
    key: int,
    first_batch: int,
    batch_size: int,
    totals: NDArray[np.void],
    days_above: NDArray[np.float64],
    stop: NDArray[np.uint8],
) -> bool:
    """Simulate each of the brand's thresholds and the generic's policies on the same draws.

    Args:
        capacities: A ``CAPACITY`` for each facility.
        distributions: A ``DISTRIBUTION`` for each facility's time to failure and to repair, then one for the delay.
        observed: The values of the empirical distributions.
        brand_demand: Units a day.
        generic_demand: Units a day.
        days: The length of a replication.
        brand_thresholds: The thresholds to try for the brand.
        generic_policies: A ``GENERIC_POLICY`` for each policy to try for the generic.
        key: Chooses the family of random streams.
        first_batch: The number of the batch that the outputs' first row stands for.
        batch_size: Replications in a batch.
        totals: Receives ``TOTALS`` over (batch, column). The columns are the thresholds and then the policies.
        days_above: Unless its last axis is empty, it receives over (batch, column, edge) the days on which the
            shortfall, less the reorder gap, was above each of the ``edges``.
        stop: The stop flag.

    Returns:
        False if it was stopped.

    Raises:
        ValueError: If the arrays do not fit each other.
    """

def edges(demand: float, days: float) -> NDArray[np.float64]:
    """Return the rising levels at which a survival function is known. A backlog below the first counts as rounding."""

def draws(
    distributions: NDArray[np.void], observed: NDArray[np.float64], source: int, key: int, replication: int, count: int
) -> NDArray[np.float64]:
    """Return the first values that a replication draws from one source of randomness."""
