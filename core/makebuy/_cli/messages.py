"""Standard error: messages, and the live line of a solve."""

from __future__ import annotations

import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout

import click

from makebuy._interfaces.result import Progress
from makebuy._interfaces.summary import format_number
from makebuy._output.cells import percentage, printable

TICK = 0.2
ERASE = "\r\x1b[K"


def tell(text: str) -> None:
    click.echo("\n".join(map(printable, text.split("\n"))), err=True)


@contextmanager
def watching() -> Iterator[Callable[[Progress], None]]:
    """Shows the progress that it is given, on a terminal. What a solver prints is kept off standard output."""
    latest = [Progress(0.0, None, None)]
    began, done = time.monotonic(), threading.Event()

    def show() -> None:
        while not done.wait(TICK):
            sys.stderr.write(ERASE + _line(time.monotonic() - began, latest[0]))
            sys.stderr.flush()
        sys.stderr.write(ERASE)
        sys.stderr.flush()

    ticker = threading.Thread(target=show, daemon=True) if sys.stderr.isatty() else None
    if ticker:
        ticker.start()
    try:
        with redirect_stdout(sys.stderr):
            yield lambda progress: latest.__setitem__(0, progress)
    finally:
        done.set()
        if ticker:
            ticker.join()


def _line(seconds: float, now: Progress) -> str:
    best, bound = ("-" if value is None else format_number(value) for value in (now.objective, now.bound))
    return f"{seconds:5.1f} s   best {best}   bound {bound}   gap {'-' if now.gap is None else percentage(now.gap)}"
