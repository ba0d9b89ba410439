"""The default solver. docs/solvers/lagrangian-search.md describes it."""

import math
from dataclasses import dataclass

from makebuy import Context, OfferThrottle, Solver, option
from makebuy_batches.calendars import calendar_of, plan_of
from makebuy_batches.presolve import presolve
from makebuy_batches.problem import BatchesProblem
from makebuy_batches.solvers.lagrangian.clocks import Clock, WallClock, WorkClock

# The work that is done without any limit: about half a minute's.
DEFAULT_ROUNDS = 3000
# The last offer may end this many seconds after the deadline, which is well within what the solve path waits for.
LATE_OFFER_SECONDS = 0.2


@dataclass(frozen=True)
class LagrangianSearch(Solver[BatchesProblem]):
    """Lagrangian relaxation, and a large neighbourhood search that it guides. It finishes small instances exactly."""

    name = "lagrangian-search"
    models = ("batches",)
    supported_features = "all"
    iterations: int | None = option(
        None, "Work to do, in rounds of about 10 ms. By default it plans to use the time limit.", minimum=1
    )

    def solve(self, problem: BatchesProblem, context: Context) -> None:
        """Run the stages, and pass on their plans and bounds."""
        from makebuy_batches.solvers.lagrangian.stages import Stages

        horizon = presolve(problem, context)
        if horizon is None or context.should_stop():
            return
        clock = self._clock(context)
        stages = Stages(horizon, clock, context.rng, context.stop_flag, context.threads)
        start = None if context.start is None else calendar_of(horizon, context.start)
        throttle = OfferThrottle()
        offered_cost = math.inf
        for best in stages.run(start):
            if best.cost < offered_cost and throttle.ready():
                offered_cost = best.cost
                with throttle.offering():
                    context.offer(plan_of(horizon, best.calendar))
                # A large plan takes long to evaluate, so time is kept for the last offer, twice over.
                clock.end_by(context.deadline - 2 * throttle.seconds + LATE_OFFER_SECONDS)
            context.bound(horizon.fixed_cost + best.bound)
        if best.cost < offered_cost:
            context.offer(plan_of(horizon, best.calendar))
        # If the time ran out since the context was last asked, this lets it record that as the reason for ending.
        context.should_stop()

    def _clock(self, context: Context) -> Clock:
        if self.iterations is None and math.isfinite(context.deadline):
            return WallClock(context.deadline)
        return WorkClock(self.iterations or DEFAULT_ROUNDS)
