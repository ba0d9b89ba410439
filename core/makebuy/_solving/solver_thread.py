"""The thread on which a solver runs. One is kept between solves, as starting it is a quarter of a small solve."""

from __future__ import annotations

import contextvars
import os
import queue
import threading
from collections.abc import Callable

SOLVER_THREAD = "makebuy-solver"
"""The name of a thread while a solver is on it."""


class SolverThread:
    """A daemon thread that runs one task at a time."""

    def __init__(self) -> None:
        self._tasks: queue.SimpleQueue[Callable[[], None] | None] = queue.SimpleQueue()
        self._thread = threading.Thread(target=self._serve, daemon=True)
        self._thread.start()

    @classmethod
    def running(cls, task: Callable[[], None]) -> SolverThread:
        """Start a task, which must raise nothing, on the waiting thread or else on a new one."""
        try:
            thread = _waiting.pop()
        except IndexError:
            thread = cls()
        thread._thread.name = SOLVER_THREAD
        thread._tasks.put(task)
        return thread

    def release(self, *, finished: bool) -> None:
        """Keep the thread for the next solve if its task has finished and no other waits, or else let it end."""
        if finished:
            self._thread.name = "makebuy-idle"
        if finished and not _waiting:
            _waiting.append(self)
        else:
            self._tasks.put(None)

    def _serve(self) -> None:
        while (task := self._tasks.get()) is not None:
            # An empty context keeps one solver's settings, such as NumPy's error state, from the next.
            contextvars.Context().run(task)
            del task  # Or its instance would stay in memory until the next solve.


_waiting: list[SolverThread] = []


def _end_waiting() -> None:
    """End the waiting thread, which a forked child would take for its own although it is not copied."""
    while _waiting:
        thread = _waiting.pop()
        thread._tasks.put(None)
        thread._thread.join()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_end_waiting, after_in_child=_waiting.clear)
