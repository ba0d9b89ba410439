"""A shop as solvers see it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import cast

from makebuy import PlanLike
from makebuy_shop.instance.entities import Changeover, Job, Machine, Mode, Shop, Step

__all__ = ["Changeover", "Job", "Machine", "Mode", "ShopView", "Step"]


@dataclass(frozen=True)
class ShopView(Shop):
    """The open jobs, their steps and the machines, with every default applied and all times in whole ticks.

    A unit of time, or an hour if there is a start date, is ``clock.ticks_per_unit`` ticks, and a day is ``clock.day``.
    A job without a due date or a deadline has one beyond any finish. Work pauses while a machine is closed, so w ticks
    of it that start at t end at ``calendar.finish_of(calendar.work_until(t) + w)``.
    """

    def plan(self, operations: Iterable[tuple[int, int, int, int]]) -> PlanLike:
        """Write a plan to offer.

        Args:
            operations: For each step of the made jobs: its index in ``steps``, the index of its mode, its machine's
                unit counted from 0, and its start in ticks.

        Returns:
            The plan. A job none of whose steps is listed is bought.
        """
        rows = []
        made = set()
        for index, choice, unit, start in operations:
            step = self.steps[index]
            mode = step.modes[choice]
            made.add(step.job)
            rows.append(
                {
                    "job": self.jobs[step.job].name,
                    "step": step.label,
                    "alternative": mode.alternative,
                    "machine": "" if mode.machine is None else self.machines[mode.machine].name,
                    "unit": None if mode.machine is None else unit + 1,
                    "supplier": mode.supplier,
                    "start": start / self.clock.ticks_per_unit,
                }
            )
        jobs = [{"job": job.name, "source": "make" if index in made else "buy"} for index, job in enumerate(self.jobs)]
        # A table may be given as rows too, although the type speaks only of columns.
        return cast("PlanLike", {"jobs": jobs, "operations": rows})
