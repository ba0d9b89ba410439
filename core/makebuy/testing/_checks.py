"""Lists the checks that apply to a solver or a model, and runs them."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import partial
from typing import Any, TypeAlias

from makebuy._input import example
from makebuy._interfaces.model import Model
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.solver import Solver
from makebuy._plugins.registry import registry
from makebuy._schema.errors import InputError, SolverError, unknown_name
from makebuy.testing import _models, _solvers
from makebuy.testing._evidence import ConformanceError

Subject: TypeAlias = Model | Solver[Any] | type[Solver[Any]]


@dataclass(frozen=True)
class Check:
    """One rule, for one solver or model on one problem. Calling it raises ConformanceError if the rule is broken."""

    name: str
    """The rule, such as ``time-limit``."""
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
) -> list[Check]:
    """List the checks that apply to a model or a solver.

    Args:
        subject: A model, a solver class, or a solver with its options set.
        problems: Small ones that have a valid plan. By default a model's example, and for a solver the example of
            every installed model that it supports.
        work_limit: Options with which a solver soon ends by itself. The checks of stopping run without them.
        skip: Names of checks to leave out.

    Returns:
        A check for each rule on each problem, none of them run yet.

    Raises:
        InputError: There is no problem to check on, or a name to skip is unknown.
    """
    rules: Mapping[str, Callable[[Any], None]]
    trials: list[Any]
    if isinstance(subject, Model):
        chosen = [example(subject)] if problems is None else list(problems)
        rules, trials = _models.RULES, [_models.Trial(problem) for problem in chosen]
        titles = [subject.name] * len(chosen)
    else:
        solver = subject() if isinstance(subject, type) else subject
        chosen = _examples_for(solver) if problems is None else list(problems)
        rules, trials = _solvers.RULES, [_solvers.Trial(solver, problem, work_limit or {}) for problem in chosen]
        titles = [f"{solver.name} on {problem.model.name}" for problem in chosen]
    if not chosen:
        raise InputError(f"there is no problem to check {subject.name!r} on; install its model, or give problems")
    if unknown := [name for name in skip if name not in rules]:
        raise InputError(unknown_name("check", unknown[0], rules))
    checks = []
    for number, (title, trial) in enumerate(zip(titles, trials, strict=True), 1):
        unique_title = title if titles.count(title) == 1 else f"{title} #{number}"
        checks += [Check(name, unique_title, partial(rule, trial)) for name, rule in rules.items() if name not in skip]
    return checks


def check_conformance(
    subject: Subject,
    problems: Iterable[Problem] | None = None,
    *,
    work_limit: Mapping[str, Any] | None = None,
    skip: Collection[str] = (),
) -> None:
    """Run all of ``conformance_checks``.

    Args:
        subject: A model, a solver class, or a solver with its options set.
        problems: Small ones that have a valid plan. By default a model's example, and for a solver the example of
            every installed model that it supports.
        work_limit: Options with which a solver soon ends by itself. The checks of stopping run without them.
        skip: Names of checks to leave out.

    Raises:
        ConformanceError: Some checks failed; its message lists them all.
        InputError: There is no problem to check on, or a name to skip is unknown.
    """
    failures = []
    for check in conformance_checks(subject, problems, work_limit=work_limit, skip=skip):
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
) -> Any:
    """Make a pytest test of each of ``conformance_checks``.

    Args:
        subject: A model, a solver class, or a solver with its options set.
        problems: Small ones that have a valid plan. By default a model's example, and for a solver the example of
            every installed model that it supports.
        work_limit: Options with which a solver soon ends by itself. The checks of stopping run without them.
        skip: Names of checks to leave out.

    Returns:
        A decorator for a test that takes the argument ``check`` and calls it.

    Raises:
        InputError: There is no problem to check on, or a name to skip is unknown.
    """
    import pytest

    checks = conformance_checks(subject, problems, work_limit=work_limit, skip=skip)
    return pytest.mark.parametrize("check", checks, ids=str)


def _examples_for(solver: Solver[Any]) -> list[Problem]:
    models = [model for model in registry().models.values() if not solver.models or model.name in solver.models]
    return [problem for problem in map(example, models) if solver.supports(problem)]
