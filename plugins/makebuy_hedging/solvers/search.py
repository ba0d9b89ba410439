"""The default solver's search over the subcontracting decisions."""

from __future__ import annotations

import time
from dataclasses import replace
from itertools import product

import numpy as np

from makebuy_hedging.policy import Policy
from makebuy_hedging.runs import Run, stream_key, trial_run
from makebuy_hedging.simulation import Simulator
from makebuy_hedging.sizing import caution, sizing_run, survey_rates
from makebuy_hedging.space import GAP, QUANTITY, RATE, Space
from makebuy_hedging.thresholds import Survey, survey

Point = tuple[float, ...]

EVENTS = 200_000
"""Failures and repairs that every candidate meets."""
ORDERING_EVENTS = 25_000
"""The same for candidates that place orders, each of which adds many events of its own."""
GRID = {RATE: tuple((cell + 0.5) / 8 for cell in range(8)), GAP: (0.03, 0.2, 0.45), QUANTITY: (0.25, 0.7)}
"""The smallest orders are the slowest to simulate, so the grid leaves them to the descent."""
FIRST_STEPS = {RATE: 1 / 16, GAP: 1 / 8, QUANTITY: 1 / 4}
STEP_SIZES = 3
ROUNDS = 24
WIDE_RATES = (-0.08, -0.04, -0.02, 0.0, 0.02, 0.04, 0.08)
NEAR_RATES = (-0.01, 0.0, 0.01)


def search_run(space: Space, seed: int) -> Run:
    events = ORDERING_EVENTS if QUANTITY in space.axes else EVENTS
    return trial_run(space.problem, stream_key(seed, "search"), events, 8, space.busiest())


class Search:
    """A compass search on one fixed sample, which makes the cost a plain function of the point.

    Drawing the failures is much of the work of a run, so each round simulates all its points at once.
    """

    def __init__(self, simulator: Simulator, space: Space, seed: int, run: Run | None = None) -> None:
        self.simulator, self.space, self.seed = simulator, space, seed
        self.run = run or search_run(space, seed)
        self.costs: dict[Policy, float] = {}
        self.surveys: list[Survey] = []

    def descend(self, start: Policy | None, rounds: int, until: float) -> Policy:
        """From the best point of a grid, move to the best neighbour, and look closer whenever there is none."""
        best = self._best(self._grid(start))
        steps = np.diag([FIRST_STEPS[axis] for axis in self.space.axes])
        halvings = 0
        for _ in range(rounds if self.space.axes else 0):
            if halvings == STEP_SIZES or time.monotonic() > until:
                break
            neighbours = np.clip(best + np.r_[steps, -steps] / 2**halvings, 0, 1)
            moved = self._best([best, *map(tuple, neighbours.tolist())])
            halvings += moved == best
            best = moved
        return self.space.policy(best)

    def fit_rate(self, policy: Policy) -> Policy:
        """The nearby regular rate that suits the real steps of storage best."""
        if RATE not in self.space.axes:
            return policy
        rates = self._rates(policy, WIDE_RATES)
        self.surveys.append(survey_rates(self.simulator, self.space, policy, rates, self.run))
        return replace(policy, regular_rate=self.surveys[-1].best()[0].regular_rate)

    def size(self, policy: Policy, effort: int = 1) -> Survey:
        """The policy and its nearest rates on a large sample, with a margin on their service."""
        run = sizing_run(self.space.problem, policy, self.seed, effort)
        margin = caution(self.space.problem, policy, run)
        return survey_rates(self.simulator, self.space, policy, self._rates(policy, NEAR_RATES), run, margin)

    def _grid(self, start: Policy | None) -> list[Point]:
        levels = dict(GRID)
        if RATE in self.space.axes:
            # The cost has a corner at the rate that just fills the gap while nothing is broken.
            corner = Policy(self.space.name, regular_rate=self.space.problem.nominal_shortfall)
            levels[RATE] += self.space.point(corner)[:1]
        grid = list(product(*(levels[axis] for axis in self.space.axes)))
        return [*grid, self.space.point(start)] if start is not None and start.name == self.space.name else grid

    def _best(self, points: list[Point]) -> Point:
        """The first of the cheapest, with storage smoothed so that its steps are not taken for valleys."""
        policies = [self.space.policy(point) for point in points]
        if new := [policy for policy in dict.fromkeys(policies) if policy not in self.costs]:
            self.surveys.append(survey(self.simulator, new, self.run))
            self.costs.update(zip(new, self.surveys[-1].complete(smooth=True)[1].tolist(), strict=True))
        return points[int(np.argmin([self.costs[policy] for policy in policies]))]

    def _rates(self, policy: Policy, offsets: tuple[float, ...]) -> list[float]:
        """Regular rates at these distances from the policy's along the axis of rates."""
        if RATE not in self.space.axes:
            return [policy.regular_rate]
        here, *others = self.space.point(policy)
        return [self.space.policy([min(max(here + offset, 0), 1), *others]).regular_rate for offset in offsets]
