"""What would make a plan cheaper: more capacity at the bottlenecks, and quotes for the right jobs."""

from makebuy import Result, Summary
from makebuy_shop.problem import ShopProblem


def explain(problem: ShopProblem, result: Result, time_limit: float) -> Summary:
    """Return the bottleneck machines and days, the worth of one more machine or shift, and the quotes to get."""
    from makebuy_shop.report.explanation import Explanation

    if not problem.shop.jobs:
        return Summary("There is no open work to explain.")
    return Explanation(problem, result, time_limit).summary()
