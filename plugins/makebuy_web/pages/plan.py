"""The screen on which a scenario is solved, its plan is shown, and its jobs are pinned."""

import math
from collections.abc import Sequence
from functools import partial

from flask import Blueprint, render_template, request

import makebuy
from makebuy import InputError, Progress, Summary
from makebuy.scheduling import OUTSOURCING_COST, PIN
from makebuy_web.pages import site
from makebuy_web.pages.gantt import chart_data
from makebuy_web.pages.site import Answer
from makebuy_web.scenarios.editing import with_job
from makebuy_web.scenarios.records import revision_of
from makebuy_web.scenarios.scenario import Solved

pages = Blueprint("plan", __name__, url_prefix="/scenarios/<name>")
MOST_POINTS = 200
"""How many points of a solve's history are drawn."""


@pages.get("/plan")
def show(name: str) -> str:
    """Show the screen. Its script fetches the plan, and again whenever that changes."""
    scenario = site.scenario(name)
    model = scenario.problem().model
    return render_template(
        "plan.html", scenario=scenario, model=model, solvers=makebuy.solvers(model), result=scenario.result()
    )


@pages.post("/solve")
def solve(name: str) -> Answer:
    """Begin a solve."""
    arguments = {
        "solver": request.form.get("solver") or None,
        "time_limit": seconds_asked(),
        "seed": request.form.get("seed") or 0,
        "afresh": "afresh" in request.form,
    }
    site.runs().start(site.scenario(name), "solve", arguments)
    return {}


@pages.post("/stop")
def stop(name: str) -> Answer:
    """Stop whatever the scenario is running. A solve keeps its best plan."""
    if run := site.runs().last(site.scenario(name)):
        run.stop()
    return {}


@pages.get("/state")
def state(name: str) -> Answer:
    """Say what is running, how far it is, and at which revisions the scenario's files are."""
    scenario = site.scenario(name)
    run = site.runs().last(scenario)
    # A run saves before it ends, so asking in this order never pairs its end with an earlier file.
    is_busy = site.runs().is_busy(scenario)
    answer: Answer = {
        "running": run.task if run and is_busy else None,
        "error": run.error if run and not is_busy else "",
        "revisions": {
            "plan": f"{scenario.revision} {revision_of(scenario.result_path)}",
            "explanation": revision_of(scenario.study_path("explanation")),
            "sweep": revision_of(scenario.study_path("sweep")),
        },
    }
    if run and is_busy:
        answer |= {"seconds": run.seconds, "stopping": run.was_stopped, "history": _thinned(run.history)}
    return answer


@pages.get("/outcome")
def outcome(name: str) -> Answer:
    """Return the result in words, its history, and its Gantt chart if the model has one."""
    scenario = site.scenario(name)
    solved = scenario.solved()
    if solved is None:
        return {"html": render_template("outcome.html", result=None), "history": [], "chart": None, "solved": False}
    problem, result = solved
    summary = _summary(solved)
    html = render_template(
        "outcome.html",
        result=result,
        headline=summary.headline,
        objective=summary.objective or problem.model.objective,
        is_outdated=scenario.is_outdated(),
    )
    chart = chart_data(solved, scenario.problem())
    end = [Progress(result.seconds, result.objective, result.bound)] if result.plan else []
    return {"html": html, "history": _thinned([*result.history, *end]), "chart": chart, "solved": bool(result.plan)}


@pages.post("/job")
def change_job(name: str) -> Answer:
    """Pin a job, free it, or change its quote."""
    values = {field.name: request.form[field.name] for field in (PIN, OUTSOURCING_COST) if field.name in request.form}
    site.folder().edit(site.scenario(name), partial(with_job, job=request.form["job"], values=values))
    return {}


def seconds_asked() -> float:
    """Read the time limit of the current form."""
    seconds = request.form.get("time_limit", math.nan, type=float)
    if not 0 <= seconds < math.inf:
        raise InputError("the time limit must be a number of seconds, 0 or more")
    return seconds


def _summary(solved: Solved) -> Summary:
    problem, result = solved
    if not result.plan:
        return Summary("No plan can meet all the rules." if result.status == "infeasible" else "No plan was found.")
    if problem.model.summary is None:
        return Summary("A valid plan was found.")
    return problem.model.summary(problem, result)


def _thinned(history: Sequence[Progress]) -> list[Progress]:
    """Pick evenly from a long history, always with its last point."""
    stride = len(history) // MOST_POINTS + 1
    return [*history[:-1:stride], *history[-1:]]
