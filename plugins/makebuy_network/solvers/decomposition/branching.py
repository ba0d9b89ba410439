"""Spatial branch and bound on the derived quotes.

The Lagrangian bound lets a buyer pay the least quote possible while the seller earns the most. A node holds each quote
to an interval, which brings the two together, and shuts out the buyers whose reservation price is below it.
"""

from __future__ import annotations

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from makebuy import Context
from makebuy.numerics import TOLERANCE, Floats
from makebuy_network.solvers.decomposition.incumbent import Incumbent
from makebuy_network.solvers.lagrangian.subgradient import SubgradientMethod
from makebuy_network.solvers.primal.beam_search import NARROW_BEAM
from makebuy_network.solvers.primal.heuristics import round_and_replan
from makebuy_network.solvers.solutions.solution import Solution

NODE_ITERATIONS = 200
"""A node starts from its parent's prices, but the weights may have far to go."""
NARROW_GAP = 0.002
"""A gap below this share of the turnover is mostly the duality gap, which branching on quotes does not close."""


class Node(NamedTuple):
    """The plans whose quotes lie within some limits.

    Attributes:
        low: By firm, the least quote.
        high: By firm, the greatest.
        bound: No such plan earns more.
        subgradient: The method, at the prices that it ended with.
        solution: Its rounded answer, which may break a rule.
    """

    low: Floats
    high: Floats
    bound: float
    subgradient: SubgradientMethod
    solution: Solution

    @property
    def caps(self) -> Floats:
        """Its solution's quotes, held below its limits by enough to keep the buyers that it admits."""
        return np.minimum(self.solution.quote, self.high / (1 + 2 * TOLERANCE))


class QuoteTree:
    """A best-first search, whose leaves always cover every valid plan."""

    def __init__(self, best: Incumbent, subgradient: SubgradientMethod) -> None:
        self._best = best
        self._root_method = subgradient
        self._data = subgradient.data

    def search(self, context: Context) -> Iterator[Node]:
        """Split the leaf with the greatest bound, hand in the new bound, and yield the leaf that sets it; and so on."""
        network = self._data.network
        if self._is_narrow(self._best.bound) or context.should_stop():
            return
        unlimited = np.full(network.size, np.inf)
        leaves = [self._node(network.least_quote, unlimited, self._best.bound, self._root_method)]
        while not context.should_stop():
            node = leaves.pop()
            split = _split(node)
            if split is None or self._is_narrow(node.bound):
                return
            seller, quote = split
            is_split = np.arange(network.size) == seller
            halves = (node.low, np.where(is_split, quote, node.high)), (np.where(is_split, quote, node.low), node.high)
            children = [self._node(low, high, node.bound, node.subgradient) for low, high in halves]
            leaves = sorted([*leaves, *children], key=lambda leaf: leaf.bound)
            context.bound(leaves[-1].bound)
            yield leaves[-1]

    def _is_narrow(self, bound: float) -> bool:
        return bound - self._best.profit <= NARROW_GAP * self._best.solution.turnover

    def _node(self, low: Floats, high: Floats, parent_bound: float, parent: SubgradientMethod) -> Node:
        trades = self._data.trades_between(low, high)
        subgradient = SubgradientMethod(parent.pricer, trades, start=parent)
        fractional = subgradient.refine(NODE_ITERATIONS)
        bound, _ = parent.pricer.bound(fractional.duals, trades)
        solution = round_and_replan(self._data, trades, fractional, width=NARROW_BEAM)
        return Node(low, high, min(bound, parent_bound), subgradient, solution)


def _split(node: Node) -> tuple[int, float] | None:
    """Return the seller whose relaxed quote does most harm and where to divide its interval, or None if none does."""
    solution, data = node.solution, node.solution.data
    seller, buyer, _, units = solution.deliveries
    quote = np.minimum(solution.quote, node.high)[seller]

    # Just above a reservation price, the upper half shuts that buyer out.
    limit = data.reference.lost_unit_cost[buyer] * (1 + 2 * TOLERANCE)
    overcharged = units * np.maximum(quote - limit, 0) * (limit > node.low[seller])
    underpaid = units * (quote - node.low[seller]) * solution.below_reference[buyer]
    harm = data.network.by_firm(seller, overcharged + underpaid) * data.derived
    if harm.max() <= 0:
        return None
    worst = int(harm.argmax())
    own = seller == worst
    if overcharged[own].sum() > underpaid[own].sum():
        return worst, float(limit[own][overcharged[own].argmax()])
    return worst, float(node.low[worst] + quote[own][0]) / 2
