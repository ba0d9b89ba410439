"""Tells the user, on standard error, how a campaign is going."""

from __future__ import annotations

import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from makebuy.bench._suite import Case
from makebuy.bench._task import Outcome

Observer = Callable[[Case, Outcome | None], None]
"""Told of each case as it is settled. The outcome is None if another campaign stored that run meanwhile."""


@contextmanager
def show_progress(total: int, done: int) -> Iterator[Observer]:
    """A line for each failure and, on a terminal, a bar with the time left."""
    if not sys.stderr.isatty():
        yield _report_failure
        return

    from rich import progress
    from rich.console import Console

    columns = (
        progress.BarColumn(),
        progress.MofNCompleteColumn(),
        "runs in",
        progress.TimeElapsedColumn(),
        "with",
        progress.TimeRemainingColumn(),
        "left",
    )
    # The default estimate looks back 30 s, which may be less than one run.
    with progress.Progress(*columns, console=Console(stderr=True), speed_estimate_period=86400, transient=True) as bar:
        task = bar.add_task("", total=total, completed=done)
        bar.advance(task, 0)

        def advance(case: Case, outcome: Outcome | None) -> None:
            _report_failure(case, outcome)
            bar.advance(task)

        yield advance


def _report_failure(case: Case, outcome: Outcome | None) -> None:
    if outcome is not None and outcome.failure is not None:
        cause = outcome.message.partition("\n")[0]
        print(f"{case.configuration.label} failed on {case.instance.name}, seed {case.seed}: {cause}", file=sys.stderr)
