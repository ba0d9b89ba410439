"""The price at which each job's decision flips, and what fewer late jobs would cost."""

import time
from collections.abc import Callable

import numpy as np

from makebuy import InputError, Result, Section, Summary, Table
from makebuy_late_jobs.machine import OutcomeCosts
from makebuy_late_jobs.problem import LateJobsProblem


def explain(problem: LateJobsProblem, result: Result, time_limit: float) -> Summary:
    """Give each job's break-even price, and the trade-off between late jobs and cost."""
    from makebuy_single_machine.frontiers import TooLargeError

    deadline = time.monotonic() + time_limit
    choices = OutcomeCosts(problem)

    def stop() -> bool:
        return time.monotonic() > deadline

    try:
        prices = _break_even(problem, result, choices, stop)
    except TooLargeError as error:
        raise InputError(f"the break-even prices of {len(problem.jobs):,} jobs cannot be found: {error}") from None
    title = "Late jobs against cost"
    try:
        text = "The least cost of production and outsourcing with at most so many late jobs."
        trade_off = Section("trade_off", title, _trade_off(problem, choices, stop), text=text)
    except TooLargeError as error:
        trade_off = Section("trade_off", title, text=f"The trade-off is left out: {error}.")
    return Summary(
        "Buy a job below its break-even price and make it above, all other prices unchanged.",
        [Section("jobs", "Break-even prices", prices), trade_off],
    )


def _break_even(problem: LateJobsProblem, result: Result, choices: OutcomeCosts, stop: Callable[[], bool]) -> Table:
    """Buying pays when it costs less than the cheaper of making the job late, and on time at the others' expense."""
    from makebuy_single_machine.displacement import displacement

    in_house = np.minimum(
        choices.on_time + displacement(choices.machine.lenient(), choices.savings, stop), choices.late
    )
    margin = (in_house - choices.penalties * choices.arrives_late) / choices.scale
    pinned = problem.must_make | problem.must_buy
    weightless = np.full(len(margin), problem.cost_weight == 0)
    reasons = ["pinned", "cost has no weight", "not worth buying at any price"]
    remark = np.select([pinned, weightless, margin < 0], reasons, "")
    return Table(
        {
            "job": problem.jobs["job"],
            "source": result.plan["jobs"]["source"],
            "price": problem.jobs["outsourcing_cost"],
            "break_even": np.where(remark == "", np.round(margin / (problem.cost_weight or 1), 10), np.nan),
            "remark": remark,
        }
    )


def _trade_off(problem: LateJobsProblem, choices: OutcomeCosts, stop: Callable[[], bool]) -> Table:
    from makebuy_single_machine.frontiers import least_costs

    machine = choices.machine.lenient()
    made = np.where(problem.must_buy, np.inf, problem.jobs["production_cost"])
    bought = np.where(problem.must_make, np.inf, problem.jobs["outsourcing_cost"])
    # Nothing is saved beyond the late jobs of one plan that takes every job's cheaper source.
    cheaper_made = made <= bought
    most = np.count_nonzero(
        np.where(cheaper_made, ~machine.first_fit(cheaper_made.astype(np.float64)), choices.arrives_late)
    )
    in_time = np.where(choices.arrives_late, np.inf, bought)
    costs = least_costs(machine, made, in_time, np.minimum(made, bought), int(most), stop)
    counts = np.flatnonzero(costs < np.append(np.inf, np.minimum.accumulate(costs)[:-1]))
    saving = np.append(np.nan, -np.diff(costs[counts]) / np.diff(counts))
    return Table({"late_jobs": counts, "cost": costs[counts], "saving_per_late_job": saving.round(10)})
