"""What a worker can do to a scenario."""

import threading
from collections.abc import Callable, Mapping, Sequence
from contextlib import closing
from typing import Any

import makebuy
from makebuy import InputError, Problem, Progress, Result, Summary, Sweep
from makebuy_web.scenarios.scenario import Scenario
from makebuy_web.work.checkpoints import Checkpoints


def solve(
    scenario: Scenario, cancel: threading.Event, progress: Callable[[Progress], None], *, afresh: bool, **arguments: Any
) -> None:
    """Solve the instance from the scenario's plan, or afresh, and save the best plan all along."""
    problem = scenario.problem()
    start = None if afresh else _last_plan(scenario)
    with closing(Checkpoints(scenario, problem, start)) as checkpoints:
        result = makebuy.solve(
            problem, start=start, cancel=cancel, progress=progress, interim=checkpoints.offer, **arguments
        )
    checkpoints.save(result)


def explain(scenario: Scenario, time_limit: float) -> None:
    """Save what would change the scenario's plan."""
    solved = scenario.solved()
    if solved is None:
        raise InputError("there is no plan to explain yet; solve first")
    explanation = makebuy.explain(solved.problem, solved.result, time_limit=time_limit)
    _save_study(explanation, scenario, "explanation", solved.problem)


def sweep(scenario: Scenario, vary: Mapping[str, Sequence[str]], time_limit: float) -> None:
    """Save the results for several values of a setting or a column."""
    problem = scenario.problem()
    _save_study(makebuy.sweep(problem, vary, time_limit=time_limit), scenario, "sweep", problem)


def _last_plan(scenario: Scenario) -> Result | None:
    """Return the last result with a plan. If the last solve found none, that is the one which it started from."""
    result = scenario.result()
    if result is not None and result.plan:
        return result
    return makebuy.load_result(scenario.start_path) if scenario.start_path.exists() else None


def _save_study(found: Summary | Sweep, scenario: Scenario, study: str, problem: Problem) -> None:
    # The page goes last, since it is what shows that the study is there.
    for suffix in (".xlsx", ".html"):
        makebuy.save(found, scenario.study_path(study, suffix), problem)
