"""The cost of a plan, and the rules that it breaks."""

from __future__ import annotations

import math
from collections.abc import Iterator, Sequence

import numpy as np

from makebuy import Evaluation, Evaluator, Plan, Table, format_number
from makebuy.numerics import TOLERANCE
from makebuy_shop.checking.assignments import Decisions
from makebuy_shop.checking.timing import time_steps
from makebuy_shop.instance.entities import Shop
from makebuy_shop.problem import ShopProblem

MOST_REPORTED = 200


class ShopEvaluator(Evaluator[ShopProblem]):
    """Follows a plan step by step through the machines' calendars, in plain Python."""

    def judge(self, plan: Plan) -> Evaluation:
        """Return the plan's cost by part, its violations, and the plan with all its derived columns."""
        shop = self.problem.shop
        decisions = Decisions(shop, plan)
        violations = decisions.violations + time_steps(shop, decisions.assignments)
        finishes = [_finish_of_job(shop, decisions, index) for index in range(len(shop.jobs))]
        parts = _parts(shop, decisions, finishes)
        completed = {"jobs": _jobs_table(shop, decisions, finishes), "operations": _operations_table(shop, decisions)}

        violations += _missed_deadlines(shop, finishes)
        violations += _edited_dates(shop, decisions, plan["operations"], completed["operations"])
        if parts["outsourcing"] > shop.budget * (1 + TOLERANCE):
            spent, budget = format_number(parts["outsourcing"]), format_number(shop.budget)
            violations.append(f"outsourcing costs {spent}, more than the budget of {budget}")
        if len(violations) > MOST_REPORTED:
            violations[MOST_REPORTED:] = [f"and {len(violations) - MOST_REPORTED:,} more violations"]
        metrics = _metrics(shop, decisions, finishes)
        return Evaluation(math.fsum(parts.values()), parts, metrics, violations, plan=completed)


def _finish_of_job(shop: Shop, decisions: Decisions, index: int) -> int | None:
    """Return when a job is finished or arrives. A bought job without a lead time has no such time."""
    job = shop.jobs[index]
    if index in decisions.bought:
        return job.arrival
    last = decisions.assignments.get(job.steps[-1])
    return None if last is None else last.finish


def _parts(shop: Shop, decisions: Decisions, finishes: Sequence[int | None]) -> dict[str, float]:
    assignments = decisions.assignments.values()
    production = [assignment.mode.production_cost for assignment in assignments]
    for assignment in assignments:
        if assignment.mode.machine is not None and assignment.changeover.time:
            production.append(shop.machines[assignment.mode.machine].cost_per_tick * assignment.changeover.time)
    prices = [shop.jobs[index].price or 0.0 for index in decisions.bought]
    prices += [assignment.mode.price for assignment in assignments]
    finished = [(job, finish) for job, finish in zip(shop.jobs, finishes, strict=True) if finish is not None]
    makespan = max((finish for _, finish in finished), default=0)
    return {
        "production": math.fsum(production),
        "outsourcing": math.fsum(prices),
        "changeovers": math.fsum(assignment.changeover.cost for assignment in assignments),
        "lateness": math.fsum(shop.lateness_cost(job, finish) for job, finish in finished),
        "makespan": shop.makespan_cost * (makespan / shop.clock.day),
    }


def _metrics(shop: Shop, decisions: Decisions, finishes: Sequence[int | None]) -> dict[str, float]:
    finished = [(job, finish) for job, finish in zip(shop.jobs, finishes, strict=True) if finish is not None]
    return {
        "jobs_made": len(shop.jobs) - len(decisions.bought),
        "jobs_bought": len(decisions.bought),
        "steps_outside": sum(assignment.mode.machine is None for assignment in decisions.assignments.values()),
        "jobs_late": sum(finish > job.due for job, finish in finished),
        "tardiness": math.fsum(shop.days_late(job, finish) for job, finish in finished),
        "last_finish": max((finish for _, finish in finished), default=0) / shop.clock.ticks_per_unit,
    }


def _missed_deadlines(shop: Shop, finishes: Sequence[int | None]) -> Iterator[str]:
    for job, finish in zip(shop.jobs, finishes, strict=True):
        if finish is not None and finish > job.deadline:
            limit = "it is due at" if job.deadline == job.due else "its deadline at"
            deadline = shop.clock.describe(job.deadline, ending=True)
            yield f"job {job.name} finishes at {shop.clock.describe(finish)}, after {limit} {deadline}"


def _edited_dates(shop: Shop, decisions: Decisions, given: Table, completed: Table) -> Iterator[str]:
    """Yield a violation for each written date that is not the one its hours give, as an edit there would be lost."""
    if shop.clock.start is None:
        return
    rows = [assignment.row for _, assignment in sorted(decisions.assignments.items())]
    for column in ("start_at", "finish_at"):
        written = given[column][rows]
        for at in np.flatnonzero(np.abs(written - completed[column]) > np.timedelta64(1, "m")).tolist():
            yield (
                f"job {completed['job'][at]} step {completed['step'][at]} has the {column} {written[at]}, but its "
                f"hours give {completed[column][at]}; change start, and clear the dates"
            )


def _jobs_table(shop: Shop, decisions: Decisions, finishes: Sequence[int | None]) -> Table:
    hours = np.array([math.nan if finish is None else finish / shop.clock.ticks_per_unit for finish in finishes])
    late = [finish is not None and finish > job.due for job, finish in zip(shop.jobs, finishes, strict=True)]
    columns = {
        "job": np.array([job.name for job in shop.jobs], object),
        "source": np.array(["buy" if index in decisions.bought else "make" for index in range(len(shop.jobs))], object),
        "finish": hours,
        "late": np.array(late, bool),
    }
    return Table(columns if shop.clock.start is None else columns | {"finish_at": shop.clock.dates(hours)})


def _operations_table(shop: Shop, decisions: Decisions) -> Table:
    indices = sorted(decisions.assignments)
    steps = [shop.steps[index] for index in indices]
    assignments = [decisions.assignments[index] for index in indices]
    modes = [assignment.mode for assignment in assignments]
    starts = np.array([assignment.start for assignment in assignments], float) / shop.clock.ticks_per_unit
    finishes = np.array([assignment.finish for assignment in assignments], float) / shop.clock.ticks_per_unit
    columns = {
        "job": np.array([shop.jobs[step.job].name for step in steps], object),
        "step": np.array([step.label for step in steps], object),
        "alternative": np.array([mode.alternative for mode in modes], object),
        "machine": np.array(
            ["" if mode.machine is None else shop.machines[mode.machine].name for mode in modes], object
        ),
        "unit": np.array([math.nan if one.mode.machine is None else one.unit for one in assignments], float),
        "supplier": np.array([mode.supplier for mode in modes], object),
        "start": starts,
        "finish": finishes,
    }
    if shop.clock.start is not None:
        columns |= {"start_at": shop.clock.dates(starts), "finish_at": shop.clock.dates(finishes)}
    return Table(columns)
