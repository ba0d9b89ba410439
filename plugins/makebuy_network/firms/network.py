"""An instance as arrays with a row for each firm.

In the paper's symbols: ``max_rate`` is umax, ``shape`` α, ``scale`` β, ``unit_cost`` pc, ``maintenance_cost`` pmc,
``repair_cost`` cmc, ``holding_cost`` hc, ``margin`` mg and ``shortage_premium`` θ.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy import Plan, PlanLike, Table
from makebuy.numerics import Floats, Indices, Mask
from makebuy_network.firms.plans import NO_DELIVERIES, Deliveries, Runs


@dataclass(frozen=True, eq=False)
class Network:
    """The firms, their levels and their orders, as read-only arrays with a row for each firm.

    Level arrays have a column for each level, lowest first; a firm with fewer levels than another repeats its last.
    Daily arrays have a column for each time from 0 to the horizon: column t is day t, and column 0 is the start.

    Attributes:
        names: The firms' names.
        outsourcer: True for an outsourcer, and False for a subcontractor.
        max_rate: The most that a firm can make a day.
        shape: The Weibull shape of its failures.
        holding_cost: The cost of keeping a unit for a day.
        margin: The mark-up in a derived price or quote.
        initial_stock: The stock before day 1.
        shortage_premium: The share by which a lost unit costs more than its price.
        given_price: The price, or NaN where it is to be derived.
        given_quote: The quote, or NaN where it is to be derived.
        level_count: How many levels a firm has.
        top_rate: By level, the highest rate in units a day.
        unit_cost: By level, the cost of making a unit.
        maintenance_cost: By level, the cost of the stop that ends a run.
        repair_cost: By level, the cost of a breakdown.
        scale: By level, the Weibull scale in days.
        demand: By day, the units ordered.
        due: By day, whether an order is due, even one of no units.
    """

    names: NDArray[Any]
    outsourcer: Mask
    max_rate: Floats
    shape: Floats
    holding_cost: Floats
    margin: Floats
    initial_stock: Floats
    shortage_premium: Floats
    given_price: Floats
    given_quote: Floats
    level_count: Indices
    top_rate: Floats
    unit_cost: Floats
    maintenance_cost: Floats
    repair_cost: Floats
    scale: Floats
    demand: Floats
    due: Mask

    def __post_init__(self) -> None:
        for array in vars(self).values():
            array.flags.writeable = False

    @classmethod
    def from_tables(cls, tables: Mapping[str, Table]) -> Network:
        """Build the arrays from an instance's tables."""
        firms, levels, orders = tables["firms"], tables["levels"], tables["orders"]
        names = firms["firm"].copy()
        max_rate = np.array(firms["max_rate"], float)

        owner = positions(names, levels["firm"])
        level_count = np.bincount(owner, minlength=len(names))
        last_level = level_count[:, None] - 1
        level = np.minimum(np.arange(level_count.max()), last_level)
        by_firm_and_rate = np.lexsort((levels["up_to"], owner))
        first_of_firm = level_count.cumsum() - level_count
        row = by_firm_and_rate[first_of_firm[:, None] + level]
        up_to = np.where(level == last_level, 1.0, levels["up_to"][row])

        firm_and_day = positions(names, orders["firm"]), orders["due_day"]
        demand = np.zeros((len(names), int(orders["due_day"].max()) + 1))
        np.add.at(demand, firm_and_day, orders["quantity"])
        due = np.zeros(demand.shape, bool)
        due[firm_and_day] = True

        return cls(
            names=names,
            outsourcer=firms["role"] == "outsourcer",
            max_rate=max_rate,
            shape=np.array(firms["shape"], float),
            holding_cost=np.array(firms["holding_cost"], float),
            margin=np.array(firms["margin"], float),
            initial_stock=np.array(firms["initial_stock"], float),
            shortage_premium=np.array(firms["shortage_premium"], float),
            given_price=np.array(firms["price"], float),
            given_quote=np.array(firms["quote"], float),
            level_count=level_count,
            top_rate=up_to * max_rate[:, None],
            unit_cost=levels["unit_cost"][row],
            maintenance_cost=levels["maintenance_cost"][row],
            repair_cost=levels["repair_cost"][row],
            scale=levels["scale"][row],
            demand=demand,
            due=due,
        )

    @property
    def size(self) -> int:
        """The number of firms."""
        return len(self.names)

    @property
    def horizon(self) -> int:
        """The last due day."""
        return int(self.demand.shape[1]) - 1

    @property
    def least_quote(self) -> Floats:
        """The given quote, or the lowest that could be derived."""
        lowest = (1 + self.margin) * self.unit_cost.min(axis=1)
        return np.where(np.isnan(self.given_quote), lowest, self.given_quote)

    def period_ends(self, firm: int) -> list[int]:
        """Return a firm's due days, and the horizon."""
        return [*np.flatnonzero(self.due[firm, :-1]).tolist(), self.horizon]

    def by_firm(self, firm: Indices, amount: Floats) -> Floats:
        """Add up amounts for each firm."""
        return np.bincount(firm, amount, self.size).astype(float, copy=False)

    def as_plan(self, runs: Runs, deliveries: Deliveries = NO_DELIVERIES) -> PlanLike:
        """Return the plan's tables, with runs by firm and start, and deliveries by day."""
        rows = np.lexsort((runs.start, runs.firm))
        made = deliveries.take(deliveries.quantity > 0)
        made = made.take(np.lexsort((made.buyer, made.seller, made.day)))
        return {
            "runs": {
                "firm": self.names[runs.firm[rows]],
                "start": runs.start[rows],
                "end": runs.end[rows],
                "rate": runs.rate[rows],
            },
            "deliveries": {
                "subcontractor": self.names[made.seller],
                "outsourcer": self.names[made.buyer],
                "day": made.day,
                "quantity": made.quantity,
            },
        }

    def runs_of(self, plan: Plan) -> Runs:
        """Return a valid plan's runs as arrays."""
        runs = plan["runs"]
        return Runs(
            firm=positions(self.names, runs["firm"]),
            start=runs["start"].astype(np.intp),
            end=runs["end"].astype(np.intp),
            rate=runs["rate"],
        )

    def deliveries_of(self, plan: Plan) -> Deliveries:
        """Return a valid plan's deliveries as arrays."""
        deliveries = plan["deliveries"]
        return Deliveries(
            seller=positions(self.names, deliveries["subcontractor"]),
            buyer=positions(self.names, deliveries["outsourcer"]),
            day=deliveries["day"].astype(np.intp),
            quantity=deliveries["quantity"],
        )


def positions(names: Iterable[str], wanted: Iterable[str]) -> Indices:
    """Return where each wanted name is among the names, or −1."""
    index = {name: position for position, name in enumerate(names)}
    return np.array([index.get(name, -1) for name in wanted], np.intp)
