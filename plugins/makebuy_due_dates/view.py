"""An order book as solvers see it."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy import PlanLike
from makebuy.numerics import Floats, Indices, Mask

__all__ = ["OrderBook"]


@dataclass(frozen=True, eq=False)
class OrderBook:
    """The jobs, with the calendar and ``project_deadline`` worked into their times. Every array is by job.

    A set of jobs can be made if it respects the pins and, run back to back in the order ``by_due_date``, each ends by
    its ``latest_finish``. The objective is the total price of the others.

    Attributes:
        names: The jobs' names.
        times: Their processing times.
        latest_finish: Their due dates as times from 0. Decimals have room for rounding, so compare with a plain ≤.
        prices: What each costs if it is bought.
        must_make: The jobs that are pinned to make, or have no price. They fit together, or no solver is called.
        must_buy: The jobs that are pinned to buy.
        by_due_date: The jobs' positions, earliest due date first.
    """

    names: NDArray[Any]
    times: Floats
    latest_finish: Floats
    prices: Floats
    must_make: Mask
    must_buy: Mask
    by_due_date: Indices

    def __post_init__(self) -> None:
        for array in vars(self).values():
            array.flags.writeable = False

    def plan(self, made: Mask) -> PlanLike:
        """Write a plan to offer.

        Args:
            made: For each job, whether it is made.

        Returns:
            The plan that makes those jobs in due-date order, and buys the rest.
        """
        return {"jobs": {"job": self.names, "source": np.where(made, "make", "buy")}}
