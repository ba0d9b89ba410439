"""Holds one worker process to its hard limits of time and memory."""

from __future__ import annotations

import math
import os
import sys
import time
from collections.abc import Sequence
from dataclasses import replace
from multiprocessing import Pipe
from typing import Any

from makebuy.bench._contender import Contender
from makebuy.bench._run import Failure
from makebuy.bench._task import Outcome, Task
from makebuy.bench._tree import ProcessTree
from makebuy.bench._worker import SOLVED, STARTED

PROGRAM = "import sys; from makebuy.bench._worker import serve; serve(int(sys.argv[1]))"
THREAD_VARIABLES = ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS")
SAMPLE_SECONDS = 0.02
UNTIMED_SECONDS = 600.0
"""The limit on each step that is not the solve: starting, drawing the instance, packing the plan."""
BLOAT = 250.0
"""Megabytes that a worker may keep from its runs. With more it is replaced, lest later runs be charged for them."""


class RunFailedError(Exception):
    def __init__(self, failure: Failure, message: str) -> None:
        super().__init__(message)
        self.failure: Failure = failure


class Supervisor:
    def __init__(self, contender: Contender) -> None:
        self.contender = contender
        self.reusable = True
        self._machine: str | None = None
        self._fresh = self._peak = 0.0
        self._connection, theirs = Pipe()
        environment = dict(os.environ, PYTHONPATH=os.pathsep.join(map(os.path.abspath, sys.path)))
        environment |= dict.fromkeys(THREAD_VARIABLES, str(contender.threads))
        with theirs:
            command = [sys.executable, "-P", "-X", "faulthandler", "-c", PROGRAM, str(theirs.fileno())]
            self.tree = ProcessTree(command, environment, theirs.fileno())

    def enlist(self, models: Sequence[str] = ()) -> None:
        """Have the worker load the contender's plugin, and verify the contender on these models."""
        self._send((self.contender, list(models)))
        objection, self._machine = self._receive(UNTIMED_SECONDS, "starting")
        self._fresh = self.tree.memory()
        if objection:
            raise RunFailedError("error", objection)

    def run(self, task: Task) -> Outcome:
        """Whatever the solver does, this returns."""
        self._peak = 0.0
        try:
            if self._machine is None:
                self.enlist()
            outcome = self._converse(task)
            self.reusable = self._sample(outcome.peak_memory) < self._fresh + BLOAT and outcome.failure is None
        except RunFailedError as error:
            outcome, self.reusable = Outcome(failure=error.failure, message=str(error)), False
        return replace(outcome, peak_memory=self._peak, machine=self._machine or "{}")

    def close(self) -> None:
        self.tree.close()
        self._connection.close()

    def _converse(self, task: Task) -> Outcome:
        limit = self.contender.time_limit
        self.tree.forget_output()
        self._send(task)
        reply = self._receive(UNTIMED_SECONDS, "preparing the instance")
        if reply == STARTED:
            reply = self._receive(math.inf if limit is None else limit + self.contender.grace, "solving")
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
            while not self._connection.poll(SAMPLE_SECONDS):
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
        resident = self.tree.memory()
        self._peak = max(self._peak, resident, reported_peak)
        if self._peak > (limit := self.contender.memory_limit):
            raise RunFailedError("memory", f"killed: used {self._peak:.0f} MB, and the limit is {limit:g} MB")
        return resident

    def _crash(self) -> RunFailedError:
        return RunFailedError("crash", f"the worker process died: {self.tree.cause_of_death()}")
