"""What a solver is given, and where it hands in what it finds."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy._interfaces.evaluator import Evaluation, Evaluator
from makebuy._interfaces.result import Progress, Stop, relative_gap
from makebuy._schema.conforming import conform_plan
from makebuy._schema.errors import InputError, SolverError
from makebuy._schema.table import Columns, Plan, PlanLike, Table, as_table
from makebuy.numerics import TOLERANCE

# The most that a bound may pass the plan, as an LP solver's rounding; less if the solver declared it more exact.
BOUND_SLACK = 1e-7


class Abandoned(BaseException):
    """Ends a solver that calls in after its solve has been answered without it."""


class Context:
    """One solve's limits and findings. Made by ``makebuy.solve``; its methods may be called from any thread."""

    evaluator: Evaluator[Any]
    """For its ``encoding``, and for trying out plans. A noisy model's is seeded apart from the one that judges."""
    seed: int
    threads: int
    deadline: float
    """When to stop, by ``time.monotonic()``; infinite without a time limit."""
    gap: float
    """The relative gap at which the user is content. The context asks for a stop when it is reached."""
    start: Plan | None
    """The user's starting plan, if it is valid. It already counts as offered."""
    stop_flag: NDArray[np.uint8]
    """One byte that turns 1 when the solver should stop, for kernels to poll without the GIL."""

    def __init__(
        self,
        evaluator: Evaluator[Any],
        *,
        solver: str,
        time_limit: float,
        gap: float,
        seed: int,
        observe: Callable[[Progress], None],
    ) -> None:
        self._began = time.monotonic()
        self.evaluator = evaluator
        self.seed = seed
        self.threads = evaluator.threads
        self.deadline = self._began + time_limit
        self.gap = gap
        self.start = None
        self.stop_flag = np.zeros(1, np.uint8)

        self._solver = solver
        self._observe = observe
        self._model = evaluator.problem.model
        self._sign = 1.0 if self._model.sense == "min" else -1.0
        self._lock = threading.RLock()
        self._closed = False
        self._stopped: Stop = "finished"
        self._plan: Plan | None = None
        self._evaluation: Evaluation | None = None
        self._bound: float | None = None
        self._tolerance = 0.0
        self._infeasible = False
        self._notes: list[str] = []
        self._details: dict[str, Table] = {}
        self._history: list[Progress] = []

    @cached_property
    def rng(self) -> np.random.Generator:
        """The only source of randomness a solver may use, besides streams seeded from it or from ``seed``."""
        return np.random.default_rng(self.seed)

    @property
    def objective(self) -> float | None:
        """The best offered plan's objective so far."""
        return None if self._evaluation is None else self._evaluation.objective

    def remaining(self) -> float:
        """Seconds left: 0 once the solver should stop, infinite without a time limit."""
        return 0.0 if self.should_stop() else max(0.0, self.deadline - time.monotonic())

    def should_stop(self) -> bool:
        """True at the deadline, on cancellation, and once plan and bound are within ``gap``."""
        if self._closed:
            raise Abandoned
        if time.monotonic() >= self.deadline:
            self._stop("time-limit")
        return bool(self.stop_flag[0])

    def offer(self, plan: PlanLike, *, tentative: bool = False) -> float | None:
        """Hand in a plan, and get its objective back. It is evaluated now and kept if it is the best so far.

        A plan that breaks a rule is an error, unless ``tentative``: then it is dropped, and the answer is None.
        For a noisy model the plan is only recorded: the last one offered is judged when the solver has ended.
        """
        try:
            tables = conform_plan(self._model.plan, plan)
        except InputError as error:
            raise SolverError(f"solver {self._solver!r} offered a malformed plan: {error}") from error
        if self._model.noisy:
            with self._open():
                self._plan = tables
            return None
        evaluation = self.evaluator.judge(tables)
        if evaluation.feasible:
            self._keep(tables, evaluation)
            return evaluation.objective
        if tentative:
            return None
        broken = "; ".join(evaluation.violations[:3])
        raise SolverError(f"solver {self._solver!r} offered a plan that breaks a rule: {broken}")

    def bound(self, value: float, *, tolerance: float = TOLERANCE) -> None:
        """Hand in a proven limit that no plan can beat. The tightest is kept.

        ``tolerance`` is the relative error of the arithmetic behind it: a plan that close to it is optimal.
        """
        if math.isnan(value):
            raise SolverError(f"solver {self._solver!r} offered NaN as a bound")
        with self._open():
            if math.isfinite(value) and (self._bound is None or self._sign * (value - self._bound) >= 0):
                self._bound, self._tolerance = float(value), min(tolerance, BOUND_SLACK)
                self._record()

    def infeasible(self, reason: str) -> None:
        """Report a proof that no plan exists."""
        with self._open():
            self._infeasible = True
        self.note(reason)

    def note(self, text: str) -> None:
        """Add a sentence for the user to the result."""
        if text not in self._notes:
            self._notes.append(text)

    def detail(self, name: str, columns: Columns) -> None:
        """Add a table to the result's ``details``, or replace the one of that name."""
        with self._open():
            self._details[name] = as_table(columns)

    @contextmanager
    def _open(self) -> Iterator[None]:
        """For a change to the findings, which stay as they are once the solve has been answered."""
        with self._lock:
            if self._closed:
                raise Abandoned
            yield

    def _close(self) -> None:
        self._closed = True
        # Let a change in hand finish. If that takes long it is a slow observer, which runs after the change is made.
        if self._lock.acquire(timeout=0.1):
            self._lock.release()

    def _keep(self, plan: Plan, evaluation: Evaluation) -> None:
        with self._open():
            if self._evaluation is None or self._sign * (evaluation.objective - self._evaluation.objective) < 0:
                self._plan, self._evaluation = evaluation.plan or plan, evaluation
                self._record()

    def _settled_bound(self) -> float | None:
        """The bound, moved onto the objective where only rounding parts them."""
        objective, bound = self.objective, self._bound
        if self._evaluation is None or objective is None or bound is None:
            return bound
        # A total of large parts that cancel is only as exact as those parts.
        scale = max(abs(objective), abs(bound), *map(abs, self._evaluation.parts.values()))
        distance = self._sign * (objective - bound)
        if distance < -min(BOUND_SLACK, 1e-10 + 100 * self._tolerance) * max(scale, 1.0):
            raise SolverError(f"solver {self._solver!r} claimed the bound {bound}, but a plan reaches {objective}")
        return objective if distance <= self._tolerance * scale else bound

    def _record(self) -> None:
        progress = Progress(time.monotonic() - self._began, self.objective, self._settled_bound())
        if self._history and self._history[-1][1:] == progress[1:]:
            return
        self._history.append(progress)
        gap = relative_gap(progress.objective, progress.bound)
        if gap is not None and gap <= self.gap:
            self._stop("gap" if gap else "finished")
        self._observe(progress)

    def _stop(self, reason: Stop) -> None:
        if not self.stop_flag[0] or reason == "interrupted":
            self._stopped = reason
        self.stop_flag[0] = 1
