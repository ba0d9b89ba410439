"""What a solver is given, and where it hands in what it finds."""

from __future__ import annotations

import time
from abc import ABC, abstractmethod
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy._interfaces.evaluator import Evaluator
from makebuy._schema.table import Columns, Plan, PlanLike
from makebuy.numerics import TOLERANCE


class Context(ABC):
    """A solver's view of one solve: its limits, and the place to hand in plans and bounds.

    ``makebuy.solve`` makes it. Its methods may be called from any thread.
    """

    evaluator: Evaluator[Any]
    """For its ``encoding``, and for trying out plans. A noisy model's is seeded apart from the one that judges."""
    seed: int
    """The user's seed."""
    threads: int
    """The most threads that the solver may keep busy."""
    deadline: float
    """When to stop, by ``time.monotonic()``; infinite without a time limit."""
    gap: float
    """The relative gap at which the user is content. The context asks for a stop when it is reached."""
    start: Plan | None
    """The user's starting plan, if it is valid. It already counts as offered."""
    outdated_start: Plan | None = None
    """The user's starting plan, if it breaks a rule and the solver ``repairs_start``. It may name jobs now gone."""
    stop_flag: NDArray[np.uint8]
    """One byte that turns 1 when the solver should stop, for kernels to poll without the GIL."""

    @cached_property
    def rng(self) -> np.random.Generator:
        """The only source of randomness a solver may use, besides streams seeded from it or from ``seed``."""
        return np.random.default_rng(self.seed)

    @property
    @abstractmethod
    def objective(self) -> float | None:
        """The objective of the best plan offered so far; None before the first."""

    def remaining(self) -> float:
        """Tell how long the solver may still run.

        Returns:
            Seconds: 0 once the solver should stop, and infinite without a time limit.
        """
        if self.should_stop():
            return 0.0
        return max(0.0, self.deadline - time.monotonic())

    @abstractmethod
    def should_stop(self) -> bool:
        """Tell whether the solver should return now.

        Returns:
            True at the deadline, on cancellation, and once plan and bound are within ``gap``.
        """

    @abstractmethod
    def offer(self, plan: PlanLike, *, tentative: bool = False) -> float | None:
        """Hand in a plan. It is evaluated now, and kept if it is the best so far.

        For a noisy model the plan is only recorded: the last one offered is judged when the solver has ended.

        Args:
            plan: Its tables by name. Columns with a default may be left out.
            tentative: Whether the plan may break a rule, and is then dropped without an error.

        Returns:
            The plan's objective; None if it was dropped, and for a noisy model.

        Raises:
            SolverError: The plan is malformed, breaks a rule, or is better than the bound that was handed in.
        """

    @abstractmethod
    def bound(self, value: float, *, tolerance: float = TOLERANCE) -> None:
        """Hand in a proven limit that no plan can beat. The tightest is kept.

        Args:
            value: A lower bound on a cost, or an upper bound on a profit. An infinite one is ignored.
            tolerance: The relative error of the arithmetic behind it, of which at most 1e-7 counts. A plan that
                close to the bound is optimal.

        Raises:
            SolverError: The value is NaN, or a known plan is better than it.
        """

    @abstractmethod
    def infeasible(self, reason: str) -> None:
        """Report a proof that no plan exists.

        Args:
            reason: A sentence that tells the user why.
        """

    @abstractmethod
    def note(self, text: str) -> None:
        """Add a remark to the result's ``notes``, unless it is there already.

        Args:
            text: A sentence for the user.
        """

    @abstractmethod
    def detail(self, name: str, columns: Columns) -> None:
        """Add a table to the result's ``details``, or replace the one of that name.

        Args:
            name: The table's name.
            columns: A Table, or its columns by name.
        """

    @abstractmethod
    def _record_time_limit_reached(self) -> None:
        """Record that the time limit ended the search, for the MIP runner, which stops a back end a little early."""
