"""What every solver does first."""

from makebuy import Context
from makebuy_batches.horizon import Horizon
from makebuy_batches.problem import BatchesProblem


def open_horizon(problem: BatchesProblem, context: Context) -> Horizon | None:
    """Offer the plan that buys everything. None if that is proven best, because no batch could pay for itself."""
    horizon = Horizon(problem)
    context.offer(horizon.plan(horizon.empty_calendar()))
    if not horizon.settled:
        return horizon
    context.bound(horizon.buying_cost())
    return None
