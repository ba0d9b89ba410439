"""The default solver's search over the subcontracting decisions."""

from __future__ import annotations

import time
from dataclasses import replace
from itertools import product

import numpy as np

from makebuy import Context
from makebuy_hedging.policy import GENERAL, REGULAR, URGENT, Policy
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.rules import read_policy
from makebuy_hedging.runs import stream_key, trial_run
from makebuy_hedging.simulation import Simulator
from makebuy_hedging.sizing import caution, sizing_run, survey_rates
from makebuy_hedging.solvers.comparison import Finalist, compare_policies
from makebuy_hedging.space import QUANTITY, RATE, Space
from makebuy_hedging.thresholds import Survey, survey

Point = tuple[float, ...]

EVENTS = 200_000
"""Failures and repairs that every candidate meets. Those that place orders are slower, and meet a quarter as many."""
ROUNDS = 24
FINEST_STEP = 0.02
WIDE_RATES = (-0.08, -0.04, -0.02, 0.0, 0.02, 0.04, 0.08)
NEAR_RATES = (-0.01, 0.0, 0.01)


def search_policies(problem: HedgingProblem, context: Context, iterations: int | None) -> None:
    start = None if context.start is None else read_policy(problem, context.start["policy"])[0]
    rounds = ROUNDS if iterations is None else iterations
    found: dict[str, Finalist] = {}

    def optimise(simulator: Simulator, name: str, until: float) -> Finalist:
        search = Search(simulator, Space(problem, name), context.seed)
        found[name] = search.finish(search.descend(start, rounds, until))
        if name != GENERAL:
            return found[name]
        # The regular and urgent policies are general ones too, but on edges of its space that a search may miss.
        simpler = [
            found.get(kind) or optimise(simulator, kind, until)
            for kind in (REGULAR, URGENT)
            if not problem.obstacle(kind)
        ]
        best = min([found[name], *simpler], key=lambda finalist: finalist.cost)
        return replace(best, policy=replace(best.policy, name=GENERAL))

    compare_policies(problem, context, optimise, timed=iterations is None)


class Search:
    """A pattern search on one fixed sample, which makes the cost a plain function of the point.

    Drawing the failures is most of the work of a run, so each round simulates all its points at once.
    """

    def __init__(self, simulator: Simulator, space: Space, seed: int) -> None:
        self.simulator, self.space, self.seed = simulator, space, seed
        events = EVENTS / 4 if QUANTITY in space.axes else EVENTS
        self.run = trial_run(space.problem, stream_key(seed, "search"), events, 8, space.busiest())
        self.costs: dict[Policy, float] = {}
        self.surveys: list[Survey] = []

    def descend(self, start: Policy | None, rounds: int, until: float) -> Point:
        """From the best point of a grid, move to the best neighbour, and look closer whenever there is none."""
        axes = len(self.space.axes)
        cells = 4 if axes > 1 else 8
        grid = list(product(((cell + 0.5) / cells for cell in range(cells)), repeat=axes))
        if start is not None and start.name == self.space.name:
            grid.append(self.space.point(start))
        best = self._best(grid)

        reach = 1 if axes > 1 else 3
        moves = np.array(
            [move for move in product(range(-reach, reach + 1), repeat=axes) if np.count_nonzero(move) <= 2]
        )
        step = 1 / cells / (reach + 1)
        for _ in range(rounds if axes else 0):
            if step < FINEST_STEP / reach or time.monotonic() > until:
                break
            moved = self._best([best, *map(tuple, np.clip(best + step * moves, 0, 1).tolist())])
            if np.abs(np.subtract(moved, best)).max() < (reach - 0.5) * step:
                step /= reach + 1
            best = moved
        return best

    def finish(self, point: Point) -> Finalist:
        """Fit the rate to the real steps of storage, and set the thresholds on a large sample with a margin."""
        problem, policy = self.space.problem, self.space.policy(point)
        if RATE in self.space.axes:
            wide = survey_rates(self.simulator, self.space, policy, self._rates(policy, WIDE_RATES), self.run)
            self.surveys.append(wide)
            policy = replace(policy, regular_rate=wide.best()[0].regular_rate)
        run = sizing_run(problem, policy, self.seed)
        rates = self._rates(policy, NEAR_RATES)
        near = survey_rates(self.simulator, self.space, policy, rates, run, caution(problem, policy, run))
        return Finalist(*near.best(), self.surveys)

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
