"""The first screen: a place to drop a file, the examples, and the scenarios."""

from datetime import datetime
from typing import NamedTuple

from flask import Blueprint, render_template, request

import makebuy
from makebuy import FILE_BYTES, InputError, Result
from makebuy_web.pages import site
from makebuy_web.pages.site import Answer
from makebuy_web.scenarios.scenario import Scenario

pages = Blueprint("home", __name__)


class Listed(NamedTuple):
    """A row of the list of scenarios."""

    name: str
    changed: datetime
    result: Result | None
    state: str


@pages.get("/")
def show() -> str:
    """Show the screen."""
    folder = site.folder()
    listed = list(map(_listed, folder.scenarios()))
    return render_template("home.html", listed=listed, models=makebuy.models(), folder=folder.path, limit=FILE_BYTES)


@pages.post("/files")
def upload() -> Answer:
    """Take a file, or the files of several tables."""
    files = [(file.filename, file.stream) for file in request.files.getlist("file") if file.filename]
    return site.go("reading.show", key=site.folder().uploads.add(files))


@pages.post("/examples")
def example() -> Answer:
    """Open a model's example as if it had been dropped."""
    return site.go("reading.show", key=site.folder().uploads.add_example(request.form["model"]))


@pages.post("/scenarios/<name>/copy")
def copy(name: str) -> Answer:
    """Copy a scenario, and go to the copy's data."""
    copied = site.folder().copy(site.scenario(name), request.form["name"].strip())
    return site.go("data.settings", name=copied.name)


@pages.post("/scenarios/<name>/rename")
def rename(name: str) -> Answer:
    """Rename an idle scenario."""
    scenario = site.scenario(name)
    site.runs().forget(scenario)
    return site.go("plan.show", name=site.folder().rename(scenario, request.form["name"].strip()).name)


@pages.post("/scenarios/<name>/delete")
def delete(name: str) -> Answer:
    """Delete an idle scenario."""
    scenario = site.scenario(name)
    site.runs().forget(scenario)
    site.folder().delete(scenario)
    return site.go("home.show")


def _listed(scenario: Scenario) -> Listed:
    """Describe a scenario. One with a damaged file is listed too, and its own page gives the fault."""
    changed = datetime.fromtimestamp(scenario.path.stat().st_mtime)
    try:
        result = scenario.result()
        is_outdated = scenario.is_outdated()
    except InputError:
        return Listed(scenario.name, changed, None, "cannot be read")
    if site.runs().is_busy(scenario):
        state = "running"
    elif result is None:
        state = "not solved"
    else:
        state = "changed since solved" if is_outdated else result.status
    return Listed(scenario.name, changed, result, state)
