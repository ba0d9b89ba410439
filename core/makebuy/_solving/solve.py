"""The one solve path, which the API, the command line and the harness all take."""

from __future__ import annotations

import dataclasses
import math
import os
import threading
from collections.abc import Callable, Mapping
from typing import Any, TypeAlias

from makebuy._input import PlanSource, carry_columns, load_plan, read_settings
from makebuy._interfaces.evaluator import Evaluation, Evaluator
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.result import Progress, Result
from makebuy._interfaces.solver import Solver, option_fields, unsupported_features
from makebuy._plugins.registry import registry
from makebuy._schema.added import without_unused
from makebuy._schema.errors import InputError, SolverError, unknown_name
from makebuy._schema.fields import Field
from makebuy._schema.table import Plan
from makebuy._solving.context import CheckingContext
from makebuy._solving.state import Incumbent, SolveState
from makebuy._solving.supervision import supervise
from makebuy._version import __version__

LIMITS = (
    Field("time_limit", "number", "Seconds.", default=None, minimum=0),
    Field("gap", "fraction", "Relative gap.", default=0.0, minimum=0, maximum=1),
    Field("seed", "integer", "Seed.", default=0, minimum=0),
    Field("threads", "integer", "Threads.", default=None, minimum=1, maximum=1024),
)
START_KEPT = "The starting plan is kept: the solver handed in no better one."
DEFAULT_SECONDS = 10.0
PRACTICE_BIT = 1 << 62
"""Flipped in the seed of the evaluator that a noisy model's solver may use."""

SolverChoice: TypeAlias = str | Solver[Any] | type[Solver[Any]] | None


def solve(
    problem: Problem,
    solver: SolverChoice = None,
    *,
    options: Mapping[str, Any] | None = None,
    time_limit: float | None = DEFAULT_SECONDS,
    gap: float = 0.0,
    seed: int = 0,
    threads: int | None = None,
    start: PlanSource | None = None,
    cancel: threading.Event | None = None,
    progress: Callable[[Progress], None] | None = None,
    interim: Callable[[Result], None] | None = None,
) -> Result:
    """Find a plan, evaluate it with code that did not produce it, and say how good it is.

    Ctrl-C ends the solve early, and the result then has ``stopped == "interrupted"``.

    Args:
        problem: From ``load``, ``example`` or ``generate``.
        solver: A name, a Solver class or an instance of one; the model's best by default.
        options: The solver's options.
        time_limit: Seconds, or None for no limit.
        gap: Stop once the plan is proven within this fraction of the best.
        seed: With a work limit among the options, the same seed gives the same plan at any thread count.
        threads: Every available core by default.
        start: A plan, a result or the path of either. If it is valid, the answer is never worse. A solver that
            can do so repairs one that is not.
        cancel: Set it from another thread to stop early.
        progress: Called whenever the best plan or the bound improves. What it raises ends the solve and is raised here.
        interim: Called in the same way whenever the best plan improves, with the result as it then stands. A noisy
            model's plans are only judged at the end, so it sees none but a starting plan.

    Returns:
        The best plan with its status, objective and bound. Finding no plan is a status, not an error.

    Raises:
        TypeError: The problem is not a Problem.
        InputError: An argument, an option or the starting plan cannot be read, or the solver declines the instance.
        SolverError: The solver crashed, offered a plan that breaks a rule, or claimed a false bound.
    """
    if not isinstance(problem, Problem):
        raise TypeError(f"expected a Problem from makebuy.load, example or generate, not a {type(problem).__name__}")
    given = {"time_limit": None if time_limit == math.inf else time_limit, "gap": gap, "seed": seed, "threads": threads}
    limits = read_settings(LIMITS, given, "argument")
    method = choose_solver(problem, solver, options or {})
    starting_plan = None if start is None else load_plan(problem, start)
    judge = _evaluator(problem, limits)

    shown: Incumbent | None = None

    def observe(now: Progress) -> None:
        nonlocal shown
        registry().notify("makebuy_solve_improved", problem=problem, progress=now)
        if progress is not None:
            progress(now)
        if interim is not None and state.incumbent is not shown:
            shown = state.incumbent
            interim(_result(state, judge, method, limits["time_limit"]))

    registry().notify("makebuy_solve_started", problem=problem, solver=method)
    seconds = math.inf if limits["time_limit"] is None else limits["time_limit"]
    state = SolveState(problem.model, method.name, time_limit=seconds, gap=limits["gap"], observe=observe)
    if cancel is not None and cancel.is_set():
        state.request_stop("cancelled")
    for warning in problem.warnings:
        state.add_note(warning)
    for reason in problem.conflicts():
        state.add_infeasibility(reason)
    if not state.infeasible:
        _search(method, judge, state, starting_plan, cancel)

    result = _result(state, judge, method, limits["time_limit"])
    registry().notify("makebuy_solve_finished", problem=problem, result=result)
    return result


def check(problem: Problem, plan: PlanSource, *, seed: int = 0, threads: int | None = None) -> Evaluation:
    """Evaluate anyone's plan.

    Args:
        problem: The instance that the plan is for.
        plan: Its tables, a result, or the path of either.
        seed: The seed of a noisy model's simulation.
        threads: Every available core by default.

    Returns:
        The plan's objective, parts and metrics, and every rule that it breaks.

    Raises:
        InputError: The plan cannot be read. One that breaks a rule is no error.
    """
    limits = read_settings(LIMITS, {"seed": seed, "threads": threads}, "argument")
    return _evaluator(problem, limits).judge(load_plan(problem, plan))


