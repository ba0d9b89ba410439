"""Repair: from a solution that leaves a firm short, below its reference profit or overcharged, to a valid plan."""

from __future__ import annotations

import numpy as np

from makebuy.numerics import TOLERANCE, Floats, Indices, Mask
from makebuy_network.firms.plans import Schedule
from makebuy_network.solvers.primal.beam_search import NARROW_BEAM, replanned
from makebuy_network.solvers.solutions.solution import Solution

FIRST_CUT = 1 / 256
"""The share of the offending deliveries that is cut first, since most solutions miss narrowly. It doubles each round,
so the ninth removes them whole."""


def repaired(solution: Solution, value: Floats, fallback: Schedule) -> Solution:
    """Cut deliveries and replan until every rule holds.

    Returns:
        A valid solution. At worst it has no deliveries and follows ``fallback``, which must be valid without trade.
    """
    data = solution.data
    solution = solution.with_better_of(fallback)
    cut = FIRST_CUT
    while (offending := _offending(solution)).any():
        deliveries = solution.deliveries
        kept = deliveries.quantity - _whole_units(deliveries.seller, cut * deliveries.quantity * offending)
        affected = np.zeros(data.network.size, bool)
        affected[deliveries.seller[offending]] = True
        affected[deliveries.buyer[offending]] = True
        trimmed = Solution(data, solution.schedule, deliveries._replace(quantity=kept).take(kept > 0))
        solution = replanned(trimmed.with_better_of(fallback), value, width=NARROW_BEAM, only=affected)
        cut = 1.0 if data.stopped else min(1.0, 2 * cut)
    return solution


def _offending(solution: Solution) -> Mask:
    """Return the deliveries to cut. Sellers come first, since their cuts change the quotes that buyers pay."""
    seller, buyer = solution.deliveries.seller, solution.deliveries.buyer
    of_sellers: Mask = solution.too_dear | solution.below_reference[seller]
    if of_sellers.any():
        return of_sellers
    # An outsourcer that loses cuts the dearer half of its deliveries.
    quote = solution.quote[seller]
    mean_quote = solution.data.network.by_firm(buyer, quote)[buyer] / np.bincount(buyer)[buyer]
    dearer: Mask = quote >= mean_quote * (1 - TOLERANCE)
    return solution.below_reference[buyer] & dearer


def _whole_units(seller: Indices, amount: Floats) -> Floats:
    """Round along each seller's running total. Rounding each up would take far more from many small deliveries."""
    rows = np.argsort(seller, kind="stable")
    whole = np.empty_like(amount)
    whole[rows] = np.diff(np.ceil(amount[rows].cumsum()), prepend=0.0)
    return whole
