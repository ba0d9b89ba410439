"""The campaign's way to a Dask cluster. Each Dask worker keeps a pool of processes, as a local campaign does."""

from __future__ import annotations

import contextlib
import math
import pkgutil
import sys
import threading
import time
import uuid
from collections.abc import Iterable
from concurrent.futures import CancelledError
from typing import Any

from makebuy._schema.errors import InputError
from makebuy._version import __version__
from makebuy.bench._pool import Delivery, Pool
from makebuy.bench._task import Outcome, Task

CONNECT_SECONDS = 10
RECOUNT_SECONDS = 2.0
RUNS_PER_THREAD = 4
"""How many runs are kept submitted for each of the cluster's threads, to hide the round trips."""
ASK_VERSION = (pkgutil.resolve_name, "makebuy:__version__")
"""A function and its argument. It is from the standard library, so a machine without makebuy can still answer."""

_pools: dict[str, Pool] = {}
"""On a Dask worker, the pool of each campaign."""
_pools_lock = threading.Lock()


class DaskExecutor:
    """Makes runs on the workers of a Dask cluster."""

    def __init__(self, address: str) -> None:
        try:
            import distributed
        except ImportError:
            raise InputError("--scheduler needs Dask: pip install 'makebuy[dask]'") from None
        self._dask: Any = distributed
        self._address = address
        try:
            self._client = self._dask.Client(address, timeout=CONNECT_SECONDS, set_as_default=False)
        except (OSError, ValueError) as error:
            raise InputError(f"cannot reach a Dask scheduler at {address}: {error}") from None
        self._campaign = uuid.uuid4().hex
        self._pending: set[Any] = set()
        self._checked_workers: set[str] = set()
        self._threads: int | None = None
        self._counted = -math.inf
        try:
            self._check_scheduler()
        except BaseException:
            self._client.close()
            raise

    def capacity(self) -> int:
        """Follow the cluster as workers come and go. With none, the campaign says so and waits for one."""
        if time.monotonic() - self._counted >= RECOUNT_SECONDS:
            if self._client.status != "running":
                raise self._lost()
            try:
                self._recount()
            except OSError:
                raise self._lost() from None
        return RUNS_PER_THREAD * (self._threads or 1)

    def submit(self, task: Task, deliver: Delivery) -> None:
        """Hand a run to the scheduler."""
        future = self._client.submit(_run, self._campaign, task, key=f"makebuy-{uuid.uuid4().hex}")
        # Dask drops a task once nobody holds its future.
        self._pending.add(future)
        future.add_done_callback(lambda done: deliver(lambda: self._collect(done)))

    def close(self) -> None:
        """End the campaign's processes on every worker, and disconnect."""
        with contextlib.suppress(OSError, CancelledError):
            if self._client.status == "running":
                self._client.run(_close_pool, self._campaign, on_error="ignore")
        self._client.close()

    def _recount(self) -> None:
        threads_by_worker = self._client.nthreads()
        self._check_workers(threads_by_worker)
        threads = sum(threads_by_worker.values())
        if threads == 0 and self._threads != 0:
            print(f"The Dask scheduler at {self._address} has no workers; waiting for one.", file=sys.stderr)
        self._threads = threads
        self._counted = time.monotonic()

    def _check_scheduler(self) -> None:
        """Refuse a scheduler without makebuy, since it unpickles every task."""
        try:
            answer = self._client.run_on_scheduler(*ASK_VERSION)
        except OSError:
            raise self._lost() from None
        except Exception as error:
            answer = error
        _require_our_version(f"the Dask scheduler at {self._address}", answer)

    def _check_workers(self, addresses: Iterable[str]) -> None:
        """Refuse any new worker without makebuy, which would shut down at its first task."""
        new = [address for address in addresses if address not in self._checked_workers]
        if not new:
            return
        answers = self._client.run(*ASK_VERSION, workers=new, on_error="return")
        for address, answer in answers.items():
            has_left = isinstance(answer, OSError)
            if not has_left:
                _require_our_version(f"the Dask worker at {address}", answer)
                self._checked_workers.add(address)

    def _collect(self, future: Any) -> Outcome:
        self._pending.discard(future)
        try:
            outcome: Outcome = future.result()
        except self._dask.KilledWorker:
            return Outcome(failure="crash", message="every Dask worker that tried this run died")
        except CancelledError:
            raise self._lost() from None
        return outcome

    def _lost(self) -> InputError:
        return InputError(f"lost the Dask scheduler at {self._address}; finished runs are stored, so run this again")


def _require_our_version(machine: str, answer: object) -> None:
    if isinstance(answer, BaseException):
        raise InputError(f"{machine} cannot import makebuy ({answer}); install makebuy {__version__} there")
    if answer != __version__:
        raise InputError(f"{machine} has makebuy {answer}; install makebuy {__version__} there, as here")


def _run(campaign: str, task: Task) -> Outcome:
    """Make one run, on a Dask worker."""
    with _pools_lock:
        if campaign not in _pools:
            # A campaign that was killed could not end its processes.
            for earlier in _pools.values():
                earlier.release_idle()
            _pools[campaign] = Pool()
    return _pools[campaign].run(task)


def _close_pool(campaign: str) -> None:
    """Close a campaign's pool. It stays on record, to refuse the tasks that are still queued."""
    with _pools_lock:
        _pools.setdefault(campaign, Pool()).close()
