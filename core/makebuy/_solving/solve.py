"""The one solve path, which the API, the command line and the harness all take."""

from __future__ import annotations

import dataclasses
import math
import os
import threading
import time
from collections.abc import Callable, Mapping
from typing import Any

from makebuy._input import PlanSource, carry_columns, load_plan, read_settings
from makebuy._interfaces.context import Context
from makebuy._interfaces.evaluator import Evaluation, Evaluator
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.result import Progress, Result, Status
from makebuy._interfaces.solver import Solver, option_fields
from makebuy._plugins.registry import registry
from makebuy._schema.errors import InputError, SolverError, unknown_name
from makebuy._schema.fields import Field
from makebuy._schema.table import Plan
from makebuy._solving.supervision import supervise
from makebuy._version import __version__

LIMITS = (
    Field("time_limit", "number", "Seconds.", default=None, minimum=0),
    Field("gap", "fraction", "Relative gap.", default=0.0, minimum=0, maximum=1),
    Field("seed", "integer", "Seed.", default=0, minimum=0),
    Field("threads", "integer", "Threads.", default=None, minimum=1, maximum=1024),
)
START_KEPT = "The starting plan is kept: the solver handed in no better one."


def solve(
    problem: Problem,
    solver: str | Solver[Any] | None = None,
    *,
    options: Mapping[str, Any] | None = None,
    time_limit: float | None = 10.0,
    gap: float = 0.0,
    seed: int = 0,
    threads: int | None = None,
    start: PlanSource | None = None,
    cancel: threading.Event | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Result:
    """Find a plan, evaluate it with code that did not produce it, and say how good it is.

    Args:
        problem: From ``load``, ``example`` or ``generate``.
        solver: A name or a Solver instance; the model's best by default.
        options: The solver's options.
        time_limit: Seconds, or None for no limit.
        gap: Stop once the plan is proven within this fraction of the best.
        seed: With a work limit among the options, the same seed gives the same plan at any thread count.
        threads: Every available core by default.
        start: A plan, a result or the path of either. If it is valid, the answer is never worse.
        cancel: Set it from another thread to stop early.
        progress: Called whenever the best plan or the bound improves.

    Ctrl-C ends the solve early, and the result then has ``stopped == "interrupted"``.
    """
    if not isinstance(problem, Problem):
        raise TypeError(f"expected a Problem from makebuy.load, example or generate, not a {type(problem).__name__}")
    given = {"time_limit": None if time_limit == math.inf else time_limit, "gap": gap, "seed": seed, "threads": threads}
    limits = read_settings(LIMITS, given, "argument")
    method = choose_solver(problem, solver, options or {})
    starting = None if start is None else load_plan(problem, start)
    judge = problem.model.evaluator(problem, seed=limits["seed"], threads=limits["threads"] or available_cores())

    def observe(now: Progress) -> None:
        registry().notify("makebuy_solve_improved", problem=problem, progress=now)
        if progress is not None:
            progress(now)

    registry().notify("makebuy_solve_started", problem=problem, solver=method)
    context = Context(
        _practice_evaluator(judge),
        solver=method.name,
        time_limit=math.inf if limits["time_limit"] is None else limits["time_limit"],
        gap=limits["gap"],
        seed=limits["seed"],
        observe=observe,
    )
    if cancel is not None and cancel.is_set():
        context._stop("cancelled")
    for reason in problem.conflicts():
        context.infeasible(reason)
    if not context._infeasible:
        for text in problem.notes():
            context.note(text)
        if starting is not None:
            _adopt_start(starting, judge, context)
        _run(method, problem, context, judge, cancel)
        if context.start is not None and context._plan is context.start:
            context.note(START_KEPT)

    result = _conclude(problem, method, context, limits["time_limit"])
    registry().notify("makebuy_solve_finished", problem=problem, result=result)
    return result


def check(problem: Problem, plan: PlanSource, *, seed: int = 0, threads: int | None = None) -> Evaluation:
    """The objective and violations of anyone's plan: its tables, a result, or the path of either."""
    limits = read_settings(LIMITS, {"seed": seed, "threads": threads}, "argument")
    evaluator = problem.model.evaluator(problem, seed=limits["seed"], threads=limits["threads"] or available_cores())
    return evaluator.judge(load_plan(problem, plan))


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def choose_solver(problem: Problem, solver: str | Solver[Any] | None, options: Mapping[str, Any]) -> Solver[Any]:
    """The solver to run, its options validated."""
    if isinstance(solver, Solver):
        kind, options = type(solver), {**_options_of(solver), **options}
    else:
        known = registry().solvers_for(problem.model)
        name = solver or problem.model.default_solver
        if name not in known:
            raise InputError(unknown_name(f"{problem.model.name} solver", name, known))
        kind = known[name]
    values = read_settings(option_fields(kind), options, f"{kind.name} option")
    method = solver if isinstance(solver, Solver) and not values else kind(**values)
    if not method.supports(problem):
        raise InputError(f"solver {kind.name!r} does not support this {problem.model.name} instance")
    return method


def _options_of(solver: Solver[Any]) -> dict[str, Any]:
    return {field.name: getattr(solver, field.name) for field in option_fields(type(solver))}


def _practice_evaluator(judge: Evaluator[Any]) -> Evaluator[Any]:
    """The evaluator that the solver may use. For a noisy model it must not show the draws that judge the answer."""
    if not judge.problem.model.noisy:
        return judge
    return type(judge)(judge.problem, seed=judge.seed ^ (1 << 62), threads=judge.threads)


def _adopt_start(plan: Plan, judge: Evaluator[Any], context: Context) -> None:
    evaluation = judge.judge(plan)
    if evaluation.feasible:
        context._keep(plan, evaluation)
        context.start = context._plan
    else:
        context.note(f"The starting plan was not used: {evaluation.violations[0]}")


def _run(
    method: Solver[Any], problem: Problem, context: Context, judge: Evaluator[Any], cancel: threading.Event | None
) -> None:
    try:
        supervise(lambda: method.solve(problem, context), context, cancel)
    except (InputError, SolverError):
        raise
    except MemoryError as error:
        if context._plan is None:
            raise SolverError(f"solver {method.name!r} ran out of memory") from error
        context.note("The solver ran out of memory; this is the best it had handed in by then.")
    except (Exception, SystemExit) as error:
        raise SolverError(f"solver {method.name!r} failed: {type(error).__name__}: {error}") from error
    if problem.model.noisy:
        _judge_last_plan(context, judge)
    if context._infeasible and context._plan is not None:
        raise SolverError(f"solver {method.name!r} called the instance infeasible, but a valid plan is known")


def _judge_last_plan(context: Context, judge: Evaluator[Any]) -> None:
    """Evaluate a noisy model's answer on fresh draws. Missing a rule there may be bad luck, so it is no error."""
    offered, context._plan = context._plan, context.start
    if offered is None or offered is context.start:
        return
    try:
        evaluation = judge.judge(offered)
    except KeyboardInterrupt:
        context._stop("interrupted")
        evaluation = judge.judge(offered)
    before = context.objective
    if not evaluation.feasible:
        context.note(f"The solver's plan failed its check on fresh replications: {'; '.join(evaluation.violations)}")
    elif before is None or context._sign * (evaluation.objective - before) < 0:
        context._plan, context._evaluation = evaluation.plan or offered, evaluation
        context._history.append(Progress(time.monotonic() - context._began, evaluation.objective, context._bound))


def _conclude(problem: Problem, method: Solver[Any], context: Context, time_limit: float | None) -> Result:
    evaluation, plan = context._evaluation, context._plan
    bound = None if context._infeasible else context._settled_bound()
    status: Status = "infeasible" if context._infeasible else "unknown"
    result = Result(
        model=problem.model.name,
        solver=method.name,
        status=status,
        sense=problem.model.sense,
        bound=bound,
        seconds=time.monotonic() - context._began,
        seed=context.seed,
        details=dict(context._details),
        notes=tuple(context._notes),
        stopped=context._stopped,
        history=tuple(context._history),
        options=_options_of(method),
        time_limit=time_limit,
        threads=context.threads,
        version=__version__,
        instance_hash=problem.digest,
    )
    if evaluation is None or plan is None:
        return result
    return dataclasses.replace(
        result,
        status="optimal" if bound == evaluation.objective else "feasible",
        objective=float(evaluation.objective),
        parts={name: float(value) for name, value in evaluation.parts.items()},
        metrics={name: float(value) for name, value in evaluation.metrics.items()},
        plan=carry_columns(problem, plan),
        details={**result.details, **evaluation.details},
    )
