"""The best plan of a running solve is saved now and then, so that the page can show it and a crash cannot lose it."""

import threading
import time
from contextlib import suppress
from dataclasses import replace

import makebuy
from makebuy import InputError, Problem, Result
from makebuy_web.scenarios.scenario import Scenario

SHORTEST_PAUSE = 1.0
PAUSE_PER_SAVE = 20
"""A pause lasts this many times as long as the save before it, which leaves the solver nearly all of its time."""


class Checkpoints:
    """Saves results into a scenario. Offers are saved by a thread of its own, so the solver never waits for a disk."""

    def __init__(self, scenario: Scenario, problem: Problem, start: Result | None) -> None:
        self._scenario = scenario
        self._problem = problem
        self._start = start
        self._warnings = scenario.source().warnings
        self._has_saved = False
        self._latest: Result | None = None
        self._offered = threading.Event()
        self._closed = threading.Event()
        self._thread = threading.Thread(target=self._save_offers, daemon=True)
        self._thread.start()

    def offer(self, result: Result) -> None:
        """Have a result saved soon, unless a better one comes first."""
        # If this is the last that is saved, then the solve did not come to its end.
        self._latest = replace(result, stopped="interrupted")
        self._offered.set()

    def close(self) -> None:
        """Finish the save in hand, and save no further offers."""
        self._closed.set()
        self._offered.set()
        self._thread.join()

    def save(self, result: Result) -> None:
        """Save a result now, with the warnings about the user's file among its notes."""
        if not self._has_saved:
            self._save_inputs()
        notes = tuple(dict.fromkeys([*self._warnings, *result.notes]))
        makebuy.save(replace(result, notes=notes), self._scenario.result_path)
        if not self._has_saved:
            self._drop_earlier_instances()
        self._has_saved = True

    def _save_offers(self) -> None:
        while self._offered.wait() and not self._closed.is_set():
            self._offered.clear()
            began = time.monotonic()
            assert self._latest is not None
            # A disk that stays full is reported by the last save.
            with suppress(InputError):
                self.save(self._latest)
            self._closed.wait(max(SHORTEST_PAUSE, PAUSE_PER_SAVE * (time.monotonic() - began)))
            if self._closed.is_set():
                return

    def _save_inputs(self) -> None:
        """Save what it takes to repeat this solve."""
        makebuy.save(self._problem, self._scenario.solved_path(self._problem.digest))
        if self._start is None:
            self._scenario.start_path.unlink(missing_ok=True)
        else:
            makebuy.save(self._start, self._scenario.start_path)

    def _drop_earlier_instances(self) -> None:
        current = self._scenario.solved_path(self._problem.digest)
        for path in self._scenario.path.glob(self._scenario.solved_path("*").name):
            if path != current:
                path.unlink()
