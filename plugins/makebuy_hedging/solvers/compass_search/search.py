"""Compass search over the subcontracting decisions of one kind of policy."""

from __future__ import annotations

import time
from itertools import product

import numpy as np

from makebuy_hedging.plant.policy import Policy
from makebuy_hedging.simulation.runs import Run, stream_key, trial_run
from makebuy_hedging.simulation.simulator import Simulator
from makebuy_hedging.thresholds.quantiles import Estimates, estimate
from makebuy_hedging.thresholds.space import GAP, QUANTITY, RATE, DecisionSpace

Point = tuple[float, ...]

EVENTS = 200_000
"""The failures and repairs that every point meets: a fifth of the evaluator's, since only differences matter here."""
ORDERING_EVENTS = 25_000
"""The same for policies that place orders, each of which adds many events of its own."""
GRID = {RATE: tuple((cell + 0.5) / 8 for cell in range(8)), GAP: (0.03, 0.2, 0.45), QUANTITY: (0.25, 0.7)}
"""The starting points on each axis. The smallest orders are the slowest to simulate, so they are left to the search."""
FIRST_STEPS = {RATE: 1 / 16, GAP: 1 / 8, QUANTITY: 1 / 4}
"""About half the grid's spacing."""
STEP_SIZES = 3
"""The search ends when this many sizes of step have failed. Smaller steps would only fit the sample's noise."""
ITERATIONS = 24
"""The default limit on polls, which is enough to cross the cube along any axis."""


def search_run(space: DecisionSpace, seed: int) -> Run:
    """Return the fixed sample on which a space is searched."""
    events = ORDERING_EVENTS if QUANTITY in space.axes else EVENTS
    return trial_run(space.plant, stream_key(seed, "search"), events, busiest=space.busiest())


class CompassSearch:
    """Compass search, also called coordinate or pattern search (Kolda, Lewis and Torczon, 2003).

    It minimises a sample average approximation: every point meets the same failures, which makes the cost a plain
    function of the point. Drawing the failures is much of the work, so each poll simulates all its points at once.

    Attributes:
        costs: The cost of each policy simulated so far, with storage smoothed so that no step is taken for a valley.
        estimates: The output of each simulation.
    """

    def __init__(self, simulator: Simulator, space: DecisionSpace, run: Run) -> None:
        self.simulator = simulator
        self.space = space
        self.run = run
        self.costs: dict[Policy, float] = {}
        self.estimates: list[Estimates] = []

    def minimise(self, start: Policy | None, iterations: int, until: float) -> Policy:
        """From the best point of a grid, move to the best neighbour, and halve the step whenever there is none."""
        best = self._cheapest(self._grid(start))
        if not self.space.axes:
            return self.space.policy(best)
        forwards = np.diag([FIRST_STEPS[axis] for axis in self.space.axes])
        directions = np.vstack([forwards, -forwards])
        halvings = 0
        for _ in range(iterations):
            if halvings == STEP_SIZES or time.monotonic() > until:
                break
            neighbours = np.clip(best + directions / 2**halvings, 0, 1)
            polled = self._cheapest([best, *map(tuple, neighbours.tolist())])
            if polled == best:
                halvings += 1
            best = polled
        return self.space.policy(best)

    def _grid(self, start: Policy | None) -> list[Point]:
        levels = dict(GRID)
        if RATE in self.space.axes:
            # The cost has a corner at the rate that just meets demand while nothing is broken.
            corner = Policy(self.space.name, regular_rate=self.space.plant.nominal_deficit)
            corner_rate, *_ = self.space.point(corner)
            levels[RATE] = (*GRID[RATE], corner_rate)
        points = list(product(*(levels[axis] for axis in self.space.axes)))
        if start is not None and start.name == self.space.name:
            points.append(self.space.point(start))
        return points

    def _cheapest(self, points: list[Point]) -> Point:
        """Return the first of the cheapest points, simulating those that are new."""
        policies = [self.space.policy(point) for point in points]
        new = [policy for policy in dict.fromkeys(policies) if policy not in self.costs]
        if new:
            estimates = estimate(self.simulator, new, self.run)
            self.estimates.append(estimates)
            for policy, priced in zip(new, estimates.optimised(smooth=True), strict=True):
                self.costs[policy] = priced.cost
        costs = [self.costs[policy] for policy in policies]
        return points[int(np.argmin(costs))]
