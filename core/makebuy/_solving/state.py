"""The state of one solve: the incumbent, the bound, and whether and why it is stopping."""

from __future__ import annotations

import dataclasses
import math
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np

from makebuy._interfaces.evaluator import Evaluation
from makebuy._interfaces.model import Model
from makebuy._interfaces.result import Progress, Result, Stop
from makebuy._schema.errors import SolverError
from makebuy._schema.table import Plan, Table

LOOSEST_TOLERANCE = 1e-7
"""The most that a bound may pass a plan, as an LP solver's rounding; less if the solver declared it more exact."""
ROUNDING_ALLOWANCE = 1e-10
"""Even an exact solver's bound may pass a plan by this share, since it and the evaluator add up in different orders."""
TOLERANCE_MARGIN = 100
"""A declared tolerance is an estimate, so a bound is called false only when it is wrong by this many times as much."""
CLOSING_SECONDS = 0.1


class Abandoned(BaseException):
    """Ends a solver that calls in after its solve has been answered without it."""


class Incumbent(NamedTuple):
    """A valid plan, and what the evaluator found it to be worth."""

    plan: Plan
    evaluation: Evaluation


class SolveState:
    """What is known about a solve. The solver's thread adds to it, and the calling thread watches and closes it."""

    def __init__(
        self, model: Model, solver: str, *, time_limit: float, gap: float, observe: Callable[[Progress], None]
    ) -> None:
        self._began = time.monotonic()
        self.model = model
        self.solver = solver
        self.deadline = self._began + time_limit
        self.gap = gap
        self.stop_flag = np.zeros(1, np.uint8)
        self.stopped: Stop = "finished"
        self.incumbent: Incumbent | None = None
        self.unjudged: Plan | None = None
        """A noisy model's last offer."""
        self.infeasible = False
        self.observer_error: BaseException | None = None
        """What the user's progress callback raised. It ends the solve, and is no fault of the solver's."""

        self._observe = observe
        self._sign = 1.0 if model.sense == "min" else -1.0
        self._lock = threading.RLock()
        self._closed = False
        self._bound: float | None = None
        self._tolerance = 0.0
        self._notes: list[str] = []
        self._details: dict[str, Table] = {}
        self._history: list[Progress] = []

    @property
    def objective(self) -> float | None:
        """The incumbent's objective."""
        return None if self.incumbent is None else self.incumbent.evaluation.objective

    def should_stop(self) -> bool:
        """Tell whether a stop has been requested, as it is by the deadline's passing."""
        if self._closed:
            raise Abandoned
        if time.monotonic() >= self.deadline:
            self.request_stop("time-limit")
        return bool(self.stop_flag[0])

    def request_stop(self, reason: Stop) -> None:
        """Ask the solver to stop. The first reason stands, except against Ctrl-C."""
        if not self.stop_flag[0] or reason == "interrupted":
            self.stopped = reason
        self.stop_flag[0] = 1

    def add_plan(self, plan: Plan, evaluation: Evaluation) -> None:
        """Make a valid plan the incumbent if it is strictly better."""
        with self._changing():
            if self._improves(evaluation):
                self.incumbent = Incumbent(evaluation.plan or plan, evaluation)
                self._record_progress()

    def add_unjudged(self, plan: Plan) -> None:
        """Keep a noisy model's offer, in place of any earlier one."""
        with self._changing():
            self.unjudged = plan

    def add_judged(self, plan: Plan, evaluation: Evaluation) -> None:
        """After the close, make a noisy model's last offer the incumbent if it is strictly better."""
        if self._improves(evaluation):
            self.incumbent = Incumbent(evaluation.plan or plan, evaluation)
            self._history.append(Progress(self._seconds(), evaluation.objective, self._bound))

    def add_changes(self, changes: Table) -> None:
        """After the close, record how the incumbent differs from the starting plan."""
        self._details["changes"] = changes

    def add_bound(self, value: float, tolerance: float) -> None:
        """Keep a bound if it is finite and no looser than the last."""
        with self._changing():
            tighter = self._bound is None or self._sign * (value - self._bound) >= 0
            if tighter and math.isfinite(value):
                self._bound = float(value)
                self._tolerance = min(tolerance, LOOSEST_TOLERANCE)
                self._record_progress()

    def add_infeasibility(self, reason: str) -> None:
        """Record a proof that no plan exists."""
        with self._changing():
            self.infeasible = True
        self.add_note(reason)

    def add_note(self, text: str) -> None:
        """Record a sentence for the user, once."""
        if text not in self._notes:
            self._notes.append(text)

    def add_detail(self, name: str, table: Table) -> None:
        """Record a table for the result's details."""
        with self._changing():
            self._details[name] = table

    def close(self) -> None:
        """Refuse every further change by the solver."""
        self._closed = True
        # Let a change in hand finish. If that takes long it is a slow observer, which runs after the change is made.
        if self._lock.acquire(timeout=CLOSING_SECONDS):
            self._lock.release()

    def result(self, **circumstances: Any) -> Result:
        """Sum up the solve, with the given further fields of a Result. It is optimal only if bound and plan meet."""
        result = Result(
            model=self.model.name,
            solver=self.solver,
            status="infeasible" if self.infeasible else "unknown",
            sense=self.model.sense,
            bound=None if self.infeasible else self._settled_bound(),
            seconds=self._seconds(),
            details=dict(self._details),
            notes=tuple(self._notes),
            stopped=self.stopped,
            history=tuple(self._history),
            **circumstances,
        )
        return result if self.incumbent is None else with_plan(result, self.incumbent)

    @contextmanager
    def _changing(self) -> Iterator[None]:
        with self._lock:
            if self._closed:
                raise Abandoned
            yield

    def _seconds(self) -> float:
        return time.monotonic() - self._began

    def _improves(self, evaluation: Evaluation) -> bool:
        return self.objective is None or self._sign * (evaluation.objective - self.objective) < 0

    def _settled_bound(self) -> float | None:
        """Return the bound, moved onto the objective where only rounding parts them."""
        bound = self._bound
        if self.incumbent is None or bound is None:
            return bound
        evaluation = self.incumbent.evaluation
        objective = evaluation.objective
        # A total of large parts that cancel is only as exact as those parts.
        scale = max(abs(objective), abs(bound), *map(abs, evaluation.parts.values()))
        distance = self._sign * (objective - bound)
        relative_error = ROUNDING_ALLOWANCE + TOLERANCE_MARGIN * self._tolerance
        forgivable = min(LOOSEST_TOLERANCE, relative_error) * max(scale, 1.0)
        if distance < -forgivable:
            raise SolverError(f"solver {self.solver!r} claimed the bound {bound}, but a plan reaches {objective}")
        return objective if distance <= self._tolerance * scale else bound

    def _record_progress(self) -> None:
        progress = Progress(self._seconds(), self.objective, self._settled_bound())
        if self._history:
            last = self._history[-1]
            if (last.objective, last.bound) == (progress.objective, progress.bound):
                return
        self._history.append(progress)
        if progress.gap is not None and progress.gap <= self.gap:
            self.request_stop("gap" if progress.gap > 0 else "finished")
        if self.observer_error is None:
            try:
                self._observe(progress)
            except (Exception, SystemExit) as error:
                self.observer_error = error
                self.request_stop("cancelled")


def with_plan(result: Result, incumbent: Incumbent) -> Result:
    """Return the result with this plan, its figures, and the status that follows from the result's bound."""
    evaluation = incumbent.evaluation
    return dataclasses.replace(
        result,
        status="optimal" if result.bound == evaluation.objective else "feasible",
        objective=float(evaluation.objective),
        parts={name: float(value) for name, value in evaluation.parts.items()},
        metrics={name: float(value) for name, value in evaluation.metrics.items()},
        plan=incumbent.plan,
        details={**result.details, **evaluation.details},
    )
