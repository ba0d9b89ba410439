"""What each facility's breakdowns cost, and the urgent price at which ordering urgently stops paying."""

from __future__ import annotations

import math
import threading
from contextlib import suppress

import numpy as np
from numpy.typing import NDArray

from makebuy import Result, Section, Summary, Table, format_number
from makebuy_hedging.policy import REGULAR
from makebuy_hedging.pricing import product_costs
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.rules import read_policy
from makebuy_hedging.runs import events_a_day, stream_key, trial_run
from makebuy_hedging.simulation import Simulator, StoppedError
from makebuy_hedging.solvers.search import EVENTS, ROUNDS, Search, search_run
from makebuy_hedging.space import Space


def explain(problem: HedgingProblem, result: Result, time_limit: float) -> Summary:
    stop = np.zeros(1, np.uint8)
    timer = threading.Timer(min(time_limit, threading.TIMEOUT_MAX), stop.fill, [1])
    timer.start()
    try:
        prices, savings = _break_even_prices(problem, result), _breakdown_costs(problem, result, stop)
    finally:
        timer.cancel()

    unknown = len(problem.tables["facilities"]) - len(savings)
    text = (
        "The saving a day if the facility never failed, with the same kind of policy optimised again. "
        "Savings of several facilities do not add up."
    ) + (f" There was no time for {unknown:,} of the facilities; the largest came first." if unknown else "")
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
        cost = format_number(float(f"{savings['saving'][0]:.3g}"))
        breakdowns = f"Breakdowns of {savings['facility'][0]} cost most, about {cost} a day"
    else:
        breakdowns = "No one facility's breakdowns add to the cost"
    if not len(prices):
        return f"{breakdowns}."
    price = float(f"{prices['break_even_urgent_cost'].max():.3g}")
    if price <= 0:
        return f"{breakdowns}; none of the policies with urgent orders would pay, even if those were free."
    return f"{breakdowns}; urgent orders pay up to a price of about {format_number(price)} a unit."


def _break_even_prices(problem: HedgingProblem, result: Result) -> Table:
    """The paper's Figure 6. A fixed policy's cost is a straight line in the urgent price."""
    compared = result.details.get("comparison", Table({"policy": []}))
    if REGULAR not in compared["policy"].tolist():
        return Table({})
    policies = [read_policy(problem, compared.take([row]))[0] for row in range(len(compared))]
    busiest = max(policies, key=lambda policy: events_a_day(problem, policy))
    run = trial_run(problem, stream_key(result.seed, "explanation"), EVENTS / 2, 8, busiest)
    averages = Simulator(problem, result.threads).simulate(policies, run)
    costs, bought = product_costs(problem, policies, averages).sum(axis=0).mean(axis=0), averages[1].delivered.mean(0)
    lead = costs[compared["policy"] == REGULAR] - costs
    buys = bought > 0
    return Table(
        {
            "policy": compared["policy"][buys],
            "urgent_units_a_day": bought[buys],
            "break_even_urgent_cost": problem.settings["urgent_cost"] + lead[buys] / bought[buys],
        }
    )


def _breakdown_costs(problem: HedgingProblem, result: Result, stop: NDArray[np.uint8]) -> Table:
    """Repairs that take no time leave every draw as it was, so the other facilities fail as before."""
    facilities, policy = problem.tables["facilities"], read_policy(problem, result.plan["policy"])[0]
    lost = (1 - problem.availability) * np.maximum(problem.rates("brand"), problem.rates("generic"))
    run = search_run(Space(problem, policy.name), result.seed)

    def least_cost(plant: HedgingProblem) -> float:
        search = Search(Simulator(plant, result.threads, stop), Space(plant, policy.name), result.seed, run)
        return search.costs[search.descend(policy, ROUNDS, math.inf)]

    savings: dict[int, float] = {}
    with suppress(StoppedError):
        cost = least_cost(problem)
        for index in np.argsort(-lost, kind="stable").tolist():
            repairs = np.where(np.arange(len(facilities)) == index, "constant(0)", facilities["time_to_repair"])
            plant = problem.replace(tables={"facilities": {**facilities.columns, "time_to_repair": repairs}})
            savings[index] = cost - least_cost(plant)
    rows = sorted(savings, key=lambda index: -savings[index])
    return Table(
        {
            "facility": facilities["facility"][rows],
            "days_down_a_year": 365 * (1 - problem.availability[rows]),
            "saving": [savings[index] for index in rows],
        }
    )
