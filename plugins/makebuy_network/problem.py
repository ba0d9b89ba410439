"""One instance of the network model, with the checks that span its tables."""

from __future__ import annotations

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from makebuy import Fault, Problem, format_names, format_number
from makebuy.numerics import TOLERANCE
from makebuy_network.firms.network import Network, positions
from makebuy_network.firms.reference import ROUNDING, Reference, plan_reference
from makebuy_network.view import NetworkView

MOST_CELLS = 20_000_000
"""The limit on firms × days × levels, and on possible deliveries. Either needs some GB at this size."""


class NetworkProblem(Problem):
    """Outsourcers and subcontractors, each with one machine and its own orders."""

    @cached_property
    def network(self) -> Network:
        """The firms, levels and orders as arrays by firm, with ``as_plan(runs, deliveries)`` to write a plan."""
        return Network.from_tables(self.tables)

    @cached_property
    def reference(self) -> Reference:
        """The reference plan's ``runs``, and each firm's ``price``, ``lost_unit_cost`` and reference ``profit``."""
        return plan_reference(self.network, price_covers_shortage=self.settings["price_covers_shortage"])

    @cached_property
    def view(self) -> NetworkView:
        """All that a solver needs, in one normalised form."""
        reference = self.reference
        return NetworkView(
            **vars(self.network),
            price=reference.price,
            lost_unit_cost=reference.lost_unit_cost,
            reference_cost=reference.operations.cost,
            reference_profit=reference.profit,
        )

    def faults(self) -> Iterator[Fault]:
        """Find bad input that spans rows or tables.

        Yields:
            A fault for levels that stop short of the max rate, a network too large to hold, or a missing price.
        """
        # Each stage relies on the one before it.
        for stage in (self._level_faults, self._size_faults, self._price_faults):
            if faults := list(stage()):
                yield from faults
                return

    def conflicts(self) -> Iterator[str]:
        """Prove that no plan exists.

        Yields:
            A sentence for each subcontractor that cannot serve its own orders.
        """
        network = self.network
        ordered = network.demand.cumsum(axis=1)
        possible = network.initial_stock[:, None] + network.max_rate[:, None] * np.arange(network.horizon + 1)
        short = (ordered > possible * (1 + ROUNDING)) & ~network.outsourcer[:, None]
        for firm in np.flatnonzero(short.any(axis=1)):
            day = int(short[firm].argmax())
            yield (
                f"Subcontractor {network.names[firm]} cannot serve its own orders: {format_number(ordered[firm, day])} "
                f"units are due by day {day}, and its stock and max rate give {format_number(possible[firm, day])}."
            )

    def notes(self) -> Iterator[str]:
        """Tell the user of data that is not used.

        Yields:
            A sentence on outsourcers that have a quote.
        """
        network = self.network
        if names := network.names[network.outsourcer & ~np.isnan(network.given_quote)].tolist():
            yield f"Only subcontractors quote, so the quote of {format_names(names)} is not used."

    def _level_faults(self) -> Iterator[Fault]:
        names, levels = self.tables["firms"]["firm"], self.tables["levels"]
        highest = np.zeros(len(names))
        owner = positions(names, levels["firm"])
        np.maximum.at(highest, owner, levels["up_to"])
        for firm in np.flatnonzero(highest < 1 - TOLERANCE).tolist():
            if not highest[firm]:
                yield self.fault("firms", firm, "firm", f"firm {names[firm]} has no levels; give it one with up_to 1")
                continue
            row = int(np.flatnonzero((owner == firm) & (levels["up_to"] == highest[firm]))[0])
            message = f"the levels of firm {names[firm]} end at {highest[firm]:g}; the last must reach 1 (its max rate)"
            yield self.fault("levels", row, "up_to", message)

    def _size_faults(self) -> Iterator[Fault]:
        names, due_days = self.tables["firms"]["firm"], self.tables["orders"]["due_day"]
        if not len(due_days):
            yield self.fault("orders", None, "", "there are no orders, so there are no days to plan")
            return
        levels = int(np.bincount(positions(names, self.tables["levels"]["firm"])).max())
        if len(names) * int(due_days.max()) * levels > MOST_CELLS:
            size = f"{len(names):,} firms × {due_days.max():,} days × {levels:,} levels"
            message = f"{size} is over the limit of {MOST_CELLS:,}; plan a shorter horizon, or count in weeks"
            yield self.fault("orders", int(due_days.argmax()), "due_day", message)
            return
        sellers = int((~self.network.outsourcer).sum())
        orders = int(self.network.due[self.network.outsourcer].sum())
        if sellers * orders > MOST_CELLS:
            size = f"{sellers:,} subcontractors × {orders:,} outsourcers' due days"
            yield self.fault("orders", None, "", f"{size} is over the limit of {MOST_CELLS:,}; split the network")

    def _price_faults(self) -> Iterator[Fault]:
        network, reference = self.network, self.reference
        for firm in np.flatnonzero(~np.isfinite(reference.profit)).tolist():
            name = network.names[firm]
            if not np.isfinite(reference.operations.cost[firm]):
                yield self.fault("firms", firm, "shape", f"the repair costs of firm {name} are too large to compute")
                continue
            reason = "its initial stock covers its orders" if network.demand[firm].any() else "it has no orders"
            yield self.fault("firms", firm, "price", f"firm {name} needs a price: {reason}, so none can be derived")
