"""Runs what a store lacks of a suite."""

from __future__ import annotations

import os
import queue
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack, closing
from functools import lru_cache, partial
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from makebuy._schema.errors import InputError
from makebuy.bench._instance import Instance
from makebuy.bench._progress import Observer, show_progress
from makebuy.bench._run import Run
from makebuy.bench._store import Store, open_store
from makebuy.bench._suite import Case, Suite, load_suite
from makebuy.bench._task import Outcome, Task

if TYPE_CHECKING:
    from makebuy.bench._pool import Executor

WAKE_SECONDS = 1.0


class Tally(NamedTuple):
    """How many runs a suite has, how many were stored before the campaign, and how many failed in it."""

    total: int
    already_stored: int
    failed: int


def run_suite(
    suite: Suite | str | os.PathLike[str] | Mapping[str, Any],
    store: str | os.PathLike[str],
    *,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: bool = True,
) -> list[Run]:
    """Make the suite's runs that are missing from the store or failed there, and return all of the suite's runs.

    Args:
        suite: A Suite, or whatever ``load_suite`` takes.
        store: The SQLite file; it is created if need be.
        jobs: How many runs are made at once on this machine.
        scheduler: The address of a Dask scheduler, whose workers then make the runs.
        progress: Show failures and, on a terminal, a progress bar on standard error.

    Returns:
        The suite's runs in its order, with their plans. A run that failed is among them, and is no error.

    Raises:
        InputError: The suite, the store or the cluster cannot be used.
    """
    loaded = suite if isinstance(suite, Suite) else load_suite(suite)
    run_campaign(loaded, Path(store), jobs=jobs, scheduler=scheduler, progress=progress)
    with open_store(Path(store)) as opened:
        return opened.runs_of(loaded._cases())


def run_campaign(suite: Suite, path: Path, *, jobs: int, scheduler: str | None, progress: bool) -> Tally:
    """Make the runs that the store lacks. The arguments are those of ``run_suite``."""
    if jobs < 1:
        raise InputError(f"jobs must be at least 1, not {jobs}")
    if scheduler is not None and jobs != 1:
        raise InputError("with a scheduler, the Dask workers' threads decide how many runs are made at once, not jobs")
    if os.name != "posix":
        raise InputError("campaigns need POSIX process groups; on Windows, run them under WSL")
    cases = list(suite._cases())
    with ExitStack() as stack:
        store = stack.enter_context(open_store(path, write=True))
        missing = [case for case in cases if not store.has_result(case)]
        done = len(cases) - len(missing)
        _verify_peers(missing)
        store.add_suite(cases)
        if not missing:
            return Tally(len(cases), done, 0)
        executor = stack.enter_context(closing(_start_executor(jobs, scheduler)))
        observe = stack.enter_context(show_progress(len(cases), done)) if progress else _ignore
        failed = _make_runs(missing, executor, store, observe)
        return Tally(len(cases), done, failed)


def _ignore(case: Case, outcome: Outcome | None) -> None:
    """Observe nothing."""


def _start_executor(jobs: int, scheduler: str | None) -> Executor:
    from makebuy.bench._cluster import DaskExecutor
    from makebuy.bench._pool import LocalExecutor

    return LocalExecutor(jobs) if scheduler is None else DaskExecutor(scheduler)


def _verify_peers(cases: Sequence[Case]) -> None:
    """Check the names and options of the solvers that involve the suite's own plugins, which only a worker installs."""
    from makebuy.bench._supervisor import RunFailedError, Supervisor

    unverified = [case for case in cases if case.configuration.plugin or case.instance.plugin]
    peers = {case.configuration.key: case.configuration for case in unverified}
    for peer in peers.values():
        models = {
            (case.instance.model.name, case.instance.plugin): None for case in unverified if case.configuration is peer
        }
        with closing(Supervisor(peer)) as worker:
            try:
                worker.initialise(list(models))
            except RunFailedError as error:
                raise InputError(f"solver {peer.label!r}: {error}") from None


def _make_runs(cases: Sequence[Case], executor: Executor, store: Store, observe: Observer) -> int:
    """Keep the executor busy and store each run as it ends. Returns the number of failures."""
    waiting = deque(cases)
    finished: queue.SimpleQueue[tuple[Case, Callable[[], Outcome]]] = queue.SimpleQueue()
    # An instance's cases are neighbours, so its file is read once for them all.
    recipe = lru_cache(maxsize=1)(Instance.recipe)
    under_way = failed = 0

    def deliver(case: Case, collect: Callable[[], Outcome]) -> None:
        finished.put((case, collect))

    while waiting or under_way:
        if under_way < executor.capacity() and waiting:
            case = waiting.popleft()
            if store.has_result(case):
                observe(case, None)
                continue
            under_way += 1
            try:
                task = Task(case.configuration, recipe(case.instance), case.seed)
            except InputError as error:
                deliver(case, partial(Outcome, failure="error", message=str(error)))
            else:
                executor.submit(task, partial(deliver, case))
            continue
        try:
            case, collect = finished.get(timeout=WAKE_SECONDS)
        except queue.Empty:
            continue
        outcome = collect()
        store.add(case, outcome)
        under_way -= 1
        if outcome.failure is not None:
            failed += 1
        observe(case, outcome)
    return failed
