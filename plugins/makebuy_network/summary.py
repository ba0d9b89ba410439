"""What cooperation earns, who gains by it, who trades with whom, and when the machines stop."""

from __future__ import annotations

import numpy as np

from makebuy import Result, Section, Summary, Table, format_names, format_number
from makebuy_network.accounts import Contracts, contracts, profits_alone
from makebuy_network.network import Floats
from makebuy_network.problem import NetworkProblem

NOTICEABLE = 1e-6
"""A difference in profit below this fraction of it is rounding."""


def summary(problem: NetworkProblem, result: Result) -> Summary:
    alone, deals = profits_alone(problem, result), contracts(problem, result)
    sections = [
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


def _totals(problem: NetworkProblem, result: Result, alone: Floats | None) -> Section:
    plans = {
        "Reference": problem.reference.profit,
        **({} if alone is None else {"Each firm optimised alone": alone}),
        "Together (this plan)": result.details["firms"]["profit"],
    }
    profits, buying = np.array(list(plans.values())), problem.network.outsourcer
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
    if alone is None or not (worse := alone - firms["profit"] > NOTICEABLE * np.abs(alone)).any():
        return None
    columns = {"firm": firms["firm"], "profit": firms["profit"], "alone": alone, "given_up": alone - firms["profit"]}
    table = Table(columns).take(worse)
    text = (
        f"{format_names(table['firm'].tolist())} would earn more optimising alone. "
        "The rules protect only the reference profit, so such a firm may ask for better terms."
    )
    return Section("better_alone", "Better off alone", table, text=text)


def _changes(problem: NetworkProblem, result: Result, alone: Floats | None) -> Section:
    """The paper's Tables 7 to 11."""
    firms, reference = result.details["firms"], problem.reference
    before = {
        "profit": reference.profit,
        "production": reference.operations.production,
        "holding": reference.operations.holding,
        "maintenance": reference.operations.maintenance,
        "shortage": reference.lost_unit_cost * reference.operations.lost,
    }
    changes = {
        f"{name}_change": (firms[name] - old) / np.where(np.abs(old) > 1e-6, np.abs(old), np.nan)
        for name, old in before.items()
    }
    columns = {"firm": firms["firm"], "profit": firms["profit"], **({} if alone is None else {"alone": alone})}
    text = "Profit and costs against the reference plan. A change from nothing is left empty."
    return Section("changes", "Each firm", Table(columns | changes), text=text, percent=tuple(changes))


def _contracts(problem: NetworkProblem, result: Result, deals: Contracts) -> Section | None:
    if not len(deals.units):
        return None
    names, quote = problem.network.names, result.details["firms"]["quote"][deals.seller]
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
    runs = network.read_plan(result.plan)[0]
    stops = np.zeros_like(network.due)
    stops[runs.firm, runs.end] = runs.end < network.horizon
    days = [", ".join(map(str, np.flatnonzero(row).tolist())) for row in stops]
    table = Table({"firm": network.names, "stops": stops.sum(axis=1), "after_days": days})
    return Section("maintenance", "Maintenance stops", table)


def _counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
