"""What each facility's breakdowns cost, and the urgent price at which ordering urgently stops paying."""

from __future__ import annotations

import math
import threading
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from makebuy import Result, Section, Summary, Table, format_number
from makebuy_hedging.plant.policy import REGULAR, Policy
from makebuy_hedging.plant.rounding import significant
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.simulation.costs import product_costs
from makebuy_hedging.simulation.events import events_a_day
from makebuy_hedging.simulation.runs import stream_key, trial_run
from makebuy_hedging.simulation.simulator import Simulator, StoppedError
from makebuy_hedging.solvers.compass_search.search import EVENTS, ITERATIONS, CompassSearch, search_run
from makebuy_hedging.thresholds.space import DecisionSpace
from makebuy_hedging.violations import read_policy


def explain(problem: HedgingProblem, result: Result, time_limit: float) -> Summary:
    """Return the cost of each facility's breakdowns, for as many as time allows, and the break-even urgent prices."""
    stop = np.zeros(1, np.uint8)
    timer = threading.Timer(min(time_limit, threading.TIMEOUT_MAX), stop.fill, [1])
    timer.start()
    try:
        prices = _break_even_prices(problem, result)
        savings = _breakdown_costs(problem, result, stop)
    finally:
        timer.cancel()

    text = (
        "The saving a day if the facility never failed, with the same kind of policy optimised again. "
        "Savings of several facilities do not add up."
    )
    left_out = len(problem.tables["facilities"]) - len(savings)
    if left_out:
        text += f" There was no time for {left_out:,} of the facilities; the largest came first."
    sections = [Section("breakdowns", "What each facility's breakdowns cost", savings, text=text)]
    if len(prices):
        text = (
            "Below its break-even urgent cost, each policy as it stands is cheaper than the best regular policy. "
            "Optimising it again for that price could only raise the figure."
        )
        sections.append(Section("urgent_prices", "Up to what price urgent orders pay", prices, text=text))
    return Summary(_headline(savings, prices), sections)


def _headline(savings: Table, prices: Table) -> str:
    if not len(savings):
        breakdowns = "There was no time to price the breakdowns"
    elif savings["saving"][0] > 0:
        cost = format_number(significant(savings["saving"][0], 3))
        breakdowns = f"Breakdowns of {savings['facility'][0]} cost most, about {cost} a day"
    else:
        breakdowns = "No one facility's breakdowns add to the cost"
    if not len(prices):
        return f"{breakdowns}."
    price = significant(prices["break_even_urgent_cost"].max(), 3)
    if price <= 0:
        return f"{breakdowns}; none of the policies with urgent orders would pay, even if those were free."
    return f"{breakdowns}; urgent orders pay up to a price of about {format_number(price)} a unit."


def _policy_in(problem: HedgingProblem, table: Table) -> Policy:
    policy, _ = read_policy(problem, table)
    return policy


def _break_even_prices(problem: HedgingProblem, result: Result) -> Table:
    """A fixed policy's cost is a straight line in the urgent price, as in the paper's Figure 6."""
    compared = result.details.get("comparison", Table({"policy": []}))
    names = compared["policy"]
    if REGULAR not in names.tolist():
        return Table({})
    policies = [_policy_in(problem, compared.take([row])) for row in range(len(compared))]
    busiest = max(policies, key=lambda policy: events_a_day(problem, policy))
    run = trial_run(problem, stream_key(result.seed, "explanation"), EVENTS / 2, busiest=busiest)
    output = Simulator(problem, result.threads).simulate(policies, run)

    costs = product_costs(problem, policies, output).sum(axis=0).mean(axis=0)
    saving = costs[names == REGULAR] - costs
    bought = output.generic.delivered.mean(axis=0)
    buys = bought > 0
    return Table(
        {
            "policy": names[buys],
            "urgent_units_a_day": bought[buys],
            "break_even_urgent_cost": problem.settings["urgent_cost"] + saving[buys] / bought[buys],
        }
    )


def _breakdown_costs(problem: HedgingProblem, result: Result, stop: NDArray[np.uint8]) -> Table:
    """Optimise again without each facility's breakdowns, beginning with the one that loses most output."""
    policy = _policy_in(problem, result.plan["policy"])
    run = search_run(DecisionSpace(problem, policy.name), result.seed)

    def least_cost(plant: HedgingProblem) -> float:
        search = CompassSearch(Simulator(plant, result.threads, stop), DecisionSpace(plant, policy.name), run)
        best = search.minimise(policy, ITERATIONS, until=math.inf)
        return search.costs[best]

    time_down = 1 - problem.availability
    output_lost = time_down * np.maximum(problem.rates("brand"), problem.rates("generic"))
    savings: dict[int, float] = {}
    with suppress(StoppedError):
        cost = least_cost(problem)
        for index in np.argsort(-output_lost, kind="stable").tolist():
            savings[index] = cost - least_cost(_never_failing(problem, index))
    rows = sorted(savings, key=lambda index: -savings[index])
    return Table(
        {
            "facility": problem.tables["facilities"]["facility"][rows],
            "days_down_a_year": 365 * time_down[rows],
            "saving": [savings[index] for index in rows],
        }
    )


def _never_failing(problem: HedgingProblem, facility: int) -> HedgingProblem:
    """Repairs that take no time leave every draw as it was, so the other facilities fail as before."""
    facilities = problem.tables["facilities"]
    repairs = facilities["time_to_repair"].tolist()
    repairs[facility] = "constant(0)"
    return problem.replace(tables={"facilities": {**facilities.columns, "time_to_repair": repairs}})
