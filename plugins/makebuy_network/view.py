"""A network as solvers see it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

import numpy as np

from makebuy import PlanLike
from makebuy.numerics import Floats
from makebuy_network.firms.network import Network
from makebuy_network.firms.plans import Deliveries, Runs

__all__ = ["NetworkView"]


@dataclass(frozen=True, eq=False)
class NetworkView(Network):
    """The firms, their levels and their orders, with prices derived and the reference plan worked out.

    Every array has a row for each firm. Level arrays have a column for each level, lowest first, and a firm with fewer
    levels repeats its last. Daily arrays have a column for each time from 0 to the horizon, so column t is day t.

    Attributes:
        price: What its own customers pay for a unit, given or derived.
        lost_unit_cost: What a lost unit costs an outsourcer on top of the sale, and the most that it pays for one.
        reference_cost: The production, holding and maintenance of its reference plan, above which a quote is derived.
        reference_profit: The least that it may earn.
    """

    price: Floats
    lost_unit_cost: Floats
    reference_cost: Floats
    reference_profit: Floats

    def plan(
        self, runs: Iterable[tuple[int, int, int, float]], deliveries: Iterable[tuple[int, int, int, float]] = ()
    ) -> PlanLike:
        """Write a plan to offer. Firms are given by their rows.

        Args:
            runs: Each run's firm, start, end and rate.
            deliveries: Each delivery's subcontractor, outsourcer, day and units.

        Returns:
            The plan.
        """
        firm, start, end, rate = np.array(list(runs), float).reshape(-1, 4).T
        seller, buyer, day, units = np.array(list(deliveries), float).reshape(-1, 4).T
        return self.as_plan(
            Runs(firm.astype(np.intp), start.astype(np.intp), end.astype(np.intp), rate),
            Deliveries(seller.astype(np.intp), buyer.astype(np.intp), day.astype(np.intp), units),
        )
