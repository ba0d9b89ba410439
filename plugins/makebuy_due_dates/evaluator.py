"""The cost of a plan, and the rules that it breaks."""

import math

import numpy as np

from makebuy import Evaluation, Evaluator, Plan, format_number
from makebuy.numerics import Indices, Mask
from makebuy.scheduling import Timetable
from makebuy_due_dates.problem import DueDatesProblem


class DueDatesEvaluator(Evaluator[DueDatesProblem]):
    """The price of the bought jobs, where every made job must be on time."""

    def judge(self, plan: Plan) -> Evaluation:
        """Lay out the made jobs on the machine, and add up the prices of the others."""
        problem = self.problem
        timetable = Timetable(problem, plan["jobs"], self._by_due_date)
        finish = timetable.finish
        timetable.report(
            timetable.overdue(finish) & ~problem.undated,
            lambda job: (
                f"finishes at {format_number(finish[job])}, after it is due at {format_number(problem.due[job])}"
            ),
        )
        cost = math.fsum(problem.prices[timetable.bought].data)
        return Evaluation(
            objective=cost,
            parts={"outsourcing": cost},
            metrics={
                "jobs_made": int(np.count_nonzero(timetable.made)),
                "jobs_bought": int(np.count_nonzero(timetable.bought)),
                "machine_time": math.fsum(problem.times[timetable.made].data),
            },
            violations=timetable.violations,
            plan={"jobs": timetable.table(timetable.start, finish)},
        )

    def _by_due_date(self, made: Mask, _: Indices) -> Indices:
        """Order by earliest due date: if any order meets every due date, this one does (Jackson's rule)."""
        jobs = np.flatnonzero(made)
        return jobs[np.argsort(self.problem.due[jobs], kind="stable")]
