"""An independent check on tiny shops."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from makebuy import Context, Solver, option
from makebuy_shop.problem import ShopProblem

if TYPE_CHECKING:
    from makebuy.mip import Program

LARGEST_BIG_M = 1e5
"""A back end takes 0.999999 for 1. Times a larger number than this, that could hide a whole unit of time."""
BACK_END_TOLERANCE = 1e-7


@dataclass(frozen=True)
class Mip(Solver[ShopProblem]):
    """A disjunctive mixed-integer program, with every feature of the model. It is for tiny shops."""

    name = "mip"
    models = ("shop",)
    repairs_start = True

    backend: str = option("highs", "The MIP solver.", choices=("cbc", "highs"))
    nodes: int | None = option(None, "The most branch-and-bound nodes.", minimum=1)

    def solve(self, problem: ShopProblem, context: Context) -> None:
        """Offer the plan of ``dispatch``, then the program's."""
        from makebuy.mip import solve
        from makebuy_shop.schedules.incumbent import Incumbent
        from makebuy_shop.schedules.packing import PackedShop
        from makebuy_shop.schedules.solutions import schedule_of
        from makebuy_shop.solvers.disjunctive.program import DisjunctiveProgram

        incumbent = Incumbent(PackedShop(problem.shop), context)
        incumbent.bound(0.0)
        if context.should_stop():
            return
        stated = DisjunctiveProgram(incumbent.packed, incumbent.cost)
        outcome = solve(stated.program, context, backend=self.backend, nodes=self.nodes)
        if outcome.values is not None:
            incumbent.consider(schedule_of(incumbent.packed, stated.solution(outcome.values)))
        incumbent.conclude()
        if stated.big_m > LARGEST_BIG_M:
            context.note("The times have too many digits for a MIP's tolerances, so its bound is not used.")
        elif outcome.bound is not None and outcome.status != "infeasible":
            incumbent.bound(outcome.bound, BACK_END_TOLERANCE)
        # CBC's preprocessing has called feasible programs infeasible, so only HiGHS is believed.
        elif outcome.status == "infeasible" and self.backend == "highs" and incumbent.cost == math.inf:
            context.infeasible("The mixed-integer program has no solution.")


def disjunctive(problem: ShopProblem) -> Program:
    """Return the program for export, with the windows that the cost of ``dispatch``'s plan gives."""
    from makebuy.mip import Program
    from makebuy_shop.schedules.dispatching import dispatch_by_due_date
    from makebuy_shop.schedules.packing import PackedShop
    from makebuy_shop.solvers.disjunctive.program import DisjunctiveProgram

    if not problem.shop.jobs:
        return Program()
    packed = PackedShop(problem.shop)
    dispatched = dispatch_by_due_date(packed)
    return DisjunctiveProgram(packed, dispatched.cost if dispatched.valid else math.inf).program
