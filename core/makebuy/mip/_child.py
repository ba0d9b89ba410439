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
    """A child process. Threads read and write, so the caller never blocks on one that has stopped listening."""

    def __init__(self, backend: str, threads: int) -> None:
        self.key = (os.getpid(), backend, threads)
        self.replies: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        self.requests: queue.SimpleQueue[Message | None] = queue.SimpleQueue()
        # Its own session, or on Windows its own group, keeps Ctrl-C from it. It ends when its standard input closes.
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-m", "makebuy.mip._worker", backend, str(threads)],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            start_new_session=True,
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
        )
        threading.Thread(target=self._read, daemon=True).start()
        threading.Thread(target=self._write, daemon=True).start()

    @staticmethod
    def acquire(backend: str, threads: int) -> Child:
        """Take an idle child of this kind, or start one."""
        with _lock:
            waiting = _idle[os.getpid(), backend, threads]
            while waiting:
                child = waiting.pop()
                if child.process.poll() is None:
                    return child
        return Child(backend, threads)

    def release(self) -> None:
        """Have it drop its model, and keep it for the next session."""
        self.requests.put(({"do": "clear"}, {}))
        with _lock:
            _idle[self.key].append(self)

    def interrupt(self) -> None:
        """Ask CBC to end its search and hand over its best solution. HiGHS reports its own as it finds them."""
        self.requests.put(({"do": "stop"}, {}))

    def kill(self) -> None:
        """End the process at once."""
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
        if owner != os.getpid():
            continue  # These belong to the process that this one was forked from.
        for child in children:
            child.kill()
            child.process.wait()
