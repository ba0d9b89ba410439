"""Lists the checks that apply to a solver or a model, and runs them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import chain
from typing import Any, TypeAlias

from makebuy._input import example
from makebuy._interfaces.model import Model
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.solver import Solver, unsupported_features
from makebuy._plugins.registry import registry
from makebuy._schema.errors import InputError, SolverError, unknown_name
from makebuy.testing import _models, _solvers
from makebuy.testing._evidence import ConformanceError
from makebuy.testing._features import FeatureTrial, check_model_feature, check_name, problem_of

Subject: TypeAlias = Model | Solver[Any] | type[Solver[Any]]


@dataclass(frozen=True)
class Check:
    """One rule, for one solver or model on one problem. Calling it raises ConformanceError if the rule is broken."""

    name: str
    """The rule, such as ``time-limit`` or ``feature:pins``."""
    subject: str
    """The model, or the solver and the model that it is tried on."""
    _run: Callable[[], None] = field(repr=False)

    def __str__(self) -> str:
        return f"{self.subject}: {self.name}"

    def __call__(self) -> None:
        try:
            self._run()
        except (ConformanceError, InputError, SolverError) as error:
            raise ConformanceError(f"{self}: {error}") from error
        except Exception as error:
            raise ConformanceError(f"{self}: {type(error).__name__}: {error}") from error


def conformance_checks(
    subject: Subject,
    problems: Iterable[Problem] | None = None,
    *,
    work_limit: Mapping[str, Any] | None = None,
    skip: Collection[str] = (),
    features: bool | None = None,
) -> list[Check]:
    """List the checks that apply to a model or a solver.

    Args:
        subject: A model, a solver class, or a solver with its options set.
        problems: Small ones that have a valid plan. By default a model's example, and for a solver the example of
            every installed model that it supports.
        work_limit: Options with which a solver soon ends by itself. The checks of stopping run without them.
        skip: Names of checks to leave out.
        features: Whether to try the cases of each model's features too; by default, unless problems are given.

    Returns:
        A check for each rule on each problem and for each feature, none of them run yet.

    Raises:
        InputError: There is no problem to check on, or the name of a check or a feature is unknown.
    """
    given = None if problems is None else list(problems)
    with_features = given is None if features is None else features
    if isinstance(subject, Model):
        checks = _model_checks(subject, given, with_features)
        models = [subject]
    else:
        solver = subject() if isinstance(subject, type) else subject
        chosen = _examples_for(solver) if given is None else given
        models = list(dict.fromkeys(problem.model for problem in chosen))
        _require_known_features(solver, models)
        checks = _solver_checks(solver, chosen, work_limit or {}, models if with_features else [])
    if given == [] or not checks:
        raise InputError(f"there is no problem to check {subject.name!r} on; install its model, or give problems")

    known = dict.fromkeys(check.name for check in checks)
    known |= dict.fromkeys(check_name(feature) for model in models for feature in model.features)
    for name in skip:
        if name not in known:
            raise InputError(unknown_name("check", name, known))
    return [check for check in checks if check.name not in skip]


def check_conformance(
    subject: Subject,
    problems: Iterable[Problem] | None = None,
    *,
    work_limit: Mapping[str, Any] | None = None,
    skip: Collection[str] = (),
    features: bool | None = None,
) -> None:
    """Run all of ``conformance_checks``.

    Args:
        subject: A model, a solver class, or a solver with its options set.
        problems: Small ones that have a valid plan. By default a model's example, and for a solver the example of
            every installed model that it supports.
        work_limit: Options with which a solver soon ends by itself. The checks of stopping run without them.
        skip: Names of checks to leave out.
        features: Whether to try the cases of each model's features too; by default, unless problems are given.

    Raises:
        ConformanceError: Some checks failed; its message lists them all.
        InputError: There is no problem to check on, or the name of a check or a feature is unknown.
    """
    failures = []
    for check in conformance_checks(subject, problems, work_limit=work_limit, skip=skip, features=features):
        try:
            check()
        except ConformanceError as failure:
            failures.append(failure)
    if failures:
        raise ConformanceError("\n".join(map(str, failures))) from failures[0]


def parametrize_with_checks(
    subject: Subject,
    problems: Iterable[Problem] | None = None,
    *,
    work_limit: Mapping[str, Any] | None = None,
    skip: Collection[str] = (),
    features: bool | None = None,
) -> Any:
    """Make a pytest test of each of ``conformance_checks``.

    Args:
        subject: A model, a solver class, or a solver with its options set.
        problems: Small ones that have a valid plan. By default a model's example, and for a solver the example of
            every installed model that it supports.
        work_limit: Options with which a solver soon ends by itself. The checks of stopping run without them.
        skip: Names of checks to leave out.
        features: Whether to try the cases of each model's features too; by default, unless problems are given.

    Returns:
        A decorator for a test that takes the argument ``check`` and calls it.

    Raises:
        InputError: There is no problem to check on, or the name of a check or a feature is unknown.
    """
    import pytest

    checks = conformance_checks(subject, problems, work_limit=work_limit, skip=skip, features=features)
    return pytest.mark.parametrize("check", checks, ids=str)


def _model_checks(model: Model, given: list[Problem] | None, with_features: bool) -> list[Check]:
    problems = [example(model)] if given is None else given
    checks = []
    for title, problem in zip(_numbered([model.name] * len(problems)), problems, strict=True):
        trial = _models.Trial(problem)
        checks += [Check(name, title, partial(rule, trial)) for name, rule in _models.RULES.items()]
    if with_features:
        checks += [
            Check(check_name(one), model.name, partial(check_model_feature, model, one)) for one in model.features
        ]
    return checks


def _solver_checks(
    solver: Solver[Any], problems: list[Problem], work_limit: Mapping[str, Any], feature_models: list[Model]
) -> list[Check]:
    titles = _numbered([f"{solver.name} on {problem.model.name}" for problem in problems])
    checks = []
    for title, problem in zip(titles, problems, strict=True):
        trial = _solvers.Trial(solver, problem, work_limit)
        checks += [Check(name, title, partial(rule, trial)) for name, rule in _solvers.RULES.items()]
    for model in feature_models:
        title = f"{solver.name} on {model.name}"
        feature_trial = FeatureTrial(solver, model, work_limit)
        checks += [Check(check_name(one), title, partial(feature_trial.check, one)) for one in model.features]
    return checks


def _numbered(titles: list[str]) -> list[str]:
    """Tell equal titles apart by their place."""
    return [title if titles.count(title) == 1 else f"{title} #{number}" for number, title in enumerate(titles, 1)]


def _examples_for(solver: Solver[Any]) -> list[Problem]:
    """Give each model's example, or if that has a feature that the solver lacks, the first case that has none."""
    problems = []
    for model in registry().models.values():
        if solver.models and model.name not in solver.models:
            continue
        cases = (case for feature in model.features for case in feature.cases if case.feasible)
        candidates = chain([example(model)], (problem_of(model, case) for case in cases))
        problem = next((one for one in candidates if not unsupported_features(solver, one)), None)
        if problem is not None and solver.supports(problem):
            problems.append(problem)
    return problems


def _require_known_features(solver: Solver[Any], models: list[Model]) -> None:
    """A misspelt name would only show later, as the refusal of an instance that the solver can handle."""
    if solver.supported_features == "all":
        return
    installed = [model for model in registry().models.values() if not solver.models or model.name in solver.models]
    known = dict.fromkeys(feature.name for model in (*models, *installed) for feature in model.features)
    if isinstance(solver.supported_features, str):
        raise InputError(f"supported_features must be a tuple, such as ({solver.supported_features!r},)")
    for name in solver.supported_features or ():
        if name not in known:
            raise InputError(unknown_name("feature", name, known))
