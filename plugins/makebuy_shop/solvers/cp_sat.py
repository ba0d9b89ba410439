"""The general solver that people use today, and the peer in benchmarks."""

from __future__ import annotations

from dataclasses import dataclass
from importlib.util import find_spec

from makebuy import Context, InputError, Solver, option
from makebuy_shop.problem import ShopProblem


@dataclass(frozen=True)
class CpSat(Solver[ShopProblem]):
    """OR-Tools CP-SAT with optional intervals, exact on small shops. It needs the extra ``cp-sat``."""

    name = "cp-sat"
    models = ("shop",)
    repairs_start = True

    workers: int | None = option(None, "CP-SAT's workers; by default one for each thread.", minimum=1)
    nodes: int | None = option(None, "The most conflicts. One worker then searches, so that runs repeat.", minimum=1)

    def solve(self, problem: ShopProblem, context: Context) -> None:
        """Offer the plan of ``dispatch``, which is also CP-SAT's hint, and then CP-SAT's plans.

        Raises:
            InputError: OR-Tools is not installed, or the shop is too large for its model.
        """
        if find_spec("ortools") is None:
            raise InputError('the solver cp-sat needs OR-Tools; in a clone of makebuy, run: pip install ".[cp-sat]"')
        from makebuy_shop.schedules.incumbent import Incumbent
        from makebuy_shop.schedules.packing import PackedShop

        incumbent = Incumbent(PackedShop(problem.shop), context)
        incumbent.bound(0.0)
        if not context.should_stop():
            from makebuy_shop.solvers.disjunctive.cp_search import run_cp_sat

            workers = 1 if self.nodes else self.workers or context.threads
            run_cp_sat(incumbent, context, workers=workers, conflicts=self.nodes)
        incumbent.conclude()
