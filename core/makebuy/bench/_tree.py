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
CENSUS_SECONDS = 0.1
"""Finding descendants means reading every process of the machine, so it is done less often than measuring them."""
LAST_WORDS = 1500


class ProcessTree:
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
        return self._child.poll() is None

    def memory(self) -> float:
        """Resident megabytes, all together."""
        if time.monotonic() - self._counted > CENSUS_SECONDS:
            self._census()
        resident = 0
        for member in self._members:
            with contextlib.suppress(psutil.Error):
                resident += member.memory_info().rss
        return resident / MEGABYTE

    def forget_output(self) -> None:
        self._output.truncate(0)

    def cause_of_death(self) -> str:
        """How the child ended, and the last that it wrote."""
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._child.wait(1)
        code = self._child.returncode
        if code is None:
            cause = "it closed its connection"
        else:
            cause = f"exit status {code}" if code >= 0 else signal.strsignal(-code) or f"signal {-code}"
        self._output.seek(max(0, self._output.seek(0, os.SEEK_END) - LAST_WORDS))
        return f"{cause}\n{self._output.read().decode(errors='replace')}".strip()

    def kill(self) -> None:
        """Safe from any thread, and more than once."""
        if self._guard.returncode is not None:
            return
        self._census()
        with contextlib.suppress(ProcessLookupError, PermissionError):
            os.killpg(self._guard.pid, signal.SIGKILL)
        # Some may have left the group.
        for member in self._members:
            with contextlib.suppress(psutil.Error):
                member.kill()

    def close(self) -> None:
        self.kill()
        self._child.wait()
        if self._guard.returncode is None:
            self._guard.communicate()
        self._output.close()

    def _census(self) -> None:
        with contextlib.suppress(psutil.Error):
            self._members[1:] = self._members[0].children(recursive=True)
        self._counted = time.monotonic()
