"""Runs a solver so that the deadline, cancellation and Ctrl-C hold whatever it does."""

from __future__ import annotations

import threading
import time
from collections.abc import Callable

from makebuy._solving.solver_thread import SolverThread
from makebuy._solving.state import Abandoned, SolveState

POLL = 0.02
GRACE = 0.6
"""Seconds that a solver gets, after being asked to stop, before the solve is answered without it."""


def supervise(work: Callable[[], None], state: SolveState, cancel: threading.Event | None) -> None:
    """Run ``work`` on a thread of its own while this one watches the clock. Its exception is raised here."""
    done = threading.Event()
    failures: list[BaseException] = []

    def run() -> None:
        try:
            work()
        except Abandoned:
            pass
        except BaseException as error:
            failures.append(error)
        finally:
            done.set()

    give_up = float("inf")
    thread = SolverThread.running(run)
    while not done.is_set() and time.monotonic() < give_up:
        try:
            if cancel is not None and cancel.is_set():
                state.request_stop("cancelled")
            if state.should_stop():
                give_up = min(give_up, time.monotonic() + GRACE)
            left = state.deadline - time.monotonic()
            done.wait(left if 0 < left < POLL else POLL)
        except KeyboardInterrupt:
            state.request_stop("interrupted")

    state.close()
    thread.release(finished=done.is_set())
    if failures:
        raise failures[0]
    if not done.is_set():
        state.add_note("The solver did not stop when asked; this is the best it had handed in by then.")
