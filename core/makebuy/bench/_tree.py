"""A child process with everything it starts: measured together, killed together, and never left behind."""

from __future__ import annotations

import contextlib
import math
import os
import signal
import subprocess
import tempfile
import time
from collections.abc import Mapping, Sequence

import psutil

from makebuy.bench._task import MEGABYTE

# Leads the process group and kills it when its input ends, which happens however this process dies. The child could
# not do that for itself: it may be stuck in compiled code that holds the GIL.
GUARD = ("/bin/sh", "-c", "read line; kill -s KILL 0")
SEARCH_SECONDS = 0.1
"""Finding descendants means reading every process of the machine, so it is done less often than measuring them."""
OUTPUT_BYTES_SHOWN = 1500


class ProcessTree:
    """A child process in a process group of its own, with its output kept for a post-mortem."""

    def __init__(self, command: Sequence[str], environment: Mapping[str, str], descriptor: int) -> None:
        self._output = tempfile.TemporaryFile("a+b", buffering=0)  # noqa: SIM115
        self._guard = subprocess.Popen(GUARD, stdin=subprocess.PIPE, process_group=0)
        self._child = subprocess.Popen(
            command,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=self._output,
            stderr=self._output,
            pass_fds=[descriptor],
            process_group=self._guard.pid,
        )
        self._members = [psutil.Process(self._child.pid)]
        self._counted = -math.inf

    @property
    def alive(self) -> bool:
        """Whether the child is still running."""
        return self._child.poll() is None

    def memory(self) -> float:
        """Resident megabytes, all together."""
        if time.monotonic() - self._counted > SEARCH_SECONDS:
            self._find_descendants()
        resident = 0
        for member in self._members:
            with contextlib.suppress(psutil.Error):
                resident += member.memory_info().rss
        return resident / MEGABYTE

    def forget_output(self) -> None:
        """Drop what the child has written so far."""
        self._output.truncate(0)

    def cause_of_death(self) -> str:
        """How the child ended, and the last that it wrote."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._child.wait(1)
        code = self._child.returncode
        if code is None:
            cause = "it closed its connection"
        elif code >= 0:
            cause = f"exit status {code}"
        else:
            cause = signal.strsignal(-code) or f"signal {-code}"
        written = self._output.seek(0, os.SEEK_END)
        self._output.seek(max(0, written - OUTPUT_BYTES_SHOWN))
        return f"{cause}\n{self._output.read().decode(errors='replace')}".strip()

    def kill(self) -> None:
        """Kill the child and its descendants. This is safe from any thread, and more than once."""
        if self._guard.returncode is not None:
            return
        self._find_descendants()
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._guard.pid, signal.SIGKILL)
        # Some may have left the group.
        for member in self._members:
            with contextlib.suppress(psutil.Error):
                member.kill()

    def close(self) -> None:
        """Kill them, and release the processes and the file."""
        self.kill()
        self._child.wait()
        if self._guard.returncode is None:
            self._guard.communicate()
        self._output.close()

    def _find_descendants(self) -> None:
        with contextlib.suppress(psutil.Error):
            self._members[1:] = self._members[0].children(recursive=True)
        self._counted = time.monotonic()
