"""The Context that solvers get: it checks what they hand in, and passes it on to the state of the solve."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

from numpy.typing import NDArray

from makebuy._interfaces.context import Context
from makebuy._interfaces.evaluator import Evaluator
from makebuy._schema.conforming import conform_plan
from makebuy._schema.errors import InputError, SolverError
from makebuy._schema.table import Columns, Plan, PlanLike, as_table
from makebuy._solving.state import SolveState
from makebuy.numerics import TOLERANCE

VIOLATIONS_SHOWN = 3


class CheckingContext(Context):
    """A Context that believes no solver: each plan is priced by the evaluator."""

    def __init__(self, state: SolveState, evaluator: Evaluator[Any], seed: int, start: Plan | None) -> None:
        self._state = state
        self.evaluator = evaluator
        self.seed = seed
        self.threads = evaluator.threads
        self.deadline = state.deadline
        self.gap = state.gap
        self.start = start
        self.stop_flag = state.stop_flag

    @property
    def objective(self) -> float | None:
        """The incumbent's objective."""
        return self._state.objective

    def should_stop(self) -> bool:
        """Tell whether a stop has been requested."""
        return self._state.should_stop()

    @cached_property
    def _names(self) -> list[NDArray[Any]]:
        """The instance's columns of names. Solvers hand them back in every plan, where they need no second check."""
        problem = self.evaluator.problem
        return [
            problem.tables[spec.name][column.name]
            for spec in problem.model.tables
            for column in spec.columns
            if column.kind == "text" and column.required
        ]

    def offer(self, plan: PlanLike, *, tentative: bool = False) -> float | None:
        """Bring the plan to its declaration, evaluate it, and pass it on if it is valid."""
        state = self._state
        try:
            tables = conform_plan(state.model.plan, plan, self._names)
        except InputError as error:
            raise SolverError(f"solver {state.solver!r} offered a malformed plan: {error}") from error
        if state.model.noisy:
            state.add_unjudged(tables)
            return None
        evaluation = self.evaluator.judge(tables)
        if evaluation.feasible:
            state.add_plan(tables, evaluation)
            return evaluation.objective
        if tentative:
            return None
        broken = "; ".join(evaluation.violations[:VIOLATIONS_SHOWN])
        raise SolverError(f"solver {state.solver!r} offered a plan that breaks a rule: {broken}")

    def bound(self, value: float, *, tolerance: float = TOLERANCE) -> None:
        """Pass on a bound that is a number."""
        if math.isnan(value):
            raise SolverError(f"solver {self._state.solver!r} offered NaN as a bound")
        self._state.add_bound(value, tolerance)

    def infeasible(self, reason: str) -> None:
        """Pass on a proof that no plan exists."""
        self._state.add_infeasibility(reason)

    def note(self, text: str) -> None:
        """Pass on a remark."""
        self._state.add_note(text)

    def detail(self, name: str, columns: Columns) -> None:
        """Pass on a table."""
        self._state.add_detail(name, as_table(columns))

    def _record_time_limit_reached(self) -> None:
        self._state.stopped = "time-limit"
