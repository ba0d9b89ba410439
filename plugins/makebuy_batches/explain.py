"""What a little more demand would cost, and what each supplier is worth."""

from __future__ import annotations

import math
import time

import numpy as np

from makebuy import Result, Section, Summary, Table, format_number
from makebuy_batches.calendars import calendar_of
from makebuy_batches.horizon import Calendar, Horizon
from makebuy_batches.plants import plant_column
from makebuy_batches.problem import BatchesProblem

# The time that is taken when there is no limit. The searches plan their work by the clock, and so need an end.
SECONDS_PER_SUPPLIER = 5.0
# Duals reach the outsourcing cost by sums of differences, which may leave them off it by this share.
DUAL_ROUNDING = 1e-12


def explain(problem: BatchesProblem, result: Result, time_limit: float) -> Summary:
    """Return each supplier's worth and the marginal cost of each demand, worked out within the time limit."""
    if math.isinf(time_limit):
        time_limit = SECONDS_PER_SUPPLIER * len(problem.tables["suppliers"])
    deadline = time.monotonic() + time_limit
    horizon = Horizon(problem)
    calendar = calendar_of(horizon, result.plan or {})
    marginal = _marginal_costs(horizon, calendar)
    worth = _worth(horizon, calendar, result, deadline)
    sections = [
        Section(
            "supplier_worth",
            "What each supplier is worth",
            worth,
            text="How much the cost would rise if the supplier started no new batch, and the others were planned "
            "again. The true rise is proven to lie between the two limits.",
        ),
        Section(
            "marginal_costs",
            "The cost of one more unit",
            marginal,
            text="With the batches left where they are, and only their contents and the purchases changed. Below the "
            "outsourcing cost, some batch has room for it.",
        ),
    ]
    return Summary(_headline(worth, marginal), sections)


def _headline(worth: Table, marginal: Table) -> str:
    room = int((marginal["marginal_cost"] < marginal["outsourcing_cost"]).sum())
    demand = f"more demand could be met for less than buying it in {room:,} of {len(marginal):,} rows of the demand."
    if not len(worth) or worth["worth"][0] <= 0:
        return f"No one supplier would be missed; {demand}"
    return f"{worth['supplier'][0]} would be missed most, at {format_number(worth['worth'][0])}; {demand}"


def _marginal_costs(horizon: Horizon, calendar: Calendar) -> Table:
    from makebuy_ext.batches.transportation import marginal_costs

    demand = horizon.problem.tables["demand"]
    outsourcing_cost = demand["outsourcing_cost"]
    marginal = outsourcing_cost.copy()
    marginal[horizon.demand_rows] = marginal_costs(horizon.instance, calendar)[horizon.demand_cells]
    bought = np.isclose(marginal, outsourcing_cost, rtol=DUAL_ROUNDING, atol=0)
    marginal[bought] = outsourcing_cost[bought]
    table = Table(
        {
            "period": horizon.problem.periods.labels(demand["period"]),
            "product": demand["product"],
            **plant_column(horizon.problem, demand["plant"]),
            "quantity": demand["quantity"],
            "outsourcing_cost": outsourcing_cost,
            "marginal_cost": marginal,
        }
    )
    return table.take(np.argsort(demand["period"], kind="stable"))


def _worth(horizon: Horizon, calendar: Calendar, result: Result, deadline: float) -> Table:
    from makebuy_batches.worth import supplier_worth

    names = horizon.problem.tables["suppliers"]["supplier"]
    if horizon.buying_is_optimal:
        worth = at_least = at_most = np.zeros(len(names))
    else:
        bound = -np.inf if result.bound is None else result.bound - horizon.fixed_cost
        worth, at_least, at_most = supplier_worth(horizon, calendar, bound, result.seed, result.threads, deadline)
    table = Table({"supplier": names, "worth": worth, "at_least": at_least, "at_most": at_most})
    return table.take(np.argsort(-worth, kind="stable"))
