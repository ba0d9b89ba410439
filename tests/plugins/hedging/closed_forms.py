"""The optimum of each feature case, from the straight lines that a shortfall follows when times are constant."""

import numpy as np

from benchmarks.hedging.references import BieleckiKumar

THRESHOLDS = np.linspace(0, 25, 25_001)
STEPS = 20_000


def least_stock_cost(days, shortfalls, *, service=0.0, storage=lambda threshold: 0):
    """For a shortfall that passes these corners in a cycle of 10 days, with holding at 1 and backlog at 4."""
    path = np.sort(np.interp((np.arange(STEPS) + 0.5) * 10 / STEPS, days, shortfalls))
    in_stock = np.searchsorted(path, THRESHOLDS + 1e-9)
    above = np.append(path[::-1].cumsum()[::-1], 0)
    backlog = (above[in_stock] - THRESHOLDS * (STEPS - in_stock)) / STEPS
    costs = THRESHOLDS - path.mean() + 5 * backlog + storage(THRESHOLDS)
    return costs[in_stock >= service * STEPS].min()


def with_regular_rate(rate, **arguments):
    """Two days down lose the net demand, which a rate of 20 then makes up."""
    need = 10 - rate
    return least_stock_cost([0, 2, 2 + 2 * need / (20 - need)], [0, 2 * need, 0], **arguments)


def best_regular(price, most):
    return min(price * rate + with_regular_rate(rate) for rate in np.linspace(0, most, 21))


def optima():
    """For each feature, a figure for each of its cases."""
    exponential = BieleckiKumar()
    fractile = exponential.holding_cost / (exponential.holding_cost + exponential.backlog_cost)
    # Each failure orders 20 a day for 2 days, which is 4 a day on average.
    urgent = 0.1 * 4
    return {
        "breakdowns": [with_regular_rate(0)] * 2,
        "zeros": [0],
        "several-facilities": [0],
        "random-times": [exponential.cost(exponential.threshold(fractile))],
        "service-level": [with_regular_rate(0, service=0.9)],
        "storage-steps": [with_regular_rate(0, storage=lambda threshold: 3 * (threshold // 8))],
        "regular-supply": [best_regular(0.1, 10)],
        "regular-limit": [best_regular(0.1, 5)],
        "production-costs": [10 * min(3, 2)],
        "two-products": [2 * (15 - (20 - 10))],
        "dedicated-lines": [0],
        "urgent-orders": [
            urgent + least_stock_cost([0, 2, 4], [0, -20, 0]),
            urgent + least_stock_cost([0, 2, 8 / 3, 4, 16 / 3], [0, 20, 0, -40 / 3, 0]),
        ],
        "given-policy": [with_regular_rate(0)],
    }
