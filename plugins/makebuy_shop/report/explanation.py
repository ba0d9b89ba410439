"""Puts the bottlenecks and the trials together within ``explain``'s time limit."""

from __future__ import annotations

import math
import time
from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from makebuy import Result, Section, Summary, Table, format_names
from makebuy.numerics import Floats, Indices
from makebuy_shop.problem import ShopProblem
from makebuy_shop.report.bottlenecks import Bottlenecks
from makebuy_shop.report.quotes import quote_candidates, saving_column
from makebuy_shop.report.timetable import Timetable
from makebuy_shop.report.what_if import WhatIf
from makebuy_shop.solvers.lagrangian.bound import find_duals

MACHINES_TRIED = 3
DUALS_SHARE = 0.15
TRIALS_SHARE = 0.6
"""The shares of the time limit for the multipliers and for the trials' searches. The rest covers copying the shop."""
LONGEST_DUALS = 5.0
SECONDS_A_STEP = 0.005
"""How long a trial searches for each step of the shop, if the time limit allows."""
SHORTEST_TRIAL = 0.3
LONGEST_TRIAL = 10.0
MOST_STEPS_FOR_JOB_TRIALS = 400
"""In a larger shop, one job matters less than the luck of a short search, and the multipliers estimate better."""


class Explanation:
    """The estimates for one plan."""

    def __init__(self, problem: ShopProblem, result: Result, time_limit: float) -> None:
        self._deadline = time.monotonic() + time_limit
        self._timetable = timetable = Timetable(problem, result.plan)
        packed = timetable.packed
        plan = timetable.solution._replace(finishes=timetable.solution.finishes // packed.grain)
        seconds = min(DUALS_SHARE * time_limit, LONGEST_DUALS)
        self._duals = find_duals(packed, plan, seconds, result.threads, np.zeros(1, np.uint8), by_clock=True)
        self._bottlenecks = Bottlenecks(timetable, self._duals)
        # The multipliers give no worth to a machine without work, though more of it might bring bought work back.
        tried = [*self._bottlenecks.ranking[:MACHINES_TRIED], *self._bottlenecks.bypassed[:MACHINES_TRIED]]
        self._machines: Indices = np.array(list(dict.fromkeys(tried)), np.intp)
        self._jobs, self._sure_savings, _ = quote_candidates(timetable, self._duals.made - packed.jobs["least_cost"])
        self._tries_jobs = len(packed.steps) <= MOST_STEPS_FOR_JOB_TRIALS

        trials = 1 + len(self._machines) * (1 + timetable.dated) + len(self._jobs) * self._tries_jobs
        wanted = min(max(SECONDS_A_STEP * len(packed.steps), SHORTEST_TRIAL), LONGEST_TRIAL)
        self._what_if = WhatIf(problem, result, min(wanted, TRIALS_SHARE * time_limit / trials))
        self._longest_trial = 0.0
        self._is_free = (result.objective or 0.0) <= packed.jobs["least_cost"].sum() * (1 + 1e-9)
        proven = result.status == "optimal"
        self._baseline = (result.objective or 0.0) if proven else self._timed(self._what_if.unchanged)

    def summary(self) -> Summary:
        """Return the bottlenecks, the worth of more capacity, and the jobs to get quotes for."""
        if self._is_free or not len(self._machines):
            return Summary("No machine holds this plan back: more capacity would save nothing.")
        columns = {"machine": np.array([self._name(machine) for machine in self._machines], object)}
        columns["one_more_machine"] = self._savings(self._what_if.with_one_more_unit, self._machines)
        if self._timetable.dated:
            columns["one_more_shift"] = self._savings(self._what_if.with_one_more_shift, self._machines)
        measure = saving_column(self._timetable).replace("_", " ")
        text = (
            f"Estimated {measure} on these orders, before the cost of the machine or the shift, from a short search "
            "of the changed shop. A shift is eight more hours after each day's last. An empty cell was not tried."
        )
        capacity = Section("capacity", "What more capacity is worth", Table(columns), text=text)
        machines, *days = self._bottlenecks.sections()
        return Summary(self._headline(), [machines, *days, capacity, *self._quotes()])

    def _name(self, machine: int) -> str:
        return self._timetable.shop.machines[machine].name or "the machine"

    def _headline(self) -> str:
        first, *others = (self._name(machine) for machine in self._bottlenecks.leaders[:MACHINES_TRIED])
        runners_up = f", followed by {format_names(others)}" if others else ""
        return f"The bottleneck is {first}{runners_up}. Figures are estimates unless they say otherwise."

    def _quotes(self) -> Iterator[Section]:
        timetable, jobs = self._timetable, self._jobs
        if not len(jobs):
            text = "Every job has a price or a pin, or work on it has begun."
            yield Section("quotes", "Jobs to get a quote for", text=text)
            return
        estimates = self._savings(self._what_if.with_job_bought, jobs) if self._tries_jobs else self._duals.made[jobs]
        estimates = np.fmax(estimates, self._sure_savings)
        order = np.argsort(-estimates, kind="stable")
        name = saving_column(timetable) if timetable.shop.unpriced else "worth_up_to"
        columns = timetable.identity(jobs[order]) | {"due": timetable.shown_due(jobs[order])}
        columns |= {f"{name}_estimate": estimates[order], "certain": self._sure_savings[order]}
        rule = (
            "Multiply by what a day late costs you to get the highest price worth paying"
            if timetable.shop.unpriced
            else "A quote below the estimate is worth taking"
        )
        text = (
            f"Each line is for that job alone, bought and on time. {rule}. "
            "The certain figure is what the present plan gains if the other jobs only move up."
        )
        yield Section("quotes", "Jobs to get a quote for", Table(columns), text=text)

    def _savings(self, trial: Callable[[int], float], cases: Indices) -> Floats:
        costs = [self._timed(partial(trial, case)) for case in cases.tolist()]
        return np.asarray((self._baseline - np.array(costs)).clip(0).round(6))

    def _timed(self, trial: Callable[[], float]) -> float:
        """Run a trial, unless one as long as the longest so far would pass the time limit."""
        began = time.monotonic()
        if began + self._longest_trial > self._deadline:
            return math.nan
        cost = trial()
        self._longest_trial = max(self._longest_trial, time.monotonic() - began)
        return cost
