"""A result's figures by firm and by contract, for the summary and the charts."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from makebuy import Result
from makebuy.numerics import Floats, Indices
from makebuy_network.problem import NetworkProblem

QUICK_TO_PLAN = 20_000
"""This many firm-days can be planned alone in a moment, for a result whose solver did not."""


class Contracts(NamedTuple):
    """A row for each pair of firms that trade, the largest first."""

    seller: Indices
    buyer: Indices
    units: Floats
    deliveries: Indices


def contracts(problem: NetworkProblem, result: Result) -> Contracts:
    """Add up a plan's deliveries for each pair of firms."""
    network = problem.network
    deliveries = network.deliveries_of(result.plan)
    deliveries = deliveries.take(deliveries.quantity > 0)
    keys = deliveries.seller * network.size + deliveries.buyer
    pairs, pair_of, counts = np.unique(keys, return_inverse=True, return_counts=True)
    units = np.bincount(pair_of, deliveries.quantity, len(pairs)).astype(float)
    largest_first = np.argsort(-units, kind="stable")
    seller, buyer = np.divmod(pairs[largest_first], network.size)
    return Contracts(seller, buyer, units[largest_first], counts[largest_first])


def profits_alone(problem: NetworkProblem, result: Result) -> Floats | None:
    """Return the most that each firm is known to earn without trade, or None if finding out would take too long."""
    network, firms = problem.network, result.details["firms"]
    if "alone" in result.details:
        alone = result.details["alone"]["profit"]
    elif result.solver == "alone":
        alone = firms["profit"]
    elif network.demand.size <= QUICK_TO_PLAN:
        # These load the kernels, which few summaries need.
        from makebuy_network.solvers.lagrangian.pricing import Pricer
        from makebuy_network.solvers.primal.heuristics import without_trade
        from makebuy_network.solvers.solutions.data import SolverData

        alone = without_trade(Pricer(SolverData(problem))).profits
    else:
        return None
    # What a firm earns in this plan without trading, it could earn alone: cooperation gets no credit for that.
    return np.where(firms["units_traded"] == 0, np.maximum(alone, firms["profit"]), alone)
