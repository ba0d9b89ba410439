"""A result's figures by firm and by contract, for the summary and the charts."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from makebuy import Result
from makebuy_network.network import Floats, Ints
from makebuy_network.problem import NetworkProblem

QUICK_TO_PLAN = 20_000
"""Firms × days that can be planned alone in a moment, for a result whose solver did not."""


class Contracts(NamedTuple):
    """A row for each pair of firms that trade, the largest first."""

    seller: Ints
    buyer: Ints
    units: Floats
    deliveries: Ints


def contracts(problem: NetworkProblem, result: Result) -> Contracts:
    network = problem.network
    made = network.read_plan(result.plan)[1]
    made = made.take(made.quantity > 0)
    pairs, which, count = np.unique(made.seller * network.size + made.buyer, return_inverse=True, return_counts=True)
    units = np.bincount(which, made.quantity, len(pairs)).astype(float)
    rows = np.argsort(-units, kind="stable")
    return Contracts(pairs[rows] // network.size, pairs[rows] % network.size, units[rows], count[rows])


def profits_alone(problem: NetworkProblem, result: Result) -> Floats | None:
    """The most that each firm is known to earn without trade, or None if finding out would take too long."""
    network, firms = problem.network, result.details["firms"]
    if "alone" in result.details:
        alone = result.details["alone"]["profit"]
    elif result.solver == "alone":
        alone = firms["profit"]
    elif network.demand.size <= QUICK_TO_PLAN:
        from makebuy_network.solvers.pricing import Pricer
        from makebuy_network.solvers.proposals import without_trade
        from makebuy_network.solvers.workspace import Workspace

        alone = without_trade(Pricer(Workspace(problem))).profits
    else:
        return None
    # What a firm earns in this plan without trading, it could earn alone: cooperation gets no credit for that.
    return np.where(firms["units_traded"] == 0, np.maximum(alone, firms["profit"]), alone)
