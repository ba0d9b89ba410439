"""The default solver."""

import math
import time
from dataclasses import dataclass

from makebuy import Context, Solver, option
from makebuy_batches.problem import BatchesProblem
from makebuy_batches.solvers.lagrangian.clocks import Clock, WorkClock
from makebuy_batches.solvers.opening import open_horizon

ROUNDS_WITHOUT_LIMIT = 3000
# A large plan takes long to evaluate. Offers get this share of the time, and the last may end this many seconds late.
OFFERING_SHARE, LATE_OFFER = 0.05, 0.2


@dataclass(frozen=True)
class LagrangianSearch(Solver[BatchesProblem]):
    """A Lagrangian bound, and a search guided by its prices. It finishes small instances exactly."""

    name = "lagrangian-search"
    models = ("batches",)
    iterations: int | None = option(
        None, "Work to do, in rounds of about 10 ms. By default it plans to use the time limit.", minimum=1
    )

    def solve(self, problem: BatchesProblem, context: Context) -> None:
        from makebuy_batches.solvers.lagrangian.run import Run

        horizon = open_horizon(problem, context)
        if horizon is None or context.should_stop():
            return
        timed = self.iterations is None and math.isfinite(context.deadline)
        clock = Clock(context.deadline) if timed else WorkClock(self.iterations or ROUNDS_WITHOUT_LIMIT)
        run = Run(horizon, clock, context.rng, context.stop_flag, context.threads)
        offered, next_offer = math.inf, 0.0
        for finding in run.findings(None if context.start is None else horizon.calendar_of(context.start)):
            if finding.cost < offered and (began := time.monotonic()) >= next_offer:
                offered = finding.cost
                context.offer(horizon.plan(finding.calendar))
                if timed:
                    taken = time.monotonic() - began
                    next_offer = began + taken / OFFERING_SHARE
                    clock.deadline = min(clock.deadline, context.deadline - 2 * taken + LATE_OFFER)
            context.bound(horizon.fixed_cost + finding.bound)
        if finding.cost < offered:
            context.offer(horizon.plan(finding.calendar))
        # The time may run out between two looks at the context, which has yet to hear why the solver ended.
        context.should_stop()
