"""`makebuy fit` on simulated logs whose distributions are known, and on a real one."""

import csv
from collections import Counter
from datetime import datetime, timedelta
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np

import makebuy
from benchmarks.figures import Setup, table
from makebuy_hedging.downtime.histories import Rules
from makebuy_hedging.downtime.periods import read_periods
from makebuy_hedging.downtime.sheets import STOPPAGES, WORKED, Hints
from makebuy_hedging.downtime.study import study
from makebuy_hedging.plant.distributions import PARAMETERS, parse

FIRST_DAY = datetime(2020, 1, 6)
TRUTHS = ("exponential(10)", "weibull(1.5, 11)", "gamma(0.7, 14)", "lognormal(10, 8)")
REPAIR = "weibull(2, 1)"
LOGS = 400
LINE = {
    "service_level": 0.99,
    "products": [{"product": "Bottles", "kind": "brand", "demand": 1000, "holding_cost": 1, "backlog_cost": 20}],
    "facilities": [{"facility": "Line", "brand_rate": 3000, "time_to_failure": "1", "time_to_repair": "1"}],
}
"""A plant for the real log, whose times replace these."""


def draw(distribution: str, rng: np.random.Generator) -> float:
    """Draw a duration with NumPy, which shares nothing with the fit."""
    kind, (first, *others), *_ = parse(distribution)
    if kind == "exponential":
        return rng.exponential(first)
    if kind == "lognormal":
        variance = np.log(1 + (others[0] / first) ** 2)
        return float(rng.lognormal(np.log(first) - variance / 2, np.sqrt(variance)))
    if kind == "weibull":
        return others[0] * rng.weibull(first)
    return rng.gamma(first, others[0]) if kind == "gamma" else rng.normal(first, others[0])


def write_log(path: Path, up: str, down: str, *, machines: int, days: float, seed: int) -> datetime:
    """Write the log of some like machines, and return when it ends. A repair that is going on then has no end."""
    rng = np.random.default_rng(seed)
    lines = ["machine,start,end"]
    for machine in range(machines):
        failed = draw(up, rng)
        while failed < days:
            repaired = failed + draw(down, rng)
            lines.append(f"M{machine},{_moment(failed)},{_moment(repaired) if repaired < days else ''}")
            failed = repaired + draw(up, rng)
    path.write_text("\n".join(lines))
    return FIRST_DAY + timedelta(days)


def covered(fit: dict[str, Any], truth: str) -> dict[str, bool]:
    """Tell for each parameter and for the mean whether a reported interval holds the true value."""
    known = parse(truth)
    values = dict(zip(PARAMETERS[known.kind], known.parameters, strict=True)) | {"mean": known.mean}
    return {
        name: fit["figures"][name]["low"] <= value <= fit["figures"][name]["high"] for name, value in values.items()
    }


def coverage(setup: Setup) -> str:
    """Count how often the 95% intervals hold the truth: for one machine at a time, and for many short histories."""
    logs = 5 if setup.quick else LOGS
    rows = []
    for seed, truth in enumerate(TRUTHS):
        names = dict.fromkeys([*PARAMETERS[parse(truth).kind], "mean"])
        cells = []
        for fits in (fits_of(truth, logs, 220, seed, pool=False), _pooled_fits(truth, logs, seed)):
            hits = Counter(name for fit in fits for name, hit in covered(fit, truth).items() if hit)
            cells.append(", ".join(f"{name} {hits[name] / len(fits):.1%}" for name in names))
        rows.append((f"`{truth}`", *cells))
    return table(("Time to failure", "One machine, about 20 breakdowns", "20 machines pooled, about 2 each"), rows)


def real_log(setup: Setup) -> str:
    """Take a bottling line's log through to a solved plant, and compare the time down with the line's own summary."""
    log, days = (setup.data / "downtime" / name for name in ("downtime_event_log.csv", "daily_operation_summary.csv"))
    if not log.exists():
        raise SystemExit(f"there is no {log}")
    worked = read_periods(days, WORKED, Hints())
    found = study(read_periods(log, STOPPAGES, Hints()), Rules(worked=worked))
    plant, _ = found.put_into(makebuy.load(LINE, "hedging"))
    result = makebuy.solve(plant, options={"iterations": 10}, time_limit=None, threads=1)
    with days.open(encoding="utf-8") as file:
        summary = list(csv.DictReader(file))
    paused, monitored = (sum(float(day[f"{name}_time_dec"]) for day in summary) for name in ("pause", "monitored"))
    (counts,) = found.stoppages()
    up, down = (fit["figures"]["mean"]["estimate"] for fit in found.fits())
    row = (
        f"{counts['rows']:,}",
        f"{counts['breakdowns']:,}",
        " and ".join(fit["distribution"] for fit in found.fits()),
        f"{down / (up + down):.1%}",
        f"{paused / monitored:.1%}",
        f"{result.plan['policy'][0]['brand_threshold']:,.0f}",
        f"{result.metrics['brand_service']:.2%}",
    )
    header = ("Rows", "Breakdowns", "Chosen", "Time down, fitted", "In the line's summary", "Threshold", "Service")
    return table(header, [row])


def _pooled_fits(truth: str, logs: int, seed: int) -> list[dict[str, Any]]:
    return [fit for log in range(logs) for fit in fits_of(truth, 20, 25, (seed + 1) * LOGS + log, pool=True)]


def fits_of(truth: str, machines: int, days: float, seed: int, *, pool: bool) -> list[dict[str, Any]]:
    """Return the fits of the time to failure that are of the true kind, which too few breakdowns do not allow."""
    kind = parse(truth).kind
    with TemporaryDirectory() as folder:
        path = Path(folder, "log.csv")
        end = write_log(path, truth, REPAIR, machines=machines, days=days, seed=seed)
        log = read_periods(path, STOPPAGES, Hints())
    until = (end - datetime(1970, 1, 1)).total_seconds()
    fits = study(log, Rules(until=until), kind=kind, pool=pool).fits()
    return [fit for fit in fits if fit["time"] == "time_to_failure" and fit["distribution"] == kind]


def _moment(days: float) -> str:
    return f"{FIRST_DAY + timedelta(days):%Y-%m-%d %H:%M:%S}"
