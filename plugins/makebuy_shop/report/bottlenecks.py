"""Which machines, and which of their days, hold the plan back. The Lagrange multipliers say what an hour is worth."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from makebuy import Section, Table
from makebuy.numerics import Floats, Indices
from makebuy_shop.instance.entities import Step
from makebuy_shop.report.timetable import Timetable
from makebuy_shop.solvers.lagrangian.subgradient import Duals

MOST_DAYS_LISTED = 10
RIVAL_SHARE = 0.3
PLAIN_PERIODS = 20
"""Without a calendar there are no days, and the horizon is cut into this many periods."""


class Bottlenecks:
    """The multipliers by machine and day.

    Attributes:
        ranking: The machines that some step needs. First come those whose time is worth most, then those that the
            dearest bought work would need, and then the busiest.
        bypassed: The machines that have no work as all of it is bought, those with the dearest first.
        leaders: The first of those, and any whose time is worth nearly as much.
    """

    def __init__(self, timetable: Timetable, duals: Duals) -> None:
        packed = timetable.packed
        self._timetable = timetable
        self._hour = timetable.shop.clock.ticks_per_unit / packed.grain
        last_finish = max(int(timetable.solution.finishes.max()) // packed.grain, 1)
        day = packed.tardiness_period if timetable.dated else -(-last_finish // PLAIN_PERIODS)
        self._edges = np.arange(0, last_finish + day, day, dtype=np.int64)
        self._open, self._values = self._by_day(duals)
        durations = np.array([mode.duration for mode in timetable.modes]) / packed.grain
        on_machine = timetable.machine_of_row >= 0
        self._work = np.bincount(timetable.machine_of_row[on_machine], durations[on_machine], len(packed.machines))
        self._loads = self._work / (packed.units * self._open.sum(axis=1)).clip(1)
        self._worth = packed.units * self._values.sum(axis=1)
        spending = _spending_instead(timetable)
        order = np.lexsort((-self._loads, -spending, -self._worth))
        self.ranking: Indices = order[((self._work > 0) | (self._worth > 0) | (spending > 0))[order]]
        dearest = np.argsort(-spending, kind="stable")
        self.bypassed: Indices = dearest[((self._work == 0) & (spending > 0))[dearest]]
        rivals = self._worth[self.ranking] > RIVAL_SHARE * self._worth.max()
        self.leaders: Indices = self.ranking[: max(int(rivals.sum()), 1)]

    def sections(self) -> Iterator[Section]:
        """Yield the machines by the worth of their time, and the days on which an hour is worth most."""
        timetable, ranking = self._timetable, self.ranking
        names = np.array([machine.name or "the machine" for machine in timetable.shop.machines], object)
        hourly = self._hour * self._values / self._open.clip(1)
        unit = "an_hour" if timetable.dated else "a_unit_of_time"
        machines = {
            "machine": names[ranking],
            "load": self._loads[ranking],
            "share_of_scarcity": self._worth[ranking] / (self._worth.sum() or np.nan),
            f"most_{unit}_is_worth": hourly.max(axis=1)[ranking]
            if self._worth.any()
            else np.full(len(ranking), np.nan),
        }
        text = (
            "Load is over the whole plan. The other figures are estimates from the prices behind the bound: "
            "a machine's share of what all machine time is worth, and the worth on its tightest day."
        )
        yield Section("machines", "Bottlenecks", Table(machines), text=text, percent=("load", "share_of_scarcity"))

        dearest = np.argsort(-hourly, axis=None, kind="stable")[:MOST_DAYS_LISTED]
        machine, day = np.unravel_index(dearest[hourly.ravel()[dearest] > 0], hourly.shape)
        if len(day):
            begins = timetable.shown(self._edges[day] / self._hour)
            when = {"day": begins.astype("datetime64[D]")} if timetable.dated else {"from": begins}
            days = {"machine": names[machine]} | when | {f"{unit}_is_worth": hourly[machine, day]}
            text = "Estimates of what overtime is worth, and where."
            yield Section(
                "days", "The tightest days" if timetable.dated else "The tightest times", Table(days), text=text
            )

    def _by_day(self, duals: Duals) -> tuple[Floats, Floats]:
        """Return one unit's working time, and its worth, by machine and day."""
        data = self._timetable.packed.data
        open_times, values = [], []
        for machine, (capacities, multipliers) in enumerate(zip(duals.capacities, duals.multipliers, strict=True)):
            worked = data.working_times(machine, self._edges)
            slot_ends = np.append(0, np.cumsum(capacities))
            worth = np.interp(worked, slot_ends, np.append(0.0, np.cumsum(capacities * multipliers)))
            open_times.append(np.diff(worked))
            values.append(np.diff(worth))
        return np.array(open_times, np.float64), np.array(values)


def _spending_instead(timetable: Timetable) -> Floats:
    """Return, by machine, the prices paid for the jobs and steps that could have used it."""
    shop, packed, chosen = timetable.shop, timetable.packed, timetable.solution.modes
    spending = np.zeros(len(shop.machines))
    for job, bought in zip(shop.jobs, timetable.bought.tolist(), strict=True):
        if bought and job.pin != "buy":
            spending[_machines_for(shop.steps[step] for step in job.steps)] += job.price or 0.0
        if bought:
            continue
        for step in job.steps:
            if price := packed.all_modes[chosen[step]].price:
                spending[_machines_for([shop.steps[step]])] += price
    return spending


def _machines_for(steps: Iterable[Step]) -> list[int]:
    return list({mode.machine for step in steps for mode in step.modes if mode.machine is not None and mode.duration})
