"""A result's plan as arrays by job and by planned step, for the tables and charts that show it."""

from __future__ import annotations

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy import Plan
from makebuy.numerics import Floats, Indices
from makebuy_shop.instance.calendar import NEVER
from makebuy_shop.problem import ShopProblem
from makebuy_shop.schedules.packing import NONE, PackedShop
from makebuy_shop.schedules.solutions import bought_jobs, schedule_of, solution_of

CARRIED_SHOWN = 2
"""How many of the user's own columns, such as the customer, are shown beside a job's name."""


class Timetable:
    """A valid plan. Times are hours from the start, or plain times without a start date.

    Attributes:
        shop: The shop.
        packed: The shop in the kernels' terms.
        solution: The plan in the kernels' terms.
        operations: The plan's table of steps. The next three attributes go by its rows.
        modes: How each is done.
        job_of_row: The index of each one's job.
        machine_of_row: The index of the machine that each holds, or ``NONE``.
        bought: Whether each job is bought.
        finishes: When each job is finished or arrives.
        late: Whether that is after its due date.
    """

    def __init__(self, problem: ShopProblem, plan: Plan) -> None:
        self._problem = problem
        self.shop = problem.shop
        self.packed = PackedShop(self.shop)
        self.solution = solution_of(self.packed, plan)
        self.operations = plan["operations"]
        planned = np.flatnonzero(self.solution.modes != NONE)
        self.modes = [self.packed.all_modes[mode] for mode in self.solution.modes[planned].tolist()]
        self.job_of_row: Indices = self.packed.steps["job"][planned].astype(np.intp)
        self.machine_of_row: Indices = self.packed.modes["machine"][self.solution.modes[planned]].astype(np.intp)
        self.bought = bought_jobs(self.packed, self.solution)
        self.finishes: Floats = plan["jobs"]["finish"]
        self.late: NDArray[np.bool_] = plan["jobs"]["late"]

    @property
    def dated(self) -> bool:
        """Whether there is a calendar."""
        return self.shop.clock.start is not None

    @cached_property
    def due(self) -> Floats:
        """Each job's due time; NaN without one."""
        ticks = np.array([job.due for job in self.shop.jobs], np.float64)
        return np.where(ticks >= NEVER, np.nan, ticks / self.shop.clock.ticks_per_unit)

    def shown(self, times: Floats) -> NDArray[Any]:
        """Return times as a reader wants them: as dates with times if there is a calendar."""
        return self.shop.clock.dates(times) if self.dated else times

    def shown_due(self, jobs: Indices) -> NDArray[Any]:
        """Return these jobs' due dates. If all are at the end of a day, they are shown as that day."""
        due = self.due[jobs]
        if self.dated and not np.nan_to_num(due % 24).any():
            return self.shown(due - 24).astype("datetime64[D]")
        return self.shown(due)

    def identity(self, jobs: Indices) -> dict[str, NDArray[Any]]:
        """Return these jobs' names, and the first of the user's own columns of text."""
        columns = {"job": np.array([self.shop.jobs[job].name for job in jobs.tolist()], object)}
        table = self._problem.tables["jobs"]
        declared = {column.name for spec in self._problem.model.tables for column in spec.columns}
        carried = [name for name, values in table.columns.items() if name not in declared and values.dtype.kind == "O"]
        rows = [self.shop.jobs[job].row for job in jobs.tolist()]
        for name in carried[:CARRIED_SHOWN]:
            columns[name] = np.array(["" if row is None else table[name][row] for row in rows], object)
        return columns

    def savings_if_gone(self, jobs: Indices) -> Floats:
        """Return what the plan would cost less without each of these jobs, if the others only moved up."""
        schedule = schedule_of(self.packed, self.solution)
        cost = schedule.cost
        return np.array([cost - schedule.cost_without(job) for job in jobs.tolist()])
