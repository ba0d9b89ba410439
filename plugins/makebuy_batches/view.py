"""An instance as solvers see it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy import PlanLike
from makebuy.numerics import Floats, Mask
from makebuy_batches.horizon import Horizon
from makebuy_batches.pins import QUANTITY_ROUNDING
from makebuy_batches.plants import plant_column

__all__ = ["BatchesView"]


@dataclass(frozen=True, eq=False)
class BatchesView:
    """What is left to decide, as arrays by start period, supplier and product.

    The committed batches are taken out of the demand, and they and the unavailable periods out of ``allowed``. Demand
    is listed under the period in which its batch would start. After a batch starts in period t with a longest
    production time of p, its supplier's next starts after t + p. The objective is ``fixed_cost``, plus the setups, plus
    the units made at ``unit_cost``, plus the rest of the demand at ``outsourcing_cost``.

    Attributes:
        starts: The numbers of the periods in which a batch could serve some demand, rising.
        suppliers: The suppliers' names.
        products: The names of the products that a new batch could serve, quickest first. With several plants, a
            product stands here once for each plant that needs it.
        production_time: By product, the periods from the start of a batch to its arrival.
        capacity: By supplier, the most that a batch holds.
        setup_cost: By supplier, the cost of a batch.
        unit_cost: By supplier and product, raw material, production and transport; infinite if it cannot be made there.
        demand: By start and product, the units to be made or bought.
        outsourcing_cost: By start and product, the price of a unit.
        allowed: By start, supplier and product, whether such a batch can be made and keeps clear of the pins.
        fixed_cost: The cost of the committed batches, and of the demand that is due too early for a new one.
    """

    starts: NDArray[np.int64]
    suppliers: NDArray[Any]
    products: NDArray[Any]
    production_time: NDArray[np.int64]
    capacity: Floats
    setup_cost: Floats
    unit_cost: Floats
    demand: Floats
    outsourcing_cost: Floats
    allowed: Mask
    fixed_cost: float
    _horizon: Horizon

    def __post_init__(self) -> None:
        for value in vars(self).values():
            if isinstance(value, np.ndarray):
                value.flags.writeable = False

    def plan(self, made: Floats) -> PlanLike:
        """Write a plan to offer.

        Args:
            made: By start, supplier and product, the units in new batches.

        Returns:
            The plan with those batches and the committed ones, which buys the rest of the demand.
        """
        horizon = self._horizon
        tables = horizon.problem.tables
        committed = horizon.committed
        start, supplier, product = np.nonzero(made)
        batches = {
            "supplier": self.suppliers[np.append(committed.supplier, supplier)],
            "start": np.append(committed.start, self.starts[start]),
            "product": tables["products"]["product"][np.append(committed.product, horizon.products[product])],
            "quantity": np.append(committed.quantity, made[start, supplier, product]),
        }
        plant = np.append(committed.plant, horizon.plants[product])
        batches |= plant_column(horizon.problem, horizon.plant_names[plant])

        open_demand = horizon.problem.open_demand
        row_start, row_column = horizon.demand_cells
        bought = open_demand.copy()
        bought[horizon.demand_rows] -= made.sum(axis=1)[row_start, row_column - 1]
        rows = bought > QUANTITY_ROUNDING * open_demand
        demand = tables["demand"]
        purchases = {"period": demand["period"][rows], "product": demand["product"][rows], "quantity": bought[rows]}
        purchases |= plant_column(horizon.problem, demand["plant"][rows])
        return {"batches": batches, "purchases": purchases}


def view_of(horizon: Horizon) -> BatchesView:
    """Drop the horizon's idle column, and turn its patterns back into products."""
    tables = horizon.problem.tables
    production_time = horizon.problem.production_time[horizon.products]
    pattern = 1 + np.searchsorted(horizon.times, production_time)
    unit_cost = horizon.unit_cost[:, 1:].copy()
    return BatchesView(
        starts=horizon.starts,
        suppliers=tables["suppliers"]["supplier"],
        products=tables["products"]["product"][horizon.products],
        production_time=production_time,
        capacity=horizon.capacity,
        setup_cost=horizon.setup_cost,
        unit_cost=unit_cost,
        demand=horizon.demand[:, 1:].copy(),
        outsourcing_cost=horizon.outsourcing_cost[:, 1:].copy(),
        allowed=np.ascontiguousarray(horizon.available[:, :, pattern] & np.isfinite(unit_cost)),
        fixed_cost=horizon.fixed_cost,
        _horizon=horizon,
    )
