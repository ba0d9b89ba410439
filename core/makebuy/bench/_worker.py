"""The program of a worker process: it serves one contender, one run at a time."""

from __future__ import annotations

import contextlib
import dataclasses
import json
import os
import sys
import threading
import warnings
import zlib
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NoReturn

from makebuy._input import example
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.result import Result
from makebuy._plugins.registry import registry
from makebuy._schema.errors import InputError, PluginWarning, SolverError
from makebuy._solving.solve import solve
from makebuy._solving.supervision import SOLVER_THREAD
from makebuy.bench._contender import Contender
from makebuy.bench._machine import this_machine
from makebuy.bench._task import Outcome, Task

STARTED, SOLVED = "started", "solved"
"""Sent around the solve, so that the hard time limit covers neither drawing the instance nor packing the plan."""
WARM_UP_SECONDS = 2.0


def serve(descriptor: int) -> NoReturn:
    """Take a contender and the models to verify it on; answer with any objection and the machine; then take tasks."""
    os.set_inheritable(descriptor, False)
    campaign = Connection(descriptor)
    with contextlib.suppress(EOFError, ConnectionError):
        contender, models = campaign.recv()
        campaign.send(_enlist(contender, models))
        warm: set[str] = set()
        while True:
            campaign.send(_attempt(campaign.recv(), campaign, warm))
    # No orderly exit: it would wait for whatever a solver has left running.
    os._exit(0)


def _enlist(contender: Contender, models: list[str]) -> tuple[str, str]:
    registry()
    before = set(sys.modules)
    objection = ""
    try:
        with warnings.catch_warnings(action="error", category=PluginWarning):
            contender.load_plugin()
        for model in models:
            contender.verify(model)
    except (InputError, PluginWarning) as error:
        objection = str(error)
    except (Exception, SystemExit) as error:
        objection = f"the plugin {contender.plugin} failed to load: {type(error).__name__}: {error}"
    imported = {name for name in set(sys.modules) - before if "." not in name} - sys.stdlib_module_names
    return objection, json.dumps(this_machine(imported))


def _attempt(task: Task, campaign: Connection, warm: set[str]) -> Outcome:
    contender, model = task.contender, task.recipe.model
    try:
        if contender.warm_up and model not in warm:
            warm.add(model)
            with contextlib.suppress(InputError, SolverError):
                _solve(example(model), task, WARM_UP_SECONDS)
        _reset_peak_memory()
        problem = task.recipe.build()
        campaign.send(STARTED)
        result = _solve(problem, task, contender.time_limit)
        _await_solver()
        campaign.send(SOLVED)
        return _pack(result, contender.keep_plans, _peak_memory())
    except Exception as error:
        starved = isinstance(error, MemoryError) or isinstance(error.__cause__, MemoryError)
        message = str(error) if isinstance(error, InputError | SolverError) else f"{type(error).__name__}: {error}"
        return Outcome(failure="memory" if starved else "error", message=message, peak_memory=_peak_memory())


def _solve(problem: Problem, task: Task, time_limit: float | None) -> Result:
    contender = task.contender
    return solve(
        problem,
        contender.solver,
        options=contender.options,
        time_limit=time_limit,
        gap=contender.gap,
        seed=task.seed,
        threads=contender.threads,
    )


def _await_solver() -> None:
    """The solve path answers without a solver that will not stop. Here it must end, or it would slow the next run;
    if it does not, the hard time limit ends this process.
    """
    for thread in threading.enumerate():
        if thread.name == SOLVER_THREAD:
            thread.join()


def _pack(result: Result, keep_plan: bool, peak_memory: float) -> Outcome:
    document = (result if keep_plan else dataclasses.replace(result, plan={}, details={})).to_dict()
    tables = {name: document[name] for name in ("plan", "details") if name in document}
    return Outcome(
        result=json.dumps(document | {name: {} for name in tables}),
        tables=zlib.compress(json.dumps(tables).encode(), 1) if keep_plan else None,
        peak_memory=peak_memory,
    )


def _reset_peak_memory() -> None:
    with contextlib.suppress(OSError):
        Path("/proc/self/clear_refs").write_bytes(b"5")


def _peak_memory() -> float:
    """Linux's own high-water mark, which catches a spike between two samples. Elsewhere the samples must do."""
    try:
        return int(Path("/proc/self/status").read_bytes().split(b"VmHWM:")[1].split()[0]) / 1024
    except (OSError, IndexError):
        return 0.0
