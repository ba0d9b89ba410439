"""The rules for a solver."""

from __future__ import annotations

import threading
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from makebuy._interfaces.context import Context
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.result import Result
from makebuy._interfaces.solver import Solver
from makebuy._solving.solve import choose_solver, solve
from makebuy.testing._evidence import AMPLE_SECONDS, ConformanceError, better, default_result, require, sample_vectors

STOP_AFTER = 0.15
ATTEMPTS = 3
"""A solver is late only if it is late each time: a first import or a busy machine is not its fault."""
WAIT_SECONDS = 15.0


@dataclass(frozen=True)
class Trial:
    """A solver, and a problem on which it is checked."""

    solver: Solver[Any]
    problem: Problem
    work_limit: Mapping[str, Any]

    def copy(self) -> Problem:
        """Every solve gets its own arrays, so that a solver that damages them fails that one check."""
        tables = {}
        for name, table in self.problem.tables.items():
            tables[name] = {column: values.copy() for column, values in table.columns.items()}
        return self.problem.replace(tables=tables)

    def solve(self, problem: Problem | None = None, **arguments: Any) -> Result:
        """Solve a copy of the problem under the work limit."""
        limits: dict[str, Any] = {"time_limit": AMPLE_SECONDS, "threads": 1} | arguments
        return solve(problem or self.copy(), self.solver, options=self.work_limit, **limits)

    @cached_property
    def first(self) -> tuple[Problem, Result]:
        """One solve that several checks look at, and the copy of the problem that it was given."""
        copy = self.copy()
        return copy, self.solve(copy)


def valid_plans(trial: Trial) -> None:
    """The solve path itself refuses a plan that is malformed or breaks a rule."""
    _, result = trial.first
    require(result.plan, f"it found no plan, and ended as {result.status}. {' '.join(result.notes)}".strip())


def honest_bounds(trial: Trial) -> None:
    """No plan that others find beats the solver's bound, or belies its claim of infeasibility."""
    _require_honesty(trial.problem, trial.first[1])


def time_limit(trial: Trial) -> None:
    """The solver returns soon after its time limit."""
    _require_prompt_stop(
        trial, "at its time limit", lambda spy: solve(trial.copy(), spy, threads=1, time_limit=STOP_AFTER)
    )


def cancellation(trial: Trial) -> None:
    """The solver returns soon after it is cancelled."""

    def cancelled(spy: Solver[Any]) -> Result:
        cancel = threading.Event()
        threading.Timer(STOP_AFTER, cancel.set).start()
        return solve(trial.copy(), spy, threads=1, time_limit=AMPLE_SECONDS, cancel=cancel)

    _require_prompt_stop(trial, "when cancelled", cancelled)


def seed(trial: Trial) -> None:
    """The same seed gives the same plan, on one thread and on two."""
    _, first = trial.first
    require(
        first.stopped != "time-limit",
        f"it did not end by itself in {AMPLE_SECONDS:g} s, so its plans cannot be compared; give a work_limit",
    )
    again = trial.solve(threads=2)
    if again.plan != first.plan:
        cause = "1 and 2 threads" if trial.solve().plan == first.plan else "two runs"
        raise ConformanceError(f"with the same seed, {cause} gave different plans")


def starting_plan(trial: Trial) -> None:
    """Given a valid plan, the solver ends with one, and its bound still holds."""
    start = default_result(trial.problem)
    require(start.plan, "the model's default solver found no plan to start from")
    result = trial.solve(start=start)
    require(result.plan, f"given a valid plan, it ended as {result.status}")
    _require_honesty(trial.problem, result)


def untouched_problem(trial: Trial) -> None:
    """The solver leaves the problem's tables and derived arrays as they were."""
    used, _ = trial.first
    fresh = trial.copy()
    for name, table in fresh.tables.items():
        require(used.tables[name] == table, f"it changed the problem's table {name}")
    for name, value in vars(used).items():
        if isinstance(value, np.ndarray) and isinstance(original := getattr(fresh, name, None), np.ndarray):
            same = np.array_equal(value, original, equal_nan=value.dtype.kind in "fM")
            require(same, f"it changed the problem's array {name}")


RULES: dict[str, Callable[[Trial], None]] = {
    "valid-plans": valid_plans,
    "honest-bounds": honest_bounds,
    "time-limit": time_limit,
    "cancellation": cancellation,
    "seed": seed,
    "starting-plan": starting_plan,
    "untouched-problem": untouched_problem,
}


def _require_honesty(problem: Problem, result: Result) -> None:
    if result.status != "infeasible" and result.bound is None:
        return
    for source, objective in _other_objectives(problem):
        require(result.status != "infeasible", f"it called the problem infeasible, but {source} has a valid plan")
        if result.bound is not None and better(problem, objective, result.bound):
            claim = "optimum" if result.status == "optimal" else "bound"
            raise ConformanceError(f"it claimed the {claim} {result.bound}, but {source} reaches {objective}")


def _other_objectives(problem: Problem) -> Iterator[tuple[str, float]]:
    """The encoding gives a second opinion, which matters when the solver under test is the default one."""
    if (objective := default_result(problem).objective) is not None:
        yield "the default solver", objective
    if problem.model.encoding is not None:
        encoding = problem.model.evaluator(problem).encoding
        vectors = sample_vectors(encoding.size, 100)
        fitness = encoding.fitness(vectors)
        best = vectors[fitness.argmin() if problem.model.sense == "min" else fitness.argmax()]
        if (evaluation := problem.model.evaluator(problem).evaluate(encoding.decode(best))).feasible:
            yield "a random vector", evaluation.objective


def _require_prompt_stop(trial: Trial, when: str, stopped_solve: Callable[[Solver[Any]], Result]) -> None:
    solver = choose_solver(trial.problem, trial.solver, {})
    in_time, ended = threading.Event(), threading.Event()

    class Spy(Solver[Any]):
        """The solve path answers on time whatever a solver does. This sees whether the solver itself had returned."""

        name = solver.name
        models = (trial.problem.model.name,)

        def solve(self, problem: Problem, context: Context) -> None:
            try:
                solver.solve(problem, context)
                context.should_stop()  # This ends the thread if the solve has been answered without it.
                in_time.set()
            finally:
                ended.set()

    for _ in range(ATTEMPTS):
        ended.clear()
        result = stopped_solve(Spy())
        if in_time.is_set():
            return _require_honesty(trial.problem, result)
        if not ended.wait(WAIT_SECONDS):
            break
    raise ConformanceError(f"it did not return {when}; test context.should_stop() more often")
