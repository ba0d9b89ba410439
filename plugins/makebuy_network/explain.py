"""Payments after which every firm would sign the plan, and the most that a group could gain by leaving."""

from __future__ import annotations

import math

import numpy as np

import makebuy
from makebuy import Result, Section, Summary, Table, format_number
from makebuy.numerics import TOLERANCE, Floats
from makebuy_network.problem import NetworkProblem
from makebuy_network.sharing.allocation import Payments, allocate, settle
from makebuy_network.sharing.shares import DualShares


def explain(problem: NetworkProblem, result: Result, time_limit: float) -> Summary:
    """Return each firm's profit before and after the payments, the payments, and the proven figure for groups."""
    found = makebuy.solve(problem, DualShares, time_limit=time_limit, threads=result.threads)
    if found.stopped == "interrupted":
        raise KeyboardInterrupt
    if "shares" not in found.details:
        return Summary("There was no time to work out the payments; give a longer time limit.")
    shares, firms = found.details["shares"], result.details["firms"]
    profit = firms["profit"]
    total = float(profit.sum())
    alone = _best_known_alone(result, shares["alone"])
    most_alone = np.maximum(shares["most_alone"], alone)
    share = np.maximum(shares["share"], most_alone)

    rounding = TOLERANCE * float(np.abs(firms["sales"]).sum() + np.abs(profit).sum())
    if (lacking := float(alone.sum()) - total) > rounding:
        return Summary(
            f"No payments can give every firm what it would earn alone: this plan earns {format_number(lacking)} less "
            "than the firms do alone. The default solver finds one that does not."
        )
    after = allocate(total, alone, most_alone, share)
    received = np.where(np.abs(after - profit) > rounding, after - profit, 0.0)
    payments = settle(received, rounding)
    excess = float(np.maximum(share - after, 0).sum())
    most_gain = excess if excess > rounding else 0.0

    is_proven = total >= most_alone.sum() - rounding
    columns = {"firm": firms["firm"], "alone": alone, "alone_at_most": most_alone, "in_the_plan": profit}
    text = (
        "Alone is the best plan found for a firm without trade, and beside it is a proven limit on that. "
        "What the firms receive adds up to zero."
    )
    table = Table(columns | {"receives": received, "after_payments": after})
    sections = [Section("firms", "Each firm's profit", table, text=text)]
    if len(payments.amount):
        sections.append(_payments(problem, payments))
    sections.append(_groups(most_gain, total, result.parts["sales"]))
    return Summary(_headline(payments, most_gain, is_proven=is_proven), sections)


def _best_known_alone(result: Result, alone: Floats) -> Floats:
    """Take in what the solve found too. A firm that does not trade in the plan could earn the same alone."""
    firms = result.details["firms"]
    if "alone" in result.details:
        alone = np.maximum(alone, result.details["alone"]["profit"])
    return np.where(firms["units_traded"] == 0, np.maximum(alone, firms["profit"]), alone)


def _headline(payments: Payments, most_gain: float, *, is_proven: bool) -> str:
    moved = float(payments.amount.sum())
    means = f"After payments of {format_number(moved)} in all" if moved else "Without any payments"
    alone = "what it could alone" if is_proven else "as much as in the best plan found for it alone"
    gain = f"more than {format_number(most_gain)}" if most_gain else "anything"
    return f"{means}, every firm earns at least {alone}, and no group of firms could gain {gain} by leaving."


def _payments(problem: NetworkProblem, payments: Payments) -> Section:
    names = problem.network.names
    table = Table({"payer": names[payments.payer], "payee": names[payments.payee], "amount": payments.amount})
    text = "These come on top of the quotes. Any other payments with the same total for each firm do as well."
    return Section("payments", "Who pays whom", table, text=text)


def _groups(most_gain: float, profit: float, turnover: float) -> Section:
    bases = {"share_of_profit": abs(profit), "share_of_turnover": turnover}
    shares = {name: [most_gain / base if base > 0 else math.nan] for name, base in bases.items()}
    text = (
        "This limit is proven for every group, the whole network included, even if the group makes payments of its "
        "own. It includes whatever the plan gives up to keep each firm at its reference profit on quotes alone."
    )
    table = Table({"most_gain": [most_gain], **shares})
    return Section("groups", "The most that a group could gain by leaving", table, text=text, percent=tuple(shares))
