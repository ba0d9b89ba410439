"""The screens of an explanation and of a sweep."""

import re

import numpy as np
from flask import Blueprint, render_template, request

from makebuy import InputError, Problem
from makebuy_web.pages import site
from makebuy_web.pages.plan import seconds_asked
from makebuy_web.pages.site import Answer
from makebuy_web.scenarios.scenario import Scenario

pages = Blueprint("what_if", __name__, url_prefix="/scenarios/<name>")
# A comma inside brackets, as in normal(14, 3), does not end a value.
_VALUE = re.compile(r"(?:\([^)]*\)|[^,])+")


@pages.get("/explanation")
def explanation(name: str) -> str:
    """Show the last explanation, and the form for a new one."""
    scenario = site.scenario(name)
    return render_template("explanation.html", scenario=scenario, is_old=_is_old(scenario, "explanation"))


@pages.post("/explanation")
def explain(name: str) -> Answer:
    """Begin to explain the plan."""
    scenario = site.scenario(name)
    if scenario.result() is None or scenario.is_outdated():
        raise InputError("there is no plan for the present data; solve first")
    site.runs().start(scenario, "explanation", {"time_limit": seconds_asked()})
    return {}


@pages.get("/sweep")
def sweep(name: str) -> str:
    """Show the last sweep, and the form for a new one."""
    scenario = site.scenario(name)
    problem = scenario.problem()
    return render_template(
        "sweep.html",
        scenario=scenario,
        is_old=_is_old(scenario, "sweep"),
        settings=problem.model.settings,
        columns=_scalable(problem),
    )


@pages.post("/sweep")
def run_sweep(name: str) -> Answer:
    """Begin a sweep."""
    values = [value.strip() for value in _VALUE.findall(request.form["values"]) if value.strip()]
    if not values:
        raise InputError("give the values to try, with commas between them")
    arguments = {"vary": {request.form["vary"]: values}, "time_limit": seconds_asked()}
    site.runs().start(site.scenario(name), "sweep", arguments)
    return {}


def _is_old(scenario: Scenario, study: str) -> bool:
    """Tell whether a study was made before the last edit or, for an explanation, before the last solve."""
    page = scenario.study_path(study)
    inputs = [scenario.instance_path, scenario.result_path] if study == "explanation" else [scenario.instance_path]
    return page.exists() and any(path.exists() and path.stat().st_mtime > page.stat().st_mtime for path in inputs)


def _scalable(problem: Problem) -> list[tuple[str, str]]:
    """List the tables and names of the columns that a factor would change."""
    found = []
    for spec in problem.model.tables:
        for field in spec.columns:
            column = problem.tables[spec.name][field.name]
            if column.dtype.kind in "fi" and field.name not in spec.key and np.nan_to_num(column).any():
                found.append((spec.name, field.name))
    return found
