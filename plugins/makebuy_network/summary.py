"""What cooperation earns, who gains by it, who trades with whom, and when the machines stop."""

from __future__ import annotations

import numpy as np

from makebuy import Result, Section, Summary, Table, format_names, format_number
from makebuy.numerics import Floats
from makebuy_network.accounts import Contracts, contracts, profits_alone
from makebuy_network.problem import NetworkProblem

NOTICEABLE = 1e-6
"""A difference in profit below this fraction of it is rounding."""
NOTHING = 1e-6
"""An amount of money below this is no base for a percentage."""


def summary(problem: NetworkProblem, result: Result) -> Summary:
    """Return the decision in a sentence, the three totals, each firm's changes, the contracts and the stops."""
    alone = profits_alone(problem, result)
    deals = contracts(problem, result)
    sections = [
        _gap(result),
        _totals(problem, result, alone),
        _better_alone(result, alone),
        _changes(problem, result, alone),
        _contracts(problem, result, deals),
        _maintenance(problem, result),
    ]
    return Summary(_headline(problem, result, alone, deals), [section for section in sections if section])


def _headline(problem: NetworkProblem, result: Result, alone: Floats | None, deals: Contracts) -> str:
    total = float(result.details["firms"]["profit"].sum())
    if len(deals.units):
        sellers = _counted(len(np.unique(deals.seller)), "subcontractor")
        buyers = _counted(len(np.unique(deals.buyer)), "outsourcer")
        decision = f"Buy {_counted(int(deals.units.sum()), 'unit')} from {sellers} for {buyers}"
    else:
        decision, alone = "No firm buys from another", None
    other = "under the reference plan" if alone is None else "with each firm optimised alone"
    gain = total - float((problem.reference.profit if alone is None else alone).sum())
    if abs(gain) <= NOTICEABLE * abs(total):
        return f"{decision}: the network earns {format_number(total)}, the same as {other}."
    difference = f"{format_number(abs(gain))} {'more' if gain > 0 else 'less'}"
    return f"{decision}: the network earns {format_number(total)}, which is {difference} than {other}."


def _gap(result: Result) -> Section | None:
    """Set the gap against the turnover too, since a thin profit makes any gap look large."""
    turnover = result.parts["sales"]
    if result.bound is None or result.objective is None or result.status == "optimal" or turnover <= NOTHING:
        return None
    gap = result.bound - result.objective
    table = Table({"gap": [gap], "turnover": [turnover], "share_of_turnover": [gap / turnover]})
    return Section("gap", "The gap against turnover", table, percent=("share_of_turnover",))


def _totals(problem: NetworkProblem, result: Result, alone: Floats | None) -> Section:
    plans = {"Reference": problem.reference.profit}
    if alone is not None:
        plans["Each firm optimised alone"] = alone
    plans["Together (this plan)"] = result.details["firms"]["profit"]
    profits = np.array(list(plans.values()))
    buying = problem.network.outsourcer
    columns = {
        "outsourcers": profits[:, buying].sum(axis=1),
        "subcontractors": profits[:, ~buying].sum(axis=1),
        "total": profits.sum(axis=1),
        "step": np.diff(profits.sum(axis=1), prepend=np.nan),
    }
    text = "In the reference plan nobody trades, and each firm runs just fast enough for its next order. "
    if alone is None:
        text += "The step also holds what better planning earns without trade; solver alone gives that part."
    else:
        text += "The first step is what better planning earns, and the second what cooperation adds."
    return Section("totals", "Profit with and without cooperation", Table({"plan": list(plans), **columns}), text=text)


def _better_alone(result: Result, alone: Floats | None) -> Section | None:
    firms = result.details["firms"]
    if alone is None:
        return None
    given_up = alone - firms["profit"]
    worse = given_up > NOTICEABLE * np.abs(alone)
    if not worse.any():
        return None
    columns = {"firm": firms["firm"], "profit": firms["profit"], "alone": alone, "given_up": given_up}
    table = Table(columns).take(worse)
    text = (
        f"{format_names(table['firm'].tolist())} would earn more optimising alone. "
        "The rules protect only the reference profit, so such a firm may ask for better terms; "
        "`makebuy explain` works out the payments."
    )
    return Section("better_alone", "Better off alone", table, text=text)


def _changes(problem: NetworkProblem, result: Result, alone: Floats | None) -> Section:
    """Show each firm's changes from the reference plan, as in the paper's Tables 7 to 11."""
    firms, reference = result.details["firms"], problem.reference
    before = {
        "profit": reference.profit,
        "production": reference.operations.production,
        "holding": reference.operations.holding,
        "maintenance": reference.operations.maintenance,
        "shortage": reference.lost_unit_cost * reference.operations.lost,
    }
    changes = {}
    for name, old in before.items():
        base = np.where(np.abs(old) > NOTHING, np.abs(old), np.nan)
        changes[f"{name}_change"] = (firms[name] - old) / base
    columns = {"firm": firms["firm"], "profit": firms["profit"]}
    if alone is not None:
        columns["alone"] = alone
    text = "Profit and costs against the reference plan. A change from nothing is left empty."
    return Section("changes", "Each firm", Table(columns | changes), text=text, percent=tuple(changes))


def _contracts(problem: NetworkProblem, result: Result, deals: Contracts) -> Section | None:
    if not len(deals.units):
        return None
    names = problem.network.names
    quote = result.details["firms"]["quote"][deals.seller]
    columns = {
        "subcontractor": names[deals.seller],
        "outsourcer": names[deals.buyer],
        "deliveries": deals.deliveries,
        "units": deals.units,
        "quote": quote,
        "payment": quote * deals.units,
    }
    return Section("contracts", "Who trades with whom", Table(columns))


def _maintenance(problem: NetworkProblem, result: Result) -> Section:
    network = problem.network
    runs = network.runs_of(result.plan)
    stops = np.zeros_like(network.due)
    stops[runs.firm, runs.end] = runs.end < network.horizon
    days = [", ".join(map(str, np.flatnonzero(row).tolist())) for row in stops]
    table = Table({"firm": network.names, "stops": stops.sum(axis=1), "after_days": days})
    return Section("maintenance", "Maintenance stops", table)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
