"""A plugin whose solver misbehaves on request. Suites load it by its path."""

import ctypes
import os
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

from makebuy import Solver, hookimpl, option

HOG = "import time; ballast = b'x' * (300 << 20); time.sleep({})"


@dataclass(frozen=True)
class Rogue(Solver):
    """Buys every job, after its vice."""

    name = "rogue"
    models = ("due-dates",)

    vice: str = option("", "The method to call first.")
    diary: str = option("", "A file that gets a line for each call: the process ids involved.")
    seconds: float = option(0.0, "A pause.")

    def solve(self, problem, context):
        self.write(os.getpid())
        time.sleep(self.seconds)
        if self.vice:
            getattr(self, self.vice)(problem, context)
        jobs = problem.tables["jobs"]["job"]
        context.offer({"jobs": {"job": jobs, "source": ["buy"] * len(jobs)}})

    def write(self, pid):
        if self.diary:
            with Path(self.diary).open("a") as diary:
                print(pid, file=diary)

    def raises(self, problem, context):
        raise ZeroDivisionError("<b>no luck</b>")

    def raises_once(self, problem, context):
        if len(Path(self.diary).read_text().split()) == 1:
            self.raises(problem, context)

    def segfaults(self, problem, context):
        ctypes.string_at(0)

    def exits(self, problem, context):
        print("my last words", flush=True)
        os._exit(7)

    def cheats(self, problem, context):
        context.offer({"jobs": {"job": ["no such job"], "source": ["make"]}})

    def sleeps(self, problem, context):
        time.sleep(60)

    def freezes(self, problem, context):
        """With a child, and holding the GIL, so that no thread of the worker can tidy up."""
        self.write(subprocess.Popen(["sleep", "60"]).pid)
        ctypes.PyDLL(None).sleep(60)

    def spikes(self, problem, context):
        len(b"x" * (200 << 20))

    def breeds_a_hog(self, problem, context):
        hog = subprocess.Popen([sys.executable, "-c", HOG.format(60)], start_new_session=True)
        self.write(hog.pid)
        hog.wait()

    def chatters(self, problem, context):
        os.write(1, b"noise" * 100_000)


@hookimpl
def makebuy_solvers():
    return [Rogue]
