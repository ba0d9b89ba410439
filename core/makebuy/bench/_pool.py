"""The worker processes of one machine, and the campaign's way to them when that machine is this one."""

from __future__ import annotations

import threading
from collections.abc import Callable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from typing import Protocol

from makebuy.bench._supervisor import Supervisor
from makebuy.bench._task import Outcome, Task

IDLE_PER_JOB = 8
Delivery = Callable[[Callable[[], Outcome]], None]
"""Called, on any thread, with a function that returns the finished run or raises."""


class Executor(Protocol):
    """Where a campaign's runs are made."""

    def capacity(self) -> int:
        """How many runs to keep submitted: enough that no worker waits, and few enough that their data stays small."""

    def submit(self, task: Task, deliver: Delivery) -> None:
        """Start a run, and call ``deliver`` when it has ended."""

    def close(self) -> None:
        """End every worker process."""


class Pool:
    """Keeps worker processes between runs. Each serves one configuration, so no solver inherits another's libraries."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._idle: list[Supervisor] = []
        self._busy: set[Supervisor] = set()
        self._jobs = 1
        self._closed = False

    def run(self, task: Task) -> Outcome:
        """Make one run; any number of threads may call this at once."""
        worker = self._take(task)
        try:
            outcome = worker.run(task)
        finally:
            self._put_back(worker)
        if self._closed:
            raise CancelledError
        return outcome

    def release_idle(self) -> None:
        """End the processes that are making no run."""
        with self._lock:
            while self._idle:
                self._idle.pop().close()

    def close(self) -> None:
        """End every process. Runs under way raise CancelledError."""
        with self._lock:
            self._closed = True
            for worker in self._busy:
                worker.tree.kill()
        self.release_idle()

    def _take(self, task: Task) -> Supervisor:
        with self._lock:
            if self._closed:
                raise CancelledError
            worker = next((one for one in self._idle if one.configuration.key == task.configuration.key), None)
            if worker is not None:
                self._idle.remove(worker)
                if not worker.tree.alive:
                    worker.close()
                    worker = None
            worker = worker or Supervisor(task.configuration)
            self._busy.add(worker)
            self._jobs = max(self._jobs, len(self._busy))
            return worker

    def _put_back(self, worker: Supervisor) -> None:
        with self._lock:
            self._busy.remove(worker)
            if self._closed or not worker.reusable:
                worker.close()
                return
            # Configurations take turns, so the worker that was used last is the one needed latest.
            if len(self._idle) >= IDLE_PER_JOB * self._jobs:
                self._idle.pop().close()
            self._idle.append(worker)


class LocalExecutor:
    """Makes runs in worker processes on this machine, each watched by a thread."""

    def __init__(self, jobs: int) -> None:
        self._jobs = jobs
        self._pool = Pool()
        self._threads = ThreadPoolExecutor(jobs, "makebuy-bench")

    def capacity(self) -> int:
        """Allow one waiting run for each that is under way."""
        return 2 * self._jobs

    def submit(self, task: Task, deliver: Delivery) -> None:
        """Queue a run for the next free thread."""
        future = self._threads.submit(self._pool.run, task)
        future.add_done_callback(lambda done: deliver(done.result))

    def close(self) -> None:
        """End every worker process, and drop the queued runs."""
        self._pool.close()
        self._threads.shutdown(cancel_futures=True)