def available_cores() -> int:
    """Count the cores that this process may run on."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def choose_solver(problem: Problem, solver: SolverChoice, options: Mapping[str, Any]) -> Solver[Any]:
    """Make the solver to run, with its options validated."""
    solver_class = _solver_class(problem, solver)
    if isinstance(solver, Solver):
        options = {**_options_of(solver), **options}
    values = read_settings(option_fields(solver_class), options, f"{solver_class.name} option")
    # An instance without options may hold other state, so it is used as it is.
    method = solver if isinstance(solver, Solver) and not values else solver_class(**values)
    if not method.supports(problem):
        raise InputError(f"solver {solver_class.name!r} does not support this {problem.model.name} instance")
    _refuse_unsupported_features(method, problem)
    return method


def _refuse_unsupported_features(solver: Solver[Any], problem: Problem) -> None:
    missing = unsupported_features(solver, problem)
    if not missing:
        return
    reasons = " ".join(f"{feature.name}: {feature.help}" for feature in missing)
    default = problem.model.default_solver
    advice = "" if solver.name == default else f" Use another solver, such as {default!r}."
    raise InputError(f"solver {solver.name!r} does not support all that this instance has. {reasons}{advice}")


def _solver_class(problem: Problem, solver: SolverChoice) -> type[Solver[Any]]:
    if isinstance(solver, Solver):
        return type(solver)
    if isinstance(solver, type) and issubclass(solver, Solver):
        return solver
    name = solver or problem.model.default_solver
    if not isinstance(name, str):
        raise InputError(f"expected a solver's name, a Solver class or an instance of one, found {name!r}")
    known = registry().solvers_for(problem.model)
    if name not in known:
        raise InputError(unknown_name(f"{problem.model.name} solver", name, known))
    return known[name]


def _options_of(solver: Solver[Any]) -> dict[str, Any]:
    return {field.name: getattr(solver, field.name) for field in option_fields(type(solver))}


def _result(state: SolveState, judge: Evaluator[Any], method: Solver[Any], time_limit: float | None) -> Result:
    """Sum up a solve as it stands, with the user's own columns beside the plan."""
    problem = judge.problem
    result = state.result(seed=judge.seed, threads=judge.threads, time_limit=time_limit, options=_options_of(method))
    plan = carry_columns(problem, without_unused(problem.model.plan, result.plan)) if result.plan else result.plan
    return dataclasses.replace(result, plan=plan, version=__version__, instance_hash=problem.digest)


def _evaluator(problem: Problem, limits: Mapping[str, Any]) -> Evaluator[Any]:
    return problem.model.evaluator(problem, seed=limits["seed"], threads=limits["threads"] or available_cores())


def _practice_evaluator(judge: Evaluator[Any]) -> Evaluator[Any]:
    """Make the evaluator that the solver may use. A noisy model's must not show the draws that judge the answer."""
    if not judge.problem.model.noisy:
        return judge
    return type(judge)(judge.problem, seed=judge.seed ^ PRACTICE_BIT, threads=judge.threads)


def _search(
    method: Solver[Any],
    judge: Evaluator[Any],
    state: SolveState,
    starting_plan: Plan | None,
    cancel: threading.Event | None,
) -> None:
    """Adopt the starting plan, run the solver, and leave the answer in the state."""
    for text in judge.problem.notes():
        state.add_note(text)
    if starting_plan is not None:
        _adopt_start(starting_plan, method, judge, state)
    start = state.incumbent
    context = CheckingContext(state, _practice_evaluator(judge), judge.seed, None if start is None else start.plan)
    if start is None and method.repairs_start:
        context.outdated_start = starting_plan
    _run_solver(lambda: method.solve(judge.problem, context), state, cancel)
    if state.observer_error is not None:
        raise state.observer_error
    if state.unjudged is not None:
        _judge_last_offer(state.unjudged, judge, state)
    if state.infeasible and state.incumbent is not None:
        raise SolverError(f"solver {method.name!r} called the instance infeasible, but a valid plan is known")
    if start is not None and state.incumbent is start:
        state.add_note(START_KEPT)
    list_changes = judge.problem.model.changes
    if list_changes is not None and starting_plan is not None and state.incumbent is not None:
        state.add_changes(list_changes(starting_plan if start is None else start.plan, state.incumbent.plan))


def _adopt_start(plan: Plan, method: Solver[Any], judge: Evaluator[Any], state: SolveState) -> None:
    evaluation = judge.judge(plan)
    if evaluation.feasible:
        state.add_plan(plan, evaluation)
    elif method.repairs_start:
        state.add_note(
            f"The starting plan no longer holds, so the solver began by repairing it: {evaluation.violations[0]}"
        )
    else:
        state.add_note(f"The starting plan was not used: {evaluation.violations[0]}")


def _run_solver(work: Callable[[], None], state: SolveState, cancel: threading.Event | None) -> None:
    """Run the solver under supervision, and put its name to whatever goes wrong."""
    try:
        supervise(work, state, cancel)
    except (InputError, SolverError):
        raise
    except MemoryError as error:
        if state.incumbent is None and state.unjudged is None:
            raise SolverError(f"solver {state.solver!r} ran out of memory") from error
        state.add_note("The solver ran out of memory; this is the best it had handed in by then.")
    except (Exception, SystemExit) as error:
        raise SolverError(f"solver {state.solver!r} failed: {type(error).__name__}: {error}") from error


def _judge_last_offer(plan: Plan, judge: Evaluator[Any], state: SolveState) -> None:
    """Evaluate a noisy model's answer on fresh draws. Missing a rule there may be bad luck, so it is no error."""
    try:
        evaluation = judge.judge(plan)
    except KeyboardInterrupt:
        state.request_stop("interrupted")
        evaluation = judge.judge(plan)
    if evaluation.feasible:
        state.add_judged(plan, evaluation)
    else:
        state.add_note(f"The solver's plan failed its check on fresh replications: {'; '.join(evaluation.violations)}")
