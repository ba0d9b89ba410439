"""The process that holds python-mip, as its parent sees it."""

from __future__ import annotations

import atexit
import os
import queue
import subprocess
import sys
import threading
from collections import defaultdict
from contextlib import suppress

from makebuy.mip._wire import Message, receive, send

# Starting a child costs more than most small solves, so idle ones are kept. HiGHS fixes its thread count for the
# life of a process, hence the key: (process, backend, threads).
_idle: dict[tuple[int, str, int], list[Child]] = defaultdict(list)
_lock = threading.Lock()


class Child:
    """Threads do the reading and writing, so that the caller never blocks on a child that has stopped listening."""

    def __init__(self, backend: str, threads: int) -> None:
        self.key = (os.getpid(), backend, threads)
        self.replies: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        self.requests: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        # Its own session keeps Ctrl-C from it; it ends itself when its standard input closes.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "makebuy.mip._worker", backend, str(threads)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
        )
        threading.Thread(target=self._read, daemon=True).start()
        threading.Thread(target=self._write, daemon=True).start()

    @staticmethod
    def acquire(backend: str, threads: int) -> Child:
        with _lock:
            waiting = _idle[os.getpid(), backend, threads]
            while waiting:
                if (child := waiting.pop()).process.poll() is None:
                    return child
        return Child(backend, threads)

    def release(self) -> None:
        self.requests.put(({"do": "clear"}, {}))
        with _lock:
            _idle[self.key].append(self)

    def interrupt(self) -> None:
        """Ask CBC to end its search and hand over its best solution. HiGHS reports its own as it finds them."""
        self.requests.put(({"do": "stop"}, {}))

    def kill(self) -> None:
        self.process.kill()
        self.requests.put(None)

    def _read(self) -> None:
        assert self.process.stdout is not None
        with self.process.stdout as stream:
            while (message := receive(stream)) is not None:
                self.replies.put(message)
        self.process.wait()
        self.replies.put(None)

    def _write(self) -> None:
        assert self.process.stdin is not None
        with suppress(OSError), self.process.stdin as stream:
            while (message := self.requests.get()) is not None:
                send(stream, *message)


@atexit.register
def _end_idle_children() -> None:
    for (owner, _, _), children in _idle.items():
        for child in children if owner == os.getpid() else ():
            child.kill()
            child.process.wait()
