"""What every solver does first."""

from makebuy import Context
from makebuy_batches.calendars import plan_of
from makebuy_batches.horizon import Horizon
from makebuy_batches.problem import BatchesProblem


def presolve(problem: BatchesProblem, context: Context) -> Horizon | None:
    """Offer the plan that buys everything, and prove it best if no batch could pay for itself.

    Returns:
        The arrays to search on, or None if the instance is already solved.
    """
    horizon = Horizon(problem)
    context.offer(plan_of(horizon, horizon.empty_calendar()))
    if horizon.buying_is_optimal:
        context.bound(horizon.buying_cost())
        return None
    return horizon
