"""An order book as solvers see it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy import PlanLike
from makebuy.numerics import Floats, Indices, Mask
from makebuy.scheduling import running_total

__all__ = ["OrderBook"]


@dataclass(frozen=True, eq=False)
class OrderBook:
    """The jobs, each with the cost of its three outcomes. Every array is by job.

    The weight or the penalties, the pins, the calendar and all delivery times are worked in. A set of jobs can be made
    on time if, run back to back in the order ``by_due_date``, each ends by its ``latest_finish``. The objective is the
    sum of each job's cost. An outcome that a pin forbids costs infinity.

    Attributes:
        names: The jobs' names.
        times: Their processing times.
        latest_finish: When each must leave the machine to be on time. Decimals have room for rounding, so compare with
            a plain ≤.
        on_time_cost: The cost if it is made, and on time.
        late_cost: The cost if it is made, and late.
        bought_cost: The cost if it is bought, with its lateness if it then arrives late.
        by_due_date: The jobs' positions, earliest ``latest_finish`` first.
    """

    names: NDArray[Any]
    times: Floats
    latest_finish: Floats
    on_time_cost: Floats
    late_cost: Floats
    bought_cost: Floats
    by_due_date: Indices

    def __post_init__(self) -> None:
        for array in vars(self).values():
            array.flags.writeable = False

    def plan(self, on_time: Mask) -> PlanLike:
        """Write a plan to offer.

        Args:
            on_time: For each job, whether it is made on time.

        Returns:
            The plan that makes those jobs first. Each other job is made after them or bought, whichever costs less.
        """
        on_time = np.asarray(on_time, bool)
        late = ~on_time & (self.late_cost < self.bought_cost)
        order = self.by_due_date
        sequence = np.concatenate([order[on_time[order]], order[late[order]]])
        start = np.full(len(self.names), np.nan)
        start[sequence] = running_total(np.append(0.0, self.times[sequence]))[:-1]
        return {"jobs": {"job": self.names, "source": np.where(on_time | late, "make", "buy"), "start": start}}
