"""The model as a mixed-integer program."""

from dataclasses import dataclass

from makebuy import Context, Solver, option
from makebuy_batches.calendars import calendar_of, plan_of
from makebuy_batches.presolve import presolve
from makebuy_batches.problem import BatchesProblem

# The back ends' own tolerances let a bound pass a true cost by about this share.
BACK_END_ERROR = 1e-6
# A plan within this share of a back end's bound is optimal.
BOUND_TOLERANCE = 1e-7


@dataclass(frozen=True)
class Mip(Solver[BatchesProblem]):
    """A mixed-integer program: the tight pattern formulation, or the paper's [P]."""

    name = "mip"
    models = ("batches",)
    supported_features = "all"
    formulation: str = option("pattern", "Which program to solve.", choices=("pattern", "published"))
    backend: str = option("highs", "The MIP solver.", choices=("cbc", "highs"))
    relax: bool = option(False, "Solve only the LP relaxation, for its bound.")
    nodes: int | None = option(None, "The most branch-and-bound nodes.", minimum=1)

    def solve(self, problem: BatchesProblem, context: Context) -> None:
        """Solve the program, and pass on its plan and its bound."""
        from makebuy import mip
        from makebuy_batches.solvers.formulations import FORMULATIONS

        horizon = presolve(problem, context)
        if horizon is None or context.should_stop():
            return
        formulation = FORMULATIONS[self.formulation](horizon)
        start = None
        if context.start is not None and not self.relax:
            start = formulation.values_of(calendar_of(horizon, context.start))
        outcome = mip.solve(
            formulation.program, context, backend=self.backend, relax=self.relax, start=start, nodes=self.nodes
        )
        if outcome.values is not None and not self.relax:
            # Quantities are worked out again from the calendar, free of the back end's rounding.
            calendar = formulation.calendar_of(outcome.values)
            context.offer(plan_of(horizon, calendar), tentative=True)
        if outcome.bound is not None and context.objective is not None:
            above_by_rounding = context.objective < outcome.bound <= context.objective * (1 + BACK_END_ERROR)
            bound = context.objective if above_by_rounding else outcome.bound
            context.bound(bound, tolerance=BOUND_TOLERANCE)
