"""First plans, as repairs of the Lagrangian relaxation: its purchases, and its jobs in the order in which they end."""

from __future__ import annotations

from collections.abc import Callable, Iterator

import numpy as np
from numpy.typing import NDArray

from makebuy_ext.shop.annealing import Annealer
from makebuy_ext.shop.dispatching import Dispatcher
from makebuy_shop.schedules.packing import NONE, PackedShop
from makebuy_shop.schedules.solutions import Solution
from makebuy_shop.solvers.annealing.guidance import Guidance

DOUBTFUL_MARGIN = 0.1
"""In one of the two orders, jobs whose making saves less than this share come last, the most doubtful at the end."""
PRICE_WEIGHTS = (0.6, 1.0)
"""How much of the multipliers' price the jobs pay for their machine time. Which is better varies from shop to shop."""
MOST_FAMILIES = 6
"""With up to this many families, there is a first plan that begins with each."""


def first_plans(
    packed: PackedShop, guidance: Guidance, annealer: Annealer, interrupted: Callable[[], bool]
) -> Iterator[tuple[Solution, float]]:
    """Yield plans with their penalised costs until interrupted, the quickest to build first."""
    schedule = annealer.schedule
    buy = (guidance.margins < 0).view(np.uint8)
    doubt = -guidance.margins.clip(max=DOUBTFUL_MARGIN).round(2)
    sure_jobs_first = np.lexsort((guidance.finishes, doubt)).astype(np.int32)
    by_finish = np.argsort(guidance.finishes, kind="stable").astype(np.int32)

    any_mode = np.full(len(packed.steps), NONE, np.int32)
    Dispatcher(schedule).dispatch(sure_jobs_first, buy, any_mode)
    yield Solution(*schedule.solution()), schedule.penalised
    for order in _orders_by_family(packed):
        Dispatcher(schedule).dispatch(order, np.zeros_like(buy), any_mode)
        yield Solution(*schedule.solution()), schedule.penalised
    for price_weight in PRICE_WEIGHTS:
        for order in (sure_jobs_first, by_finish):
            if not annealer.construct(order, buy, price_weight, interrupted):
                return
            yield Solution(*schedule.solution()), schedule.penalised


def _orders_by_family(packed: PackedShop) -> Iterator[NDArray[np.int32]]:
    """Yield orders by due date that keep each family together, if there are few families.

    One job alone may not pay for a changeover that its whole family would. Jobs that are inserted one at a time are
    then all bought, and no move brings them back.
    """
    first_modes = packed.modes[packed.steps["first_mode"][packed.jobs["first_step"]]]
    kinds, family = np.unique(first_modes[["machine", "family"]], return_inverse=True)
    if not len(packed.changeovers) or len(kinds) > MOST_FAMILIES:
        return
    due = np.minimum(packed.jobs["due"], packed.jobs["deadline"]).astype(np.float64)
    mean_due = np.bincount(family, due) / np.bincount(family)
    for first in range(len(kinds)):
        yield np.lexsort((due, family, mean_due[family], family != first)).astype(np.int32)
