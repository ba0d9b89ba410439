"""The report, and whatever else can be taken away: pages, workbooks, the instance and the command line."""

import io
import shlex
import tempfile
import threading
from pathlib import Path

from flask import Blueprint, Response, abort, render_template, request, send_file

import makebuy
from makebuy import Problem, Result
from makebuy_web.pages import site
from makebuy_web.pages.wording import as_typed
from makebuy_web.scenarios.scenario import Scenario

pages = Blueprint("downloads", __name__, url_prefix="/scenarios/<name>")
REPORT_POLICY = "default-src 'none'; img-src data:; style-src 'unsafe-inline'; frame-ancestors 'self'"
"""A report has its style and its pictures inside it, and runs no script."""
_drawing = threading.Lock()
"""Matplotlib's settings are global, so one report is drawn at a time."""


@pages.get("/report")
def report(name: str) -> str:
    """Show the report."""
    scenario = site.scenario(name)
    return render_template("report.html", scenario=scenario, result=scenario.result())


@pages.get("/downloads")
def show(name: str) -> str:
    """List the downloads and the command lines."""
    scenario = site.scenario(name)
    result, source = scenario.result(), scenario.source()
    return render_template(
        "downloads.html",
        scenario=scenario,
        result=result,
        command=result and _command(scenario, result),
        next_command=source.file and shlex.join(["makebuy", "solve", source.file, *source.flags, "-o", "plan.html"]),
    )


@pages.get("/files/plan.<any(html, xlsx):suffix>")
def plan_file(name: str, suffix: str) -> Response:
    """Send the result as a page or a workbook."""
    problem, result = site.solved(site.scenario(name))
    return _send(_written(result, suffix, problem), f"{name} plan.{suffix}")


@pages.get("/files/data.xlsx")
def instance_file(name: str) -> Response:
    """Send the instance, with every edit."""
    return _send(_written(site.scenario(name).problem(), "xlsx"), f"{name} data.xlsx")


@pages.get("/files/<any(explanation, sweep):study>.<any(html, xlsx):suffix>")
def study_file(name: str, study: str, suffix: str) -> Response:
    """Send the last explanation or sweep."""
    path = site.scenario(name).study_path(study, f".{suffix}")
    if not path.exists():
        abort(404, f"This scenario has no {study} yet.")
    return _send(path.read_bytes(), f"{name} {study}.{suffix}")


@pages.get("/files/solve.sh")
def command_file(name: str) -> Response:
    """Send the command line as a script."""
    scenario = site.scenario(name)
    script = f"#!/bin/sh\n{_command(scenario, site.solved(scenario).result)}\n"
    return _send(script.encode(), f"{name} solve.sh")


def _command(scenario: Scenario, result: Result) -> str:
    """Write the command that repeats a result's solve. One that was stopped early gets the time that it had."""
    was_cut_short = result.stopped in ("cancelled", "interrupted")
    seconds = round(result.seconds, 1) if was_cut_short else result.time_limit
    words = ["makebuy", "solve", str(scenario.solved_path(result.instance_hash)), "--solver", result.solver]
    words += ["--time-limit", as_typed(seconds) or "inf", "--seed", str(result.seed), "--threads", str(result.threads)]
    if scenario.start_path.exists():
        words += ["--start", str(scenario.start_path)]
    return shlex.join([*words, "-o", "plan.html", *(["-o", "plan.xlsx"] if result.plan else [])])


def _written(item: Problem | Result, suffix: str, problem: Problem | None = None) -> bytes:
    with tempfile.TemporaryDirectory() as folder, _drawing:
        path = Path(folder) / f"download.{suffix}"
        makebuy.save(item, path, problem)
        return path.read_bytes()


def _send(content: bytes, name: str) -> Response:
    """Send a file to be saved or, if the address asks for it, to be shown in a frame."""
    response = send_file(io.BytesIO(content), download_name=name, as_attachment="view" not in request.args)
    response.headers["Content-Security-Policy"] = REPORT_POLICY
    return response
