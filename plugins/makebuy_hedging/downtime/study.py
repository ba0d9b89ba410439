"""A log's histories and estimates together, and the tables that report them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from makebuy import Fault, InputError, Problem, Table, format_names
from makebuy_hedging.downtime import working_time
from makebuy_hedging.downtime.estimates import POOLED, TIMES, Estimate, estimate
from makebuy_hedging.downtime.fitting import FAMILIES, distance
from makebuy_hedging.downtime.histories import UNNAMED, History, Rules, doubts, histories
from makebuy_hedging.downtime.periods import Periods, in_rows
from makebuy_hedging.downtime.sheets import HOUR
from makebuy_hedging.plant.distributions import PARAMETERS

Row = dict[str, Any]


@dataclass(frozen=True)
class Study:
    """All that was found in a log.

    Attributes:
        histories: Each facility's history.
        estimates: Both times of each facility that has enough breakdowns, or of all together.
        facilities: The rows for the model's table.
        hours_a_day: The hours worked that make one of the model's days.
        warnings: What was assumed, and what to doubt.
    """

    histories: Sequence[History]
    estimates: Sequence[Estimate]
    facilities: Sequence[Row]
    hours_a_day: float
    warnings: Sequence[str]

    def stoppages(self) -> list[Row]:
        """Return what became of each facility's rows, and its shares of time down and in short stops."""
        rows = []
        for history in self.histories:
            total = history.up.total + history.down.total
            shares = {"down": history.down.total, "in_short_stops": history.short_time}
            row = {f"share_{name}": time / total if total else None for name, time in shares.items()}
            rows.append({"facility": history.facility, **history.counts, **row})
        return rows

    def fits(self) -> list[Row]:
        """Return each chosen distribution with its figures, their intervals, and the AICc of every candidate."""
        return [_fit_row(one) for one in self.estimates]

    def table(self) -> Table:
        """Return the rows for ``facilities`` as a table."""
        return Table({name: [row[name] for row in self.facilities] for name in ("facility", *TIMES)})

    def put_into(self, plant: Problem) -> tuple[Problem, list[str]]:
        """Return a plant with the fitted times, and warnings of names without a match; or raise InputError."""
        table = plant.tables["facilities"]
        names = table["facility"].tolist()
        fitted = {row["facility"].casefold(): row for row in self.facilities}
        if len(names) == 1 and list(fitted) == [UNNAMED.casefold()]:
            fitted = {names[0].casefold(): self.facilities[0]}
        kept = [name for name in names if name.casefold() not in fitted]
        unused = [row["facility"] for key, row in fitted.items() if key not in map(str.casefold, names)]
        if kept == names:
            advice = "; --name says which the log is of" if unused == [UNNAMED] else ""
            raise InputError(f"--plant: it has {format_names(names)}, but the log has {format_names(unused)}{advice}")
        columns = {time: [fitted.get(row["facility"].casefold(), row)[time] for row in table] for time in TIMES}
        warnings = [f"the plant's times are kept for {format_names(kept)}"] if kept else []
        warnings += [f"the plant has no facility {format_names(unused)}"] if unused else []
        return plant.replace(tables={"facilities": {**table.columns, **columns}}), warnings


def study(
    log: Periods, rules: Rules, *, kind: str | None = None, pool: bool = False, hours_a_day: float | None = None
) -> Study:
    """Fit a log, or raise InputError if no facility has two breakdowns."""
    found = histories(log, rules)
    if hours_a_day is None:
        has_time_off = bool(rules.shifts) or rules.worked is not None
        hours_a_day = working_time.hours_a_day([history.calendar for history in found]) if has_time_off else 24.0
    groups = {POOLED: found} if pool else {history.facility: [history] for history in found}
    estimates = {name: estimate(name, group, hours_a_day * HOUR, kind) for name, group in groups.items()}
    chosen = [one for both in estimates.values() for one in both]
    if not chosen:
        counts = {name: sum(history.counts[name] for history in found) for name in found[0].counts}
        tally = ", ".join(f"{name} {count:,}" for name, count in counts.items() if count)
        raise InputError(Fault(f"no facility has the two breakdowns that a fit needs ({tally})", log.table.source))
    facilities = [
        {"facility": history.facility} | {one.time: one.chosen.text for one in estimates[name]}
        for name, group in groups.items()
        for history in group
        if estimates[name]
    ]
    warnings = [*log.warnings, *(rules.worked.warnings if rules.worked else ()), *doubts(log, rules)]
    warnings += _left_out(log, found, estimates)
    warnings += [doubt for one in chosen for doubt in one.doubts(kind)]
    return Study(found, chosen, facilities, hours_a_day, warnings)


def _left_out(log: Periods, found: Sequence[History], estimates: Mapping[str, Sequence[Estimate]]) -> Iterator[str]:
    if len(outside := np.sort(np.concatenate([history.outside for history in found]))):
        yield f"{in_rows(log.table, outside)}: left out for having no length within the time worked"
    if unfitted := [name for name, both in estimates.items() if not both]:
        yield f"left out for having fewer than two breakdowns: {format_names(unfitted)}; --pool fits all as one"


def _fit_row(one: Estimate) -> Row:
    fit = one.chosen
    is_fitted = fit.kind in FAMILIES
    values = dict(zip(PARAMETERS[fit.kind], fit.parameters, strict=True)) if is_fitted else {}
    figures = {}
    for name, value in ({"mean": fit.mean} | values).items():
        low, high = fit.intervals.get(name, (None, None))
        figures[name] = {"estimate": value, "low": low, "high": high}
    return {
        "facility": one.facility,
        "time": one.time,
        "complete": len(one.sample.complete),
        "censored": len(one.sample.censored),
        "distribution": fit.kind,
        "figures": figures,
        "distance": distance(fit, one.sample) if is_fitted else None,
        "aicc": {other.kind: other.aicc for other in one.fits if other.kind in FAMILIES},
    }
