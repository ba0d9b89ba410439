"""One chain of simulated annealing: its mix of moves and its penalty."""

from __future__ import annotations

import numpy as np
from numpy.typing import NDArray

from makebuy_ext.shop.annealing import Annealer
from makebuy_ext.shop.schedule import Schedule
from makebuy_shop.schedules.packing import PackedShop
from makebuy_shop.solvers.annealing.guidance import Guidance

TIMINGS_A_ROUND = 50_000
"""A round's work, in steps timed: about 3 ms, so that Python's share of the time is small."""
TIMINGS_A_STEP = (4, 500)
"""The least and the most of a round's work for each step of the shop. Each round begins with a pass over all steps."""
LEAST_SHARE = 0.05
"""Each kind of move keeps this share of the work, so that it can show when it has become useful."""
MEMORY = 0.95
"""The weight of the past in each kind's rate of improvement."""
PENALTY_GROWTH = 1.05
MOST_PENALTY = 1e3
"""The penalty grows in each round that ends invalid, up to this multiple of its first value, and else shrinks back."""


class Chain:
    """A schedule under annealing.

    Attributes:
        schedule: The present plan.
        annealer: The kernel, which also holds the chain's best plan.
        moves: How many moves have been tried.
    """

    def __init__(self, packed: PackedShop, guidance: Guidance, seed: int, violation_cost: float) -> None:
        self.schedule = Schedule(packed.data)
        self.schedule.violation_cost = violation_cost
        self.annealer = Annealer(
            self.schedule, seed, guidance.priorities, guidance.time_values, guidance.sample_spacing
        )
        self.moves = 0
        self._first_violation_cost = violation_cost
        least, most = (timings * len(packed.steps) for timings in TIMINGS_A_STEP)
        self._timings = min(max(TIMINGS_A_ROUND, least), most)
        self._improvement_rates = {True: 0.0, False: 0.0}

    def run_round(self, temperature: float, stop_flag: NDArray[np.uint8]) -> None:
        """Try large and then small moves, sharing the work by the improvements that each kind has lately made."""
        rates = self._improvement_rates
        large_share = rates[True] / (rates[True] + rates[False]) if any(rates.values()) else 0.5
        large_share = min(max(large_share, LEAST_SHARE), 1 - LEAST_SHARE)
        for large, share in ((True, large_share), (False, 1 - large_share)):
            moves, improvement = self.annealer.run(large, int(share * self._timings), temperature, stop_flag)
            rates[large] = MEMORY * rates[large] + (1 - MEMORY) * improvement / share
            self.moves += moves
        self._adapt_penalty()

    def _adapt_penalty(self) -> None:
        factor = 1 / PENALTY_GROWTH if self.schedule.valid else PENALTY_GROWTH
        first = self._first_violation_cost
        self.schedule.violation_cost = min(max(self.schedule.violation_cost * factor, first), MOST_PENALTY * first)
