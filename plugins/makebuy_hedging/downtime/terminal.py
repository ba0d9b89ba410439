"""A study in words and columns."""

from __future__ import annotations

from collections.abc import Iterator, Sequence

from makebuy_hedging.downtime.estimates import rounded
from makebuy_hedging.downtime.study import Row, Study

WIDEST_CELL = 60


def lines(study: Study) -> Iterator[str]:
    """Yield the rows for ``facilities``, how sure they are, and what became of the log's rows."""
    day = "days" if study.hours_a_day == 24 else f"days of {study.hours_a_day:.3g} hours worked"
    yield f"Times to failure and to repair, in {day}"
    yield from _columns([list(study.facilities[0]), *(list(row.values()) for row in study.facilities)])
    if study.hours_a_day != 24:
        yield "Give the plant's rates, demands and costs for such a day too, or set its length with --hours-a-day."

    yield "\nHow sure they are, with 95% intervals. Of the distributions that fit, that with the least AICc is chosen."
    header = ["facility", "time", "seen", "censored", "mean", "parameters", "next best"]
    yield from _columns([header, *map(_fit_cells, study.fits())])

    yield "\nWhat became of the rows"
    stoppages = study.stoppages()
    header = [name.replace("_", " ") for name in stoppages[0]]
    yield from _columns([header, *([_cell(value) for value in row.values()] for row in stoppages)])
    if any(row["short"] for row in stoppages):
        yield "Short stops count as running, so give rates that allow for them."


def printable(text: str) -> str:
    """Return a text from a file without the characters that would steer a terminal."""
    return "".join(character if character.isprintable() else " " for character in text)


def _fit_cells(row: Row) -> list[str]:
    figures = {name: _with_interval(figure) for name, figure in row["figures"].items()}
    mean = figures.pop("mean")
    ranked = list(row["aicc"].items())
    next_best = f"{ranked[1][0]}, AICc +{ranked[1][1] - ranked[0][1]:,.1f}" if len(ranked) > 1 else ""
    if ranked and row["distribution"] not in row["aicc"]:
        next_best = f"{ranked[0][0]}, which does not fit"
    parameters = ", ".join(f"{name} {figure}" for name, figure in figures.items())
    time = row["time"].removeprefix("time_to_")
    return [row["facility"], time, _cell(row["complete"]), _cell(row["censored"]), mean, parameters, next_best]


def _with_interval(figure: Row) -> str:
    value, low, high = (None if number is None else rounded(number) for number in figure.values())
    return f"{value}" if low is None else f"{value} ({low} to {high})"


def _cell(value: str | float | None) -> str:
    if isinstance(value, float):
        return f"{value:.1%}"
    return f"{value:,}" if isinstance(value, int) else value or ""


def _columns(rows: Sequence[Sequence[str]]) -> Iterator[str]:
    cut = [[cell if len(cell) <= WIDEST_CELL else cell[: WIDEST_CELL - 1] + "…" for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cut, strict=True)]
    for row in cut:
        yield printable("  ".join(cell.ljust(width) for cell, width in zip(row, widths, strict=True)).rstrip())
