"""The campaign's way to a Dask cluster. Each Dask worker keeps a pool of processes, as a local campaign does."""

from __future__ import annotations

import contextlib
import threading
import time
import uuid
from concurrent.futures import CancelledError
from typing import Any

from makebuy._schema.errors import InputError
from makebuy.bench._pool import Delivery, Pool
from makebuy.bench._task import Outcome, Task

CONNECT_SECONDS = 10
RECOUNT_SECONDS = 2.0

_pools: dict[str, Pool] = {}
"""On a Dask worker, the pool of each campaign."""
_pools_lock = threading.Lock()


class ClusterWorkforce:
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
        self._threads, self._counted = 0, time.monotonic() - RECOUNT_SECONDS

    def capacity(self) -> int:
        """Follows the cluster as workers come and go. With none, the campaign waits for one."""
        if time.monotonic() - self._counted >= RECOUNT_SECONDS:
            if self._client.status != "running":
                raise self._lost()
            try:
                self._threads, self._counted = sum(self._client.nthreads().values()), time.monotonic()
            except OSError:
                raise self._lost() from None
        return 4 * max(self._threads, 1)

    def submit(self, task: Task, deliver: Delivery) -> None:
        future = self._client.submit(_run, self._campaign, task, key=f"makebuy-{uuid.uuid4().hex}")
        # Dask drops a task once nobody holds its future.
        self._pending.add(future)
        future.add_done_callback(lambda done: deliver(lambda: self._collect(done)))

    def close(self) -> None:
        with contextlib.suppress(OSError, CancelledError):
            if self._client.status == "running":
                self._client.run(_dismiss, self._campaign, on_error="ignore")
        self._client.close()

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


def _run(campaign: str, task: Task) -> Outcome:
    with _pools_lock:
        if campaign not in _pools:
            # A campaign that was killed could not dismiss its processes.
            for earlier in _pools.values():
                earlier.release_idle()
            _pools[campaign] = Pool()
    return _pools[campaign].run(task)


def _dismiss(campaign: str) -> None:
    """The closed pool stays on record, to refuse those of the campaign's tasks that are still queued."""
    with _pools_lock:
        _pools.setdefault(campaign, Pool()).close()
