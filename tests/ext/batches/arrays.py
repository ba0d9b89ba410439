"""Random arrays for the kernels, and the LP that their transportation problems are tested against."""

from types import SimpleNamespace

import numpy as np
from scipy.optimize import linprog

from makebuy_ext.batches.instance import Instance

NEVER = np.zeros(1, np.uint8)


def random_arrays(seed, *, periods=3, suppliers=5, products=4, patterns=2):
    """Odd seeds give decimals; even ones small whole numbers, which are full of ties."""
    rng = np.random.default_rng(seed)

    def draw(high, *shape):
        return rng.uniform(0, high, shape) if seed % 2 else rng.integers(0, high, shape).astype(float)

    demand, price = draw(9, periods, products + 1), draw(12, periods, products + 1) + 3
    unit_cost = np.where(rng.random((suppliers, products + 1)) < 0.15, np.inf, draw(8, suppliers, products + 1))
    demand[:, 0] = price[:, 0] = unit_cost[:, 0] = 0
    arrays = {
        "demand": demand,
        "outsourcing_cost": price,
        "unit_cost": unit_cost,
        "capacity": draw(12, suppliers),
        "setup_cost": draw(15, suppliers),
        "column_end": (1 + np.arange(patterns + 1) * products // patterns).astype(np.intc),
        "next_free": np.minimum(np.add.outer(np.arange(periods), np.arange(patterns + 1)) + 1, periods).astype(np.intc),
    }
    return SimpleNamespace(**arrays, instance=Instance(**arrays), shape=(periods, suppliers, patterns + 1), rng=rng)


def lp_cost(arrays, period, patterns, demand=None):
    """The period's cost with these patterns, every setup included."""
    demand = arrays.demand[period] if demand is None else demand
    allowed = (np.arange(len(demand)) < arrays.column_end[patterns][:, None]) & np.isfinite(arrays.unit_cost)
    supplier, column = np.nonzero(allowed)
    rows = np.vstack(
        [np.equal.outer(np.arange(len(patterns)), supplier), np.equal.outer(np.arange(len(demand)), column)]
    )
    saving = linprog(
        arrays.unit_cost[allowed] - arrays.outsourcing_cost[period, column], rows, np.append(arrays.capacity, demand)
    )
    return arrays.outsourcing_cost[period] @ demand + saving.fun + arrays.setup_cost[patterns > 0].sum()
