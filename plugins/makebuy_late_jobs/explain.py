"""The price at which each job's decision flips, and what fewer late jobs would cost."""

import time

import numpy as np

from makebuy import Result, Section, Summary, Table
from makebuy.numerics import Floats
from makebuy_late_jobs.machine import OutcomeCosts
from makebuy_late_jobs.problem import LateJobsProblem


def explain(problem: LateJobsProblem, result: Result, time_limit: float) -> Summary:
    """Give each job's break-even price, and the trade-off between late jobs and cost."""
    from makebuy_single_machine.break_even.displacement import Intervals, displacement, headline

    deadline = time.monotonic() + time_limit
    costs = OutcomeCosts(problem)
    displaced = displacement(costs.machine.lenient(), costs.savings, deadline)
    low, high = (_break_even(problem, costs, end) for end in displaced)
    pinned = problem.must_make | problem.must_buy
    weightless = np.full(len(low), problem.cost_weight == 0)
    reasons = ["no price", "pinned", "cost has no weight", "not worth buying at any price"]
    remark = np.select([problem.unquoted, pinned, weightless, high < 0], reasons, "")
    break_even = Intervals(low, high).columns(remark == "")
    table = {
        "job": problem.jobs["job"],
        "source": result.plan["jobs"]["source"],
        "price": problem.jobs["outsourcing_cost"],
        **break_even,
        "remark": remark,
    }
    prices = Section("jobs", "Break-even prices", Table(table))
    return Summary(headline(break_even), [prices, _trade_off(problem, costs, deadline)])


def _break_even(problem: LateJobsProblem, costs: OutcomeCosts, displaced: Floats) -> Floats:
    """Find the price at which buying costs as much as making: late, or on time at the other jobs' expense."""
    in_house = np.minimum(costs.on_time + displaced, costs.late)
    left_for_price = (in_house - costs.penalties * costs.arrives_late) / costs.scale
    return np.round(left_for_price / (problem.cost_weight or 1), 10)


def _trade_off(problem: LateJobsProblem, costs: OutcomeCosts, deadline: float) -> Section:
    """Tabulate the least cost for each number of late jobs that saves something."""
    from makebuy_single_machine.pareto import TooLargeError, least_costs

    title = "Late jobs against cost"
    machine = costs.machine.lenient()
    made = np.where(problem.must_buy, np.inf, problem.jobs["production_cost"])
    bought = np.where(problem.must_make, np.inf, problem.jobs["outsourcing_cost"])
    # Nothing is saved beyond the late jobs of one plan that takes every job's cheaper source.
    cheaper_made = made <= bought
    late_if_made = ~machine.first_fit(cheaper_made.astype(np.float64))
    most = int(np.count_nonzero(np.where(cheaper_made, late_if_made, costs.arrives_late)))
    bought_on_time = np.where(costs.arrives_late, np.inf, bought)
    late = np.minimum(made, bought)
    try:
        least = least_costs(machine, made, bought_on_time, late, most, lambda: time.monotonic() > deadline)
    except TooLargeError as error:
        return Section("trade_off", title, text=f"The trade-off is left out: {error}.")

    with_fewer = np.append(np.inf, np.minimum.accumulate(least)[:-1])
    counts = np.flatnonzero(least < with_fewer)
    saving = np.append(np.nan, -np.diff(least[counts]) / np.diff(counts))
    table = Table({"late_jobs": counts, "cost": least[counts], "saving_per_late_job": saving.round(10)})
    text = "The least cost of production and outsourcing with at most so many late jobs."
    return Section("trade_off", title, table, text=text)
