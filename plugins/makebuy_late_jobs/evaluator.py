"""The cost of a plan and its late jobs."""

import heapq
import math

import numpy as np

from makebuy import Evaluation, Evaluator, Plan
from makebuy.numerics import Floats, Indices, Mask
from makebuy.scheduling import ROUNDING, Timetable
from makebuy_late_jobs.problem import LateJobsProblem


class LateJobsEvaluator(Evaluator[LateJobsProblem]):
    """The weighted cost of production and outsourcing, plus the penalties of the late jobs."""

    def judge(self, plan: Plan) -> Evaluation:
        """Lay out the made jobs on the machine, find the late jobs, and add up the costs."""
        problem, jobs = self.problem, self.problem.jobs
        timetable = Timetable(problem, plan["jobs"], lambda made, rows: self._order(made, plan["jobs"]["late"], rows))
        made, bought = timetable.made, timetable.bought
        start = np.where(made, timetable.start, 0.0)
        finish = np.where(made, timetable.finish, jobs["outsourcing_time"])
        delivery = np.where(made, jobs["delivery_time"], jobs["outsourcing_delivery_time"])
        late = timetable.overdue(finish, delivery) & (made | bought) & ~problem.undated

        production, outsourcing = (
            _sum(jobs["production_cost"][made]),
            _sum(jobs["outsourcing_cost"][bought & ~problem.unquoted]),
        )
        parts = {
            "production": problem.cost_weight * production,
            "outsourcing": problem.cost_weight * outsourcing,
            "lateness": _sum(problem.penalties[late]),
        }
        return Evaluation(
            objective=math.fsum(parts.values()),
            parts=parts,
            metrics={
                "late_jobs": int(late.sum()),
                "total_cost": production + outsourcing,
                "jobs_made": int(made.sum()),
                "jobs_bought": int(bought.sum()),
            },
            violations=timetable.violations,
            plan={"jobs": timetable.table(start, finish, late=late)},
        )

    def _order(self, made: Mask, marked: Mask, rows: Indices) -> Indices:
        """Order the made jobs of a plan without times by Moore and Hodgson's rule."""
        # While a job is late, the one with the least penalty for its time goes last. That gives the fewest late jobs
        # if penalties are equal. Jobs that the plan marks as late go last anyway.
        times, penalties = self.problem.times, self.problem.penalties
        leave = self.problem.due - self.problem.jobs["delivery_time"]
        rounding = ROUNDING * np.abs(self.problem.due)
        jobs = np.flatnonzero(made)
        jobs = jobs[np.argsort(leave[jobs], kind="stable")]
        last = times > leave + rounding
        last[jobs] |= marked[rows[jobs]]
        kept: list[tuple[float, int]] = []
        load = _Load()
        for job in jobs[~last[jobs] & (times[jobs] > 0)].tolist():
            heapq.heappush(kept, (penalties[job] / times[job], job))
            load.add(times[job])
            while kept and load.total > leave[job] + rounding[job]:
                _, dropped = heapq.heappop(kept)
                last[dropped] = True
                load.add(-times[dropped])
        return np.concatenate([jobs[~last[jobs]], jobs[last[jobs]]])


class _Load:
    """A total that carries its rounding error along, so that no number of additions and removals makes it drift."""

    def __init__(self) -> None:
        self.total = 0.0
        self._error = 0.0

    def add(self, time: float) -> None:
        terms = (self.total, self._error, time)
        self.total = math.fsum(terms)
        self._error = math.fsum((*terms, -self.total))


def _sum(values: Floats) -> float:
    return math.fsum(values.data)
