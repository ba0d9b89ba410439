"""Attempts to prove a small shop's optimum by branch and bound."""

from __future__ import annotations

import math

import numpy as np

from makebuy import Context
from makebuy.numerics import TOLERANCE
from makebuy_ext.shop.branching import BranchAndBound
from makebuy_ext.shop.relaxation import Relaxation
from makebuy_shop.schedules.cost_unit import BOUND_ERROR, MOST_UNITS
from makebuy_shop.schedules.incumbent import Incumbent
from makebuy_shop.schedules.packing import PackedShop
from makebuy_shop.schedules.solutions import Solution
from makebuy_shop.solvers.lagrangian.subgradient import Duals

MOST_STEPS = 80
"""Beyond this many steps an exhaustive search is hopeless, and the time is better spent on annealing."""
MOST_STEPS_WITH_CHANGEOVERS = 40
"""The bound leaves changeovers out, and the tree is wider with them."""


def is_within_reach(packed: PackedShop) -> bool:
    """Return whether a shop is small enough for a proof to be worth a try."""
    return len(packed.steps) <= (MOST_STEPS_WITH_CHANGEOVERS if len(packed.changeovers) else MOST_STEPS)


class Prover:
    """Searches the whole tree for a plan that beats the incumbent. Each attempt begins at the root."""

    def __init__(self, incumbent: Incumbent, duals: Duals, context: Context) -> None:
        packed = incumbent.packed
        self._incumbent = incumbent
        self._context = context
        # In the tree a job may be bound to be made, so its subproblem must reach beyond where buying is better.
        relaxation = Relaxation(packed.data, duals.edges, np.ascontiguousarray(packed.jobs["deadline"]))
        relaxation.set_multipliers(duals.multipliers, 0.0)
        self._tree = BranchAndBound(relaxation)

    def attempt(self, nodes: int) -> bool:
        """Return whether this many nodes sufficed to prove the optimum, or that there is no plan."""
        incumbent = self._incumbent
        exhausted = self._tree.search(incumbent.cost, self._least_gain(), nodes, self._context.stop_flag)
        incumbent.keep(Solution(*self._tree.best()), self._tree.best_cost)
        if exhausted and incumbent.cost == math.inf:
            self._context.infeasible("Every way to schedule the jobs was tried, and none keeps all the rules.")
        elif exhausted:
            incumbent.offer()
            incumbent.bound(incumbent.cost)
        return exhausted

    def _least_gain(self) -> float:
        """Return by how much a better plan would have to be better."""
        cost, unit = self._incumbent.cost, self._incumbent.cost_unit
        if cost == math.inf:
            return 0.0
        return unit * (1 - BOUND_ERROR) if cost < MOST_UNITS * unit else 0.1 * TOLERANCE * cost
