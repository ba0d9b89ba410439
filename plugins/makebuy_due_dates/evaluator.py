"""The cost of a plan, and the rules that it breaks."""

import numpy as np
from numpy.typing import NDArray

from makebuy import Evaluation, Evaluator, Plan, format_number
from makebuy.scheduling import Timetable
from makebuy_due_dates.problem import DueDatesProblem


class DueDatesEvaluator(Evaluator[DueDatesProblem]):
    def judge(self, plan: Plan) -> Evaluation:
        problem = self.problem
        timetable = Timetable(problem, plan["jobs"], self._by_due_date)
        finish = timetable.finish
        timetable.report(
            timetable.overdue(finish),
            lambda job: (
                f"finishes at {format_number(finish[job])}, after it is due at {format_number(problem.due[job])}"
            ),
        )
        cost = float(problem.prices[timetable.bought].sum(dtype=np.longdouble))
        return Evaluation(
            objective=cost,
            parts={"outsourcing": cost},
            metrics={
                "jobs_made": int(timetable.made.sum()),
                "jobs_bought": int(timetable.bought.sum()),
                "machine_time": float(problem.times[timetable.made].sum(dtype=np.longdouble)),
            },
            violations=timetable.violations,
            plan={"jobs": timetable.table(timetable.start, finish)},
        )

    def _by_due_date(self, made: NDArray[np.bool_], _: NDArray[np.intp]) -> NDArray[np.intp]:
        """If any order meets every due date, this one does (the paper's Proposition 2)."""
        jobs = np.flatnonzero(made)
        return jobs[np.argsort(self.problem.due[jobs], kind="stable")]
