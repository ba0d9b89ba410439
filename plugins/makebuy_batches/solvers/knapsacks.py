"""The paper's section 3: suppliers chosen by a knapsack a period, then quantities by [LP]."""

from typing import NamedTuple

import numpy as np

from makebuy import Context, InputError
from makebuy_batches.horizon import Calendar, Floats, Horizon

FIRST_ROOM, MOST_ROOM = 2**16, 2**24


class Solution(NamedTuple):
    cost: float
    outsourcing: Floats
    """What is spent on buying, by start period."""
    calendar: Calendar


def profitability(horizon: Horizon) -> Floats:
    """The paper's V: units for money in a full batch, at the supplier's mean unit cost. 0 if it can make nothing."""
    able = np.isfinite(horizon.unit_cost[:, 1:])
    mean_cost = np.where(able, horizon.unit_cost[:, 1:], 0).sum(axis=1) / np.maximum(able.sum(axis=1), 1)
    usable = able.any(axis=1) & (horizon.capacity > 0)
    unit_cost = mean_cost + horizon.setup_cost / np.where(usable, horizon.capacity, 1)
    return np.where(usable, 1 / np.maximum(unit_cost, 1e-9 * (unit_cost.max(initial=0) or 1)), 0.0)


class Knapsacks:
    """The two procedures, with one thread's working memory."""

    def __init__(self, horizon: Horizon, context: Context) -> None:
        from makebuy_ext.batches.knapsack import Selection

        self._grid, self._stop = horizon.grid, context.stop_flag
        self._available = np.ascontiguousarray(horizon.available[:, :, -1]).view(np.uint8)
        self._room = FIRST_ROOM
        self._selection = Selection(self._grid, self._room)

    def two_step(self, value: Floats, first: int = 0) -> Solution:
        """Section 3.1, solving the periods from ``first`` on and then those before it."""
        from makebuy_ext.batches.knapsack import Selection
        from makebuy_ext.batches.transport import calendar_cost

        while (calendar := self._selection.select(value, self._available, first, self._stop)) is None:
            if self._room >= MOST_ROOM:
                raise InputError("the paper's knapsacks are too large for memory here; use lagrangian-search")
            self._room *= 4
            self._selection = Selection(self._grid, self._room)
        return Solution(*calendar_cost(self._grid, calendar), calendar)

    def iterate(self, value: Floats, patience: int) -> Solution:
        """Procedure 1: begin again from the period that buys the most, until ``patience`` tries in a row fail."""
        best = self.two_step(value)
        # Beginning from a period always gives the same solution, so none is tried twice.
        untried = np.arange(len(best.outsourcing)) > 0
        failures = 0
        while failures < patience and untried.any() and not self._stop[0]:
            first = int(np.argmax(np.where(untried, best.outsourcing, -1)))
            untried[first] = False
            solution = self.two_step(value, first)
            best, failures = (solution, 0) if solution.cost < best.cost else (best, failures + 1)
        return best
