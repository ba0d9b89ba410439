"""How a page reaches the folder and the runs, and how it answers a form."""

from typing import Any

from flask import Flask, abort, current_app, url_for

from makebuy_web.scenarios.folder import Folder
from makebuy_web.scenarios.scenario import Scenario, Solved
from makebuy_web.work.runs import Runs

Answer = dict[str, Any]
"""What a form gets back, as JSON: where to ``go``, its ``faults``, or nothing if it is simply done."""


def attach(app: Flask, folder: Folder, runs: Runs) -> None:
    """Give an application's pages their folder and their runs."""
    app.extensions.update(folder=folder, runs=runs)


def folder() -> Folder:
    """Return the folder of scenarios."""
    attached: Folder = current_app.extensions["folder"]
    return attached


def runs() -> Runs:
    """Return the runs."""
    attached: Runs = current_app.extensions["runs"]
    return attached


def scenario(name: str) -> Scenario:
    """Return the scenario of this name, or end the request."""
    return folder().find(name) or abort(404, f"There is no scenario {name!r}. It may have been renamed or deleted.")


def solved(found: Scenario) -> Solved:
    """Return a scenario's result with its instance, or end the request."""
    return found.solved() or abort(404, f"The scenario {found.name!r} has not been solved yet.")


def go(endpoint: str, **values: Any) -> Answer:
    """Answer a form by sending the browser to a page."""
    return {"go": url_for(endpoint, **values)}
