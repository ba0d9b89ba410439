"""What would change a result."""

from __future__ import annotations

import math

from makebuy._interfaces.problem import Problem
from makebuy._interfaces.result import Result
from makebuy._interfaces.summary import Summary
from makebuy._schema.errors import InputError
from makebuy._solving.solve import DEFAULT_SECONDS, solve


def explain(problem: Problem, result: Result | None = None, *, time_limit: float | None = 60.0) -> Summary:
    """Say what would change a plan: the model's break-even prices, marginal costs or trade-offs.

    Args:
        problem: The instance.
        result: Its solution. Without one it is solved first, which may take the time limit again, up to 10 seconds.
        time_limit: Seconds for the explanation, or None for no limit.

    Returns:
        A headline, and sections with tables.

    Raises:
        InputError: The result is of another instance.
    """
    seconds = math.inf if time_limit is None else time_limit
    result = result or solve(problem, time_limit=min(seconds, DEFAULT_SECONDS))
    if result.instance_hash != problem.digest:
        raise InputError("the result is not of this instance")
    if not result.plan:
        return Summary(" ".join(["There is no plan to explain.", *result.notes]))
    model = problem.model
    if model.explain is not None:
        return model.explain(problem, result, seconds)
    sections = model.summary(problem, result).sections if model.summary else ()
    return Summary(f"The model {model.name} has no break-even figures; `makebuy sweep` tries other values.", sections)
