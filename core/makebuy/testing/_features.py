"""The checks on a model's features: one for each, on the cases that the model declares."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from makebuy._input import load
from makebuy._interfaces.features import Case, Feature
from makebuy._interfaces.model import Model
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.result import Result
from makebuy._interfaces.solver import Solver, unsupported_features
from makebuy._schema.errors import InputError, SolverError
from makebuy._solving.solve import check, solve
from makebuy.testing._evidence import ConformanceError, better, close, default_result, require

CASE_SECONDS = 3.0
"""The time for a case of a few rows. Only a solver without a work limit uses it up."""
SEEDS = (0, 1, 2, 3, 4)
"""A solver misses a plan only if it does with each of these: bad luck or a first import is not its fault."""


def check_name(feature: Feature) -> str:
    """Name a feature's check."""
    return f"feature:{feature.name}"


def problem_of(model: Model, case: Case) -> Problem:
    """Load a case."""
    return load(dict(case.instance), model)


def problem_without(model: Model, case: Case) -> Problem:
    """Load a case as a solver sees it that ignores its feature."""
    return load({**case.instance, **(case.without or {})}, model)


def check_model_feature(model: Model, feature: Feature) -> None:
    """Require that the cases have the feature, and that the default solver does not contradict them."""
    require(feature.cases, "it has no cases")
    for case in feature.cases:
        problem = problem_of(model, case)
        require(feature.used_by is None or feature.used_by(problem), "a case does not use the feature")
        result = default_result(problem)
        require(bool(result.plan) == case.feasible, f"the default solver ends a case as {result.status}")
        _require_agreement(problem, case, result)


@dataclass(frozen=True)
class FeatureTrial:
    """A solver, and a model on whose features it is checked."""

    solver: Solver[Any]
    model: Model
    work_limit: Mapping[str, Any]

    def check(self, feature: Feature) -> None:
        """Require that the solver honours a feature on each of its cases, or declines them."""
        for number, case in enumerate(feature.cases):
            try:
                self._check_case(feature, case)
            except (ConformanceError, SolverError) as error:
                where = f"case {number + 1} of {len(feature.cases)}"
                raise ConformanceError(f"{error} ({where}). {feature.help} {self._advice(feature)}".strip()) from error

    def _check_case(self, feature: Feature, case: Case) -> None:
        problem = problem_of(self.model, case)
        if unsupported_features(self.solver, problem):
            return
        complaint = ""
        for seed in SEEDS:
            try:
                result = self._solve(problem, seed)
            except InputError as error:
                require(not self._declares(feature), f"it declares the feature, but declines it: {error}")
                return
            _require_agreement(problem, case, result)
            if case.feasible and not result.plan:
                complaint = f"it found no plan, and ended as {result.status}"
            elif self._is_blind(feature, case, problem, result):
                complaint = f"it reaches {result.objective} and not {case.optimum}, just as if the feature were absent"
            else:
                return
        raise ConformanceError(complaint)

    def _is_blind(self, feature: Feature, case: Case, problem: Problem, result: Result) -> bool:
        """Tell whether a valid but poor plan is the one that the solver finds best without the feature.

        A rough heuristic may overlook a price and still be right, since it claims nothing.

        Returns:
            True only for a solver from which better is expected: one that proves the optimum without the feature,
            declares the feature, or is optimal on all the basic cases.
        """
        if case.without is None or _is_optimal(problem, case, result):
            return False
        plain = problem_without(self.model, case)
        try:
            plain_result = self._solve(plain, result.seed)
        except InputError:
            return False
        if plain_result.objective is None or result.objective is None:
            return False
        carried_over = check(problem, plain_result.plan, seed=result.seed, threads=1)
        if not carried_over.feasible or not close(carried_over.objective, result.objective, case.tolerance):
            return False
        if plain_result.status == "optimal":
            return True
        best = default_result(plain).objective
        if best is not None and better(plain, best, plain_result.objective, case.tolerance):
            return False
        return self._declares(feature) or self._weak_features <= {feature.name}

    @cached_property
    def _weak_features(self) -> set[str]:
        """The basic features on which the solver misses the optimum."""
        weak = set()
        for feature in self.model.features:
            if feature.used_by is None and not all(map(self._reaches_optimum, feature.cases)):
                weak.add(feature.name)
        return weak

    def _reaches_optimum(self, case: Case) -> bool:
        problem = problem_of(self.model, case)
        try:
            return _is_optimal(problem, case, self._solve(problem, SEEDS[0]))
        except (InputError, SolverError):
            return False

    def _solve(self, problem: Problem, seed: int) -> Result:
        return solve(problem, self.solver, options=self.work_limit, time_limit=CASE_SECONDS, threads=1, seed=seed)

    def _declares(self, feature: Feature) -> bool:
        declared = self.solver.supported_features
        return declared is not None and declared != "all" and feature.name in declared

    def _advice(self, feature: Feature) -> str:
        if feature.used_by is None:
            return ""
        return f"Honour it, or give the solver supported_features without {feature.name!r}."


def _is_optimal(problem: Problem, case: Case, result: Result) -> bool:
    """Tell whether a result is as good as is known to be possible."""
    if case.optimum is None:
        return True
    return result.objective is not None and not better(problem, case.optimum, result.objective, case.tolerance)


def _require_agreement(problem: Problem, case: Case, result: Result) -> None:
    """Require that nothing in a result contradicts what is known of the case."""
    require(not case.feasible or result.status != "infeasible", "it called a case infeasible that has a valid plan")
    if case.optimum is None:
        return
    if result.bound is not None and better(problem, case.optimum, result.bound, case.tolerance):
        claim = "optimum" if result.status == "optimal" else "bound"
        raise ConformanceError(f"it claimed the {claim} {result.bound}, but the optimum is {case.optimum}")
    if result.objective is not None and better(problem, result.objective, case.optimum, case.tolerance):
        raise ConformanceError(
            f"its plan reaches {result.objective}, beyond the optimum {case.optimum} of what is asked"
        )
