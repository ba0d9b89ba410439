"""The model as a mixed-integer program."""

from dataclasses import dataclass

from makebuy import Context, Solver, option
from makebuy_batches.problem import BatchesProblem
from makebuy_batches.solvers.opening import open_horizon

# The back ends' own tolerances let a bound pass a true cost by about this much.
BACK_END_ERROR = 1e-6


@dataclass(frozen=True)
class Mip(Solver[BatchesProblem]):
    """A mixed-integer program: the tight pattern formulation, or the paper's [P]."""

    name = "mip"
    models = ("batches",)
    formulation: str = option("pattern", "Which program to solve.", choices=("pattern", "published"))
    backend: str = option("highs", "The MIP solver.", choices=("cbc", "highs"))
    relax: bool = option(False, "Solve only the LP relaxation, for its bound.")
    nodes: int | None = option(None, "The most branch-and-bound nodes.", minimum=1)

    def solve(self, problem: BatchesProblem, context: Context) -> None:
        from makebuy import mip
        from makebuy_batches.solvers.formulations import Pattern, Published

        horizon = open_horizon(problem, context)
        if horizon is None or context.should_stop():
            return
        model = Pattern(horizon) if self.formulation == "pattern" else Published(horizon)
        start = None if context.start is None or self.relax else model.values(horizon.calendar_of(context.start))
        outcome = mip.solve(
            model.program, context, backend=self.backend, relax=self.relax, start=start, nodes=self.nodes
        )
        if outcome.values is not None and not self.relax:
            # Quantities are worked out again from the calendar, free of the back end's rounding.
            context.offer(horizon.plan(model.calendar(outcome.values)), tentative=True)
        if outcome.bound is not None and context.objective is not None:
            rounding = context.objective < outcome.bound <= context.objective * (1 + BACK_END_ERROR)
            context.bound(context.objective if rounding else outcome.bound, tolerance=1e-7)
