"""Order acceptance and scheduling (Cesaret, Oğuz and Salman 2012), as `shop`. A rejected order is bought.

A file has comma-separated rows of release dates, processing times, due dates, deadlines, revenues and weights, and then
the matrix of setup times. The first and last orders are dummies, and the first one's row gives the initial setups.
"""

import math
from collections.abc import Iterator
from pathlib import Path

from makebuy import FileInstance, format_number
from makebuy_standard_files.lines import Lines, numbered
from makebuy_standard_files.sequence_dependent import INITIAL_FAMILY, machine_tables

DUMMIES = 2


def read(path: Path) -> Iterator[FileInstance]:
    """Yield the file's one instance."""
    lines = Lines(path)
    what = "the release dates, separated by commas, with a dummy order at each end"
    first = lines.peek()
    if first is None:
        raise lines.ended(what)
    width = len(first.fields(what, separator=","))
    if width <= DUMMIES:
        raise first.unexpected(what)

    def take_row(what: str) -> list[float]:
        return lines.take(what).amounts(what, width, separator=",")[1:-1]

    orders = numbered("", width - DUMMIES)
    release_dates = take_row("the release dates")
    times = take_row("the processing times")
    due_dates = take_row("the due dates")
    deadlines = take_row("the deadlines")
    revenues = take_row("the revenues")
    weights = take_row("the weights")
    setups: dict[tuple[str, str], float] = {}
    for before in (INITIAL_FAMILY, *orders):
        row = take_row(
            "the initial setup times" if before == INITIAL_FAMILY else f"the setup times after order {before}"
        )
        setups |= {(before, after): time for after, time in zip(orders, row, strict=True) if after != before}
    take_row("the setup times after the last dummy order")
    lines.expect_end()

    jobs = {
        "job": orders,
        "release_date": release_dates,
        "due_date": due_dates,
        "deadline": deadlines,
        "tardiness_cost": weights,
        "outsourcing_cost": revenues,
    }
    total = math.fsum(revenues)
    note = f"The cost is the revenue that is lost, so the revenue earned is {format_number(total)} less it."
    data = machine_tables(orders, times, setups) | {"jobs": jobs}
    yield FileInstance(path.stem, data, total_profit=total, notes=(note,))
