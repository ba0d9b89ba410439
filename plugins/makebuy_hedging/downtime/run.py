"""What `makebuy fit` does with its flags."""

from __future__ import annotations

import json
import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime
from pathlib import Path

import click

import makebuy
from makebuy import Fault, InputError, Problem, Section, Summary
from makebuy_hedging.downtime import plot, terminal
from makebuy_hedging.downtime.histories import Rules
from makebuy_hedging.downtime.periods import Periods, read_periods
from makebuy_hedging.downtime.sheets import STOPPAGES, WORKED, Hints
from makebuy_hedging.downtime.study import Study, study
from makebuy_hedging.downtime.working_time import parse_shift

PICTURES = (".png", ".svg", ".pdf")


@dataclass(frozen=True)
class Request:
    """The command's argument and flags, which its help explains."""

    log: Path
    planned: Sequence[str]
    shortest: float
    shifts: Sequence[str]
    worked: Path | None
    hours_a_day: float | None
    until: datetime | None
    distribution: str | None
    pool: bool
    name: str | None
    unit: str | None
    columns: Mapping[str, str]
    sheets: Mapping[str, str]
    decimal: str | None
    date_order: str | None
    encoding: str | None
    delimiter: str | None
    plant: Path | None
    plot: Path | None
    as_json: bool
    output: Path | None


def run(request: Request) -> None:
    """Read and fit the log, write the files, and print what was found."""
    _check(request)
    plant = None if request.plant is None else makebuy.load(request.plant, "hedging")
    log, rules = _read(request)
    found = study(log, rules, kind=request.distribution, pool=request.pool, hours_a_day=request.hours_a_day)
    warnings = list(found.warnings)
    if plant is not None:
        plant, unmatched = found.put_into(plant)
        warnings += [*plant.warnings, *unmatched]
    if request.plot is not None and len(found.estimates) > 2 * plot.MOST_FACILITIES:
        warnings.append(f"the plot shows only the first {plot.MOST_FACILITIES} facilities")
    _write(request, found, plant)

    if request.as_json:
        tables = {"facilities": found.facilities, "fits": found.fits(), "stoppages": found.stoppages()}
        click.echo(json.dumps({"format": 1, "hours_a_day": found.hours_a_day, **tables, "notes": warnings}, indent=1))
    else:
        click.echo("\n".join(terminal.lines(found)))
    for warning in warnings:
        _tell(f"Warning: {warning}")
    for path in filter(None, (request.output, request.plot)):
        _tell(f"Wrote {path}")


def _check(request: Request) -> None:
    """Refuse flags that contradict each other, and files that could not or must not be written."""
    if request.shifts and request.worked:
        raise InputError("give the time worked by --shift or by --worked, not by both")
    if math.isnan(request.shortest) or math.isnan(request.hours_a_day or 0):
        raise InputError("--shortest and --hours-a-day need numbers")
    if request.plant and not request.output:
        raise InputError("--plant needs -o, to say where the plant with the fitted times goes")
    if request.plot and request.plot.suffix.lower() not in PICTURES:
        raise InputError(Fault(f"expected a name that ends in one of {', '.join(PICTURES)}", str(request.plot)))
    if request.output and request.output.suffix.lower() in (".html", *PICTURES):
        raise InputError(Fault("-o writes tables; --plot draws the fits", str(request.output)))
    if request.output is None:
        return
    target = request.output / "facilities.csv" if request.output.is_dir() else request.output
    for source in filter(None, (request.log, request.worked)):
        if target.exists() and source.exists() and target.samefile(source):
            raise InputError(Fault("writing there would overwrite the log; choose another name", str(target)))
    if request.plant is None and _is_in_use(target):
        message = f"it holds a plant, whose rates would be lost; --plant {request.output} keeps them"
        raise InputError(Fault(message, str(request.output)))


def _is_in_use(target: Path) -> bool:
    """Tell whether a file is an instance of the model, or the facilities of one in a folder."""
    if not target.is_file():
        return False
    try:
        makebuy.load(target.parent if target.name == "facilities.csv" else target, "hedging")
    except InputError:
        return False
    return True


def _read(request: Request) -> tuple[Periods, Rules]:
    style = {name: getattr(request, name) for name in ("decimal", "date_order", "encoding", "delimiter")}
    hints = Hints(request.columns, request.sheets, request.unit, style)
    shifts = [parse_shift(text) for text in request.shifts]
    log = read_periods(request.log, STOPPAGES, hints)
    if request.name:
        if "facility" in log.table.headers:
            raise InputError(log.table.fault(None, "facility", "the log names its facilities, so --name is of no use"))
        log.table.columns["facility"] = log.table.columns["facility"] + request.name
    worked = None if request.worked is None else read_periods(request.worked, WORKED, hints)
    for note in (*log.reading, *(worked.reading if worked else ())):
        _tell(note.replace(", only carried along", ""))
    until = None if request.until is None else request.until.replace(tzinfo=UTC).timestamp()
    return log, Rules(request.planned, 60 * request.shortest, shifts, worked, until)


def _write(request: Request, found: Study, plant: Problem | None) -> None:
    if request.output is not None:
        headline = f"Times to failure and to repair, in days of {found.hours_a_day:.3g} hours."
        rows = Summary(headline, [Section("facilities", "Facilities", found.table())])
        makebuy.save(rows if plant is None else plant, request.output)
    if request.plot is not None:
        plot.write(found.estimates, request.plot)


def _tell(text: str) -> None:
    click.echo(terminal.printable(text), err=True)
