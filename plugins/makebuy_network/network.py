"""An instance as arrays with a row per firm, and a plan as arrays of positions.

In the paper's symbols: ``max_rate`` is umax, ``shape`` α, ``scale`` β, ``unit_cost`` pc, ``maintenance_cost`` pmc,
``repair_cost`` cmc, ``holding_cost`` hc, ``margin`` mg and ``shortage_premium`` θ.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from makebuy import Plan, PlanLike, Table

Floats: TypeAlias = NDArray[np.float64]
Ints: TypeAlias = NDArray[np.intp]
Mask: TypeAlias = NDArray[np.bool_]

RATE_TOLERANCE = 1e-9
"""A rate may exceed the top of its level by this fraction."""


class Runs(NamedTuple):
    firm: Ints
    start: Ints
    end: Ints
    rate: Floats


class Deliveries(NamedTuple):
    seller: Ints
    buyer: Ints
    day: Ints
    quantity: Floats

    def take(self, rows: Mask | Ints) -> Deliveries:
        return Deliveries(self.seller[rows], self.buyer[rows], self.day[rows], self.quantity[rows])


NO_DELIVERIES = Deliveries(np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0, np.intp), np.zeros(0))


@dataclass(frozen=True, eq=False)
class Network:
    """Daily arrays have a column for each time 0 to ``horizon``: column t is day t, and column 0 is the start.

    Level arrays have a column per level, lowest first. A firm with fewer levels than another repeats its last.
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
    """NaN where it is to be derived, as in ``given_quote``."""
    given_quote: Floats
    level_count: Ints
    top_rate: Floats
    unit_cost: Floats
    maintenance_cost: Floats
    repair_cost: Floats
    scale: Floats
    demand: Floats
    due: Mask
    """The days with an order, even one of no units."""

    def __post_init__(self) -> None:
        for array in vars(self).values():
            array.flags.writeable = False

    @classmethod
    def from_tables(cls, tables: Mapping[str, Table]) -> Network:
        firms, levels, orders = tables["firms"], tables["levels"], tables["orders"]
        names = firms["firm"].copy()
        max_rate = np.array(firms["max_rate"], float)

        owner = positions(names, levels["firm"])
        count = np.bincount(owner, minlength=len(names))
        rank = np.minimum(np.arange(count.max()), count[:, None] - 1)
        row = np.lexsort((levels["up_to"], owner))[(count.cumsum() - count)[:, None] + rank]
        up_to = np.where(rank == count[:, None] - 1, 1.0, levels["up_to"][row])

        order = positions(names, orders["firm"]), orders["due_day"]
        demand = np.zeros((len(names), int(orders["due_day"].max()) + 1))
        np.add.at(demand, order, orders["quantity"])
        due = np.zeros(demand.shape, bool)
        due[order] = True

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
            level_count=count,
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
        return len(self.names)

    @property
    def horizon(self) -> int:
        return int(self.demand.shape[1]) - 1

    @property
    def least_quote(self) -> Floats:
        """The given quote, or the lowest that could be derived."""
        return np.where(np.isnan(self.given_quote), (1 + self.margin) * self.unit_cost.min(axis=1), self.given_quote)

    def period_ends(self, firm: int) -> list[int]:
        """A firm's due days, and the horizon."""
        return [*np.flatnonzero(self.due[firm, :-1]).tolist(), self.horizon]

    def as_plan(self, runs: Runs, deliveries: Deliveries = NO_DELIVERIES) -> PlanLike:
        """The plan's tables: runs by firm and start, deliveries by day."""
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

    def read_plan(self, plan: Plan) -> tuple[Runs, Deliveries]:
        """A valid plan's tables as arrays."""
        runs, deliveries = plan["runs"], plan["deliveries"]
        return (
            Runs(
                positions(self.names, runs["firm"]),
                runs["start"].astype(np.intp),
                runs["end"].astype(np.intp),
                runs["rate"],
            ),
            Deliveries(
                positions(self.names, deliveries["subcontractor"]),
                positions(self.names, deliveries["outsourcer"]),
                deliveries["day"].astype(np.intp),
                deliveries["quantity"],
            ),
        )


def positions(names: Iterable[str], wanted: Iterable[str]) -> Ints:
    """Where each wanted name is among the names, or −1."""
    index = {name: position for position, name in enumerate(names)}
    return np.array([index.get(name, -1) for name in wanted], np.intp)
