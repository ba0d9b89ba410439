"""The default solver. docs/solvers/local-search.md describes the method."""

from __future__ import annotations

from dataclasses import dataclass

from makebuy import Context, Solver, option
from makebuy_shop.problem import ShopProblem


@dataclass(frozen=True)
class LocalSearch(Solver[ShopProblem]):
    """Simulated annealing with ruin and recreate, a Lagrangian bound, and branch and bound on small shops."""

    name = "local-search"
    models = ("shop",)
    repairs_start = True

    iterations: int | None = option(
        None, "Rounds of about 2 ms for each of two sets of chains, in place of the clock.", minimum=1
    )

    def solve(self, problem: ShopProblem, context: Context) -> None:
        """Dispatch, then solve one machine exactly or else bound, search and try to prove."""
        from makebuy_shop.schedules.incumbent import Incumbent
        from makebuy_shop.schedules.packing import PackedShop
        from makebuy_shop.solvers.annealing.search import search
        from makebuy_shop.solvers.exact.single_machine import is_single_machine, solve_single_machine

        incumbent = Incumbent(PackedShop(problem.shop), context)
        incumbent.bound(float(incumbent.packed.jobs["least_cost"].sum()))
        if context.should_stop():
            incumbent.conclude()
        elif is_single_machine(incumbent.packed):
            solve_single_machine(incumbent, context)
        else:
            search(incumbent, context, self.iterations)
