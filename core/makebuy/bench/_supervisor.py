"""Holds one worker process to its hard limits of time and memory."""

from __future__ import annotations

import math
import os
import select
import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from multiprocessing import Pipe
from typing import Any

from makebuy.bench._configuration import Configuration
from makebuy.bench._plugin import SuitePlugin
from makebuy.bench._run import Failure
from makebuy.bench._task import Outcome, Task
from makebuy.bench._tree import ProcessTree
from makebuy.bench._worker import SOLVED, STARTED

PROGRAM = "import sys; from makebuy.bench._worker import serve; serve(int(sys.argv[1]))"
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
SAMPLE_MILLISECONDS = 20
UNTIMED_SECONDS = 600.0
"""The limit on each step that is not the solve: starting, drawing the instance, packing the plan."""
MOST_RETAINED_MB = 250.0
"""Megabytes that a worker may keep from its runs. With more it is replaced, lest later runs be charged for them."""


class RunFailedError(Exception):
    """A worker crashed, or was stopped for passing a limit."""

    def __init__(self, failure: Failure, message: str) -> None:
        super().__init__(message)
        self.failure: Failure = failure


class Supervisor:
    """Starts a worker process for one solver configuration, and talks to it."""

    def __init__(self, configuration: Configuration) -> None:
        self.configuration = configuration
        self.reusable = True
        self._machine: str | None = None
        self._initial_memory = 0.0
        self._peak = 0.0
        self._connection, theirs = Pipe()
        # Connection.poll would build a selector for every message, which shows in a campaign of tiny runs.
        self._replies = select.poll()
        self._replies.register(self._connection, select.POLLIN)
        with theirs:
            command = [sys.executable, "-P", "-X", "faulthandler", "-c", PROGRAM, str(theirs.fileno())]
            self.tree = ProcessTree(command, _environment(configuration.threads), theirs.fileno())

    def initialise(self, models: Sequence[tuple[str, SuitePlugin | None]] = ()) -> None:
        """Have the worker load the plugins of the configuration and of these models, and verify it on them."""
        self._send((self.configuration, list(models)))
        complaint, self._machine = self._receive(UNTIMED_SECONDS, "starting")
        self._initial_memory = self.tree.memory()
        if complaint:
            raise RunFailedError("error", complaint)

    def run(self, task: Task) -> Outcome:
        """Make one run. Whatever the solver does, this returns."""
        self._peak = 0.0
        try:
            if self._machine is None:
                self.initialise()
            outcome = self._await_outcome(task)
            retained = self._sample(outcome.peak_memory) - self._initial_memory
            self.reusable = retained < MOST_RETAINED_MB and outcome.failure is None
        except RunFailedError as error:
            outcome = Outcome(failure=error.failure, message=str(error))
            self.reusable = False
        return replace(outcome, peak_memory=self._peak, machine=self._machine or "{}")

    def close(self) -> None:
        """End the worker and its children."""
        self.tree.close()
        self._connection.close()

    def _await_outcome(self, task: Task) -> Outcome:
        limit = self.configuration.time_limit
        self.tree.forget_output()
        self._send(task)
        reply = self._receive(UNTIMED_SECONDS, "preparing the instance")
        if reply == STARTED:
            reply = self._receive(math.inf if limit is None else limit + self.configuration.grace, "solving")
        if reply == SOLVED:
            reply = self._receive(UNTIMED_SECONDS, "packing the result")
        outcome: Outcome = reply
        return outcome

    def _send(self, message: object) -> None:
        try:
            self._connection.send(message)
        except OSError:
            raise self._crash() from None

    def _receive(self, seconds: float, doing: str) -> Any:
        deadline = time.monotonic() + seconds
        try:
            while not self._replies.poll(SAMPLE_MILLISECONDS):
                self._sample()
                # A forked grandchild can hold the connection open after the worker's death.
                if not self.tree.alive:
                    raise self._crash()
                if time.monotonic() > deadline:
                    raise RunFailedError("timeout", f"killed: still {doing} after {seconds:g} s")
            return self._connection.recv()
        except (EOFError, OSError):
            raise self._crash() from None

    def _sample(self, reported_peak: float = 0.0) -> float:
        """Measure the resident megabytes now, and hold the peak to the limit."""
        resident = self.tree.memory()
        self._peak = max(self._peak, resident, reported_peak)
        if self._peak > (limit := self.configuration.memory_limit):
            raise RunFailedError("memory", f"killed: used {self._peak:.0f} MB, and the limit is {limit:g} MB")
        return resident

    def _crash(self) -> RunFailedError:
        return RunFailedError("crash", f"the worker process died: {self.tree.cause_of_death()}")


def _environment(threads: int) -> dict[str, str]:
    """Make a worker's environment: this process's modules, and the run's thread count in every library."""
    environment = dict(os.environ, PYTHONPATH=os.pathsep.join(map(os.path.abspath, sys.path)))
    # Dask's nanny sets this. It makes every large array a fresh mapping, which would slow the runs on a cluster alone.
    environment.pop("MALLOC_TRIM_THRESHOLD_", None)
    return environment | dict.fromkeys(THREAD_VARIABLES, str(threads))
