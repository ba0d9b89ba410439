"""The program of a worker process: it serves one configuration, one run at a time."""

from __future__ import annotations

import contextlib
import dataclasses
import json
import os
import re
import sys
import threading
import zlib
from multiprocessing.connection import Connection
from pathlib import Path
from typing import NoReturn

from makebuy._input import example
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.result import Result
from makebuy._plugins.registry import registry
from makebuy._schema.errors import InputError, SolverError
from makebuy._solving.solve import solve
from makebuy._solving.solver_thread import SOLVER_THREAD
from makebuy.bench._configuration import Configuration
from makebuy.bench._machine import this_machine
from makebuy.bench._plugin import SuitePlugin
from makebuy.bench._task import Outcome, Task

STARTED, SOLVED = "started", "solved"
"""Sent around the solve, so that the hard time limit covers neither drawing the instance nor packing the plan."""
WARM_UP_SECONDS = 2.0
CLEAR_REFS = Path("/proc/self/clear_refs")
STATUS = Path("/proc/self/status")


def serve(descriptor: int) -> NoReturn:
    """Take a configuration and the models to verify it on, reply with any complaint and the machine, then serve."""
    os.set_inheritable(descriptor, False)
    campaign = Connection(descriptor)
    with contextlib.suppress(EOFError, ConnectionError):
        configuration, models = campaign.recv()
        campaign.send(_initialise(configuration, models))
        warm: set[str] = set()
        while True:
            campaign.send(_attempt(campaign.recv(), campaign, warm))
    # No orderly exit: it would wait for whatever a solver has left running.
    os._exit(0)


def _initialise(configuration: Configuration, models: list[tuple[str, SuitePlugin | None]]) -> tuple[str, str]:
    registry()
    before = set(sys.modules)
    complaint = ""
    try:
        if configuration.suite_plugin is not None:
            configuration.suite_plugin.install()
        for model, plugin in models:
            if plugin is not None:
                plugin.install()
            configuration.verify(model)
    except InputError as error:
        complaint = str(error)
    imported = {name for name in set(sys.modules) - before if "." not in name} - sys.stdlib_module_names
    return complaint, json.dumps(this_machine(imported))


def _attempt(task: Task, campaign: Connection, warm: set[str]) -> Outcome:
    configuration, model = task.configuration, task.recipe.model
    try:
        if task.recipe.plugin is not None:
            task.recipe.plugin.install()
        if configuration.warm_up and model not in warm:
            warm.add(model)
            with contextlib.suppress(InputError, SolverError):
                _solve(example(model), task, WARM_UP_SECONDS)
        _reset_peak_memory()
        problem = task.recipe.build()
        campaign.send(STARTED)
        result = _solve(problem, task, configuration.time_limit)
        _await_solver()
        campaign.send(SOLVED)
        return _pack(result, configuration.keep_plans, _peak_memory())
    except Exception as error:
        starved = isinstance(error, MemoryError) or isinstance(error.__cause__, MemoryError)
        message = str(error) if isinstance(error, InputError | SolverError) else f"{type(error).__name__}: {error}"
        return Outcome(failure="memory" if starved else "error", message=message, peak_memory=_peak_memory())


def _solve(problem: Problem, task: Task, time_limit: float | None) -> Result:
    configuration = task.configuration
    return solve(
        problem,
        configuration.solver,
        options=configuration.options,
        time_limit=time_limit,
        gap=configuration.gap,
        seed=task.seed,
        threads=configuration.threads,
    )


def _await_solver() -> None:
    """Wait for a solver that the solve path answered without, since it would slow the next run.

    If it never ends, the hard time limit ends this process.
    """
    for thread in threading.enumerate():
        if thread.name == SOLVER_THREAD:
            thread.join()


def _pack(result: Result, keep_plan: bool, peak_memory: float) -> Outcome:
    if not keep_plan:
        result = dataclasses.replace(result, plan={}, details={})
    document = result.to_dict()
    tables = {name: document[name] for name in ("plan", "details") if name in document}
    return Outcome(
        result=json.dumps(document | {name: {} for name in tables}),
        tables=zlib.compress(json.dumps(tables).encode(), 1) if keep_plan else None,
        peak_memory=peak_memory,
    )


def _reset_peak_memory() -> None:
    with contextlib.suppress(OSError):
        CLEAR_REFS.write_bytes(b"5")


def _peak_memory() -> float:
    """Linux's own high-water mark, which catches a spike between two samples. Elsewhere the samples must do."""
    try:
        status = STATUS.read_bytes()
    except OSError:
        return 0.0
    kilobytes = re.search(rb"VmHWM:\s*(\d+)", status)
    return int(kilobytes[1]) / 1024 if kilobytes else 0.0
