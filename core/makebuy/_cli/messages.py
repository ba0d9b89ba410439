"""Standard error: messages, and the live line of a solve."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress

import click

from makebuy._interfaces.result import Progress
from makebuy._interfaces.summary import format_number
from makebuy._output.cells import percentage, printable

TICK = 0.2
TRACEBACK = "makebuy.traceback"
"""The key, in click's context, of whether --traceback was given."""


def tell(text: str) -> None:
    """Print a message. One that cannot be printed must not cost the user the answer."""
    with suppress(OSError):
        click.echo("\n".join(map(printable, text.split("\n"))), err=True)


@contextmanager
def watching() -> Iterator[Callable[[Progress], None]]:
    """Yield a progress callback that a terminal shows. What a solver prints is kept off standard output."""
    line = _LiveLine()
    ticker = threading.Thread(target=line.run, daemon=True)
    if sys.stderr.isatty():
        ticker.start()
    try:
        with redirect_stdout(sys.stderr):
            yield line.update
    finally:
        line.done.set()
        if ticker.is_alive():
            ticker.join()


class _LiveLine:
    """A line that is written over, with spaces and not with escape codes, which an old Windows console would print."""

    def __init__(self) -> None:
        self.done = threading.Event()
        self._began = time.monotonic()
        self._latest = Progress(0.0, None, None)
        self._width = 0

    def update(self, progress: Progress) -> None:
        self._latest = progress

    def run(self) -> None:
        while not self.done.wait(TICK):
            self._overwrite(_in_words(time.monotonic() - self._began, self._latest))
        self._overwrite("")

    def _overwrite(self, text: str) -> None:
        sys.stderr.write(f"\r{text:<{self._width}}\r")
        sys.stderr.flush()
        self._width = len(text)


def _in_words(seconds: float, now: Progress) -> str:
    best = "-" if now.objective is None else format_number(now.objective)
    bound = "-" if now.bound is None else format_number(now.bound)
    gap = "-" if now.gap is None else percentage(now.gap)
    return f"{seconds:5.1f} s   best {best}   bound {bound}   gap {gap}"
