"""The server's side of the workers: it starts them, follows what they report, and stops them."""

import json
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, Literal

from makebuy import InputError, Progress
from makebuy_web.scenarios.scenario import Scenario

Task = Literal["solve", "explanation", "sweep"]
STOP_SECONDS = 20
"""How long a worker has to save its plan after it is asked to stop. Then it is killed."""


class Run:
    """One task in a process of its own. ``worker`` describes what the two say to each other."""

    def __init__(self, process: subprocess.Popen[str], task: Task) -> None:
        self.task = task
        self.history: list[Progress] = []
        self.error = ""
        self.was_stopped = False
        self.ended = threading.Event()
        self._process = process
        self._began = time.monotonic()

    @property
    def seconds(self) -> float:
        """The time since it began."""
        return time.monotonic() - self._began

    def send(self, scenario: Scenario, arguments: Mapping[str, Any]) -> None:
        """Give the worker its task. If it has died, ``follow`` says so."""
        assert self._process.stdin is not None
        order = {"task": self.task, "scenario": str(scenario.path), "arguments": arguments}
        with suppress(OSError):
            print(json.dumps(order), file=self._process.stdin, flush=True)

    def follow(self) -> None:
        """Take in the worker's reports until it ends."""
        assert self._process.stdout is not None
        with self._process.stdout as reports:
            # A worker that is killed may leave half a line.
            for report in (json.loads(line) for line in reports if line.endswith("\n")):
                if "progress" in report:
                    self.history.append(Progress(*report["progress"]))
                self.error = report.get("error", self.error)
        status = self._process.wait()
        _close_input(self._process)
        if status and not self.error:
            self.error = _sudden_end(self.task, status)
        self.ended.set()

    def stop(self) -> None:
        """Ask the worker to stop, and kill it if it does not."""
        self.was_stopped = True
        _close_input(self._process)
        timer = threading.Timer(STOP_SECONDS, self._process.kill)
        timer.daemon = True
        timer.start()


class Runs:
    """The last run of each scenario. One worker always waits with its imports done, so that a click starts at once."""

    def __init__(self) -> None:
        self._runs: dict[Scenario, Run] = {}
        self._lock = threading.RLock()
        self._closed = False
        self._waiting: subprocess.Popen[str] | None = _new_worker()

    def last(self, scenario: Scenario) -> Run | None:
        """Return the scenario's current or last run since the server started."""
        return self._runs.get(scenario)

    def is_busy(self, scenario: Scenario) -> bool:
        """Tell whether a scenario has a run that has not ended."""
        run = self.last(scenario)
        return run is not None and not run.ended.is_set()

    def check_idle(self, scenario: Scenario) -> None:
        """Raise InputError while a scenario is busy."""
        if self.is_busy(scenario):
            raise InputError(f"the {self._runs[scenario].task} of {scenario.name!r} is still running; stop it, or wait")

    def forget(self, scenario: Scenario) -> None:
        """Drop the last run of an idle scenario, whose name is about to become free."""
        with self._lock:
            self.check_idle(scenario)
            self._runs.pop(scenario, None)

    def start(self, scenario: Scenario, task: Task, arguments: Mapping[str, Any]) -> None:
        """Begin a task on an idle scenario."""
        with self._lock:
            self.check_idle(scenario)
            process, self._waiting = self._waiting, None
            if process is None or process.poll() is not None:
                process = _new_worker()
            run = Run(process, task)
            run.send(scenario, arguments)
            self._runs[scenario] = run
        threading.Thread(target=self._follow, args=(run,), daemon=True).start()

    def close(self) -> None:
        """Stop every run, and wait until each has saved its best plan."""
        with self._lock:
            self._closed = True
            if self._waiting is not None:
                self._waiting.kill()
                self._waiting.communicate()
            running = [run for run in self._runs.values() if not run.ended.is_set()]
        for run in running:
            run.stop()
        for run in running:
            run.ended.wait()

    def _follow(self, run: Run) -> None:
        run.follow()
        # The next worker starts only now, so that its imports take no time from this solve.
        with self._lock:
            if self._waiting is None and not self._closed:
                self._waiting = _new_worker()


def _new_worker() -> subprocess.Popen[str]:
    # -P keeps the user's own folder off the import path, and a new session keeps the terminal's Ctrl-C away.
    command = [sys.executable, "-P", "-m", "makebuy_web.work.worker"]
    return subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, start_new_session=True)


def _close_input(process: subprocess.Popen[str]) -> None:
    assert process.stdin is not None
    with suppress(OSError):
        process.stdin.close()


def _sudden_end(task: Task, status: int) -> str:
    cause = f"exit status {status}" if status > 0 else signal.strsignal(-status) or f"signal {-status}"
    kept = " The last plan that it saved is kept." if task == "solve" else ""
    return f"The {task} ended unexpectedly ({cause}), as it does if memory runs out.{kept}"
