"""Changed copies of a shop, each solved briefly from the present plan."""

from __future__ import annotations

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

import makebuy
from makebuy import Result, Table
from makebuy_shop.instance.shifts import MINUTES_A_DAY
from makebuy_shop.problem import ShopProblem

SHIFT_MINUTES = 8 * 60
UNNAMED_MACHINE = "machine"
_DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
_DECISIONS = {
    "jobs": ("job", "source"),
    "operations": ("job", "step", "alternative", "machine", "unit", "supplier", "start"),
}


class WhatIf:
    """Each trial returns the cost of the best plan that it finds, or NaN if it finds none."""

    def __init__(self, problem: ShopProblem, result: Result, seconds: float) -> None:
        """Take the seconds that each trial may search."""
        self._problem = problem
        self._seconds = seconds
        self._plan = {name: {c: result.plan[name][c] for c in columns} for name, columns in _DECISIONS.items()}
        self._settings: dict[str, Any] = {}
        if problem.shop.unpriced:
            # A quote would end the rule by which time stands in for money, so the trials state that price.
            self._settings = {"makespan_cost" if problem.shop.makespan_cost else "tardiness_cost": 1.0}

    def unchanged(self) -> float:
        """Search on in the shop as it is. What that gains must not be credited to a change."""
        return self._solve({}, self._plan)

    def with_one_more_unit(self, machine: int) -> float:
        """Add a unit to a machine."""
        return self._with_machine(machine, count=self._problem.shop.machines[machine].units + 1)

    def with_one_more_shift(self, machine: int) -> float:
        """Keep a machine open for eight more hours after each day's last shift."""
        shop = self._problem.shop
        if shop.clock.start is None or shop.machines[machine].calendar.always_open:
            return math.nan
        minute = shop.clock.ticks_per_unit // 60
        weekly = shop.clock.weekly_shifts(self._machine_row(machine).get("shifts", ""))
        shifts = [(begin // minute, -(-end // minute)) for begin, end in weekly]
        last_ends: dict[int, int] = {}
        for begin, end in shifts:
            last_ends[begin // MINUTES_A_DAY] = max(end, last_ends.get(begin // MINUTES_A_DAY, 0))
        shifts += [(end, end + SHIFT_MINUTES) for end in last_ends.values()]
        return self._with_machine(machine, shifts="; ".join(text for shift in shifts for text in _in_words(*shift)))

    def with_job_bought(self, job: int) -> float:
        """Buy a job for nothing, and have it arrive on time."""
        name = self._problem.shop.jobs[job].name
        cells = {"outsourcing_cost": 0.0, "buy_lead_time": None, "pin": "buy"}
        jobs, operations = self._plan["jobs"], Table(self._plan["operations"])
        plan = {
            "jobs": jobs | {"source": np.where(jobs["job"] == name, "buy", jobs["source"])},
            "operations": operations.take(operations["job"] != name),
        }
        return self._solve({"jobs": _with_row(self._problem.tables["jobs"], "job", name, cells)}, plan)

    def _machine_row(self, machine: int) -> Mapping[str, Any]:
        name = self._problem.shop.machines[machine].name
        return next((row for row in self._problem.tables["machines"] if row["machine"] == name), {})

    def _with_machine(self, machine: int, **cells: Any) -> float:
        name, plan = self._problem.shop.machines[machine].name, self._plan
        if not name:
            name, operations = UNNAMED_MACHINE, plan["operations"]
            plan = plan | {"operations": operations | {"machine": np.where(np.isnan(operations["unit"]), "", name)}}
        return self._solve({"machines": _with_row(self._problem.tables["machines"], "machine", name, cells)}, plan)

    def _solve(self, tables: Mapping[str, Any], start: Mapping[str, Any]) -> float:
        changed = self._problem.replace(settings=self._settings, tables=tables)
        objective = makebuy.solve(changed, time_limit=self._seconds, start=start).objective
        return math.nan if objective is None else objective


def _with_row(table: Table, key: str, name: str, cells: Mapping[str, Any]) -> list[dict[str, Any]]:
    """Return a table's rows with these cells set in the row of this name, which is added if need be."""
    rows = {row[key]: row for row in table}
    rows[name] = rows.get(name, {key: name}) | dict(cells)
    return list(rows.values())


def _in_words(begin: int, end: int) -> list[str]:
    """Return a span of minutes from Monday 00:00 as shifts that each lie within one day."""
    texts = []
    for day in range(begin // MINUTES_A_DAY, -(-end // MINUTES_A_DAY)):
        first, last = max(begin - day * MINUTES_A_DAY, 0), min(end - day * MINUTES_A_DAY, MINUTES_A_DAY)
        texts.append(f"{_DAYS[day % 7]} {first // 60:02}:{first % 60:02}-{last // 60:02}:{last % 60:02}")
    return texts
