"""One chain of simulated annealing: its mix of moves and its penalties."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

from makebuy_ext.shop.annealing import Annealer
from makebuy_ext.shop.schedule import Schedule
from makebuy_shop.schedules.incumbent import Incumbent
from makebuy_shop.solvers.annealing.guidance import Guidance

TIMINGS_A_ROUND = 30_000
SECONDS_A_ROUND = 0.002
"""A round's work, in steps timed, and about how long that takes. Python's share of the time is then small."""
TIMINGS_A_STEP = (4, 500)
"""The least and the most of a round's work for each step of the shop. Each round begins with a pass over all steps."""
LEAST_SHARE = 0.05
"""Each kind of move keeps this share of the rounds, so that it can show when it has become useful."""
MEMORY = 0.8
"""The weight of the past in each kind's rate of improvement."""
LARGE_WEIGHT = 15
"""A large move's gains count this much more, since most gains of small moves only undo the ones before."""
LENIENT_FACTORS = (0.55, 1.05)
STRICT_FACTORS = (0.95, 1.15)
"""The penalty is multiplied by the first after a round that ends valid, and by the second after any other."""
PENALTY_RANGE = (3e-3, 1e3)
"""It stays between these multiples of its first value."""
MISS_SHARE = 0.01
FIRST_MISS_SHARE = 0.15
"""What a missed deadline costs beyond its length, as a share of the penalty; the second until any plan is valid."""
CALMING_SHARE = 0.5
"""The work of calming after a round, as a share of the round's."""
NEAR_MISS_STEPS = 0.5
NEAR_MISS_WEIGHT = 0.1
WORK_WEIGHT = 0.7
"""With a price on the makespan, jobs that end within half a step of the best one, and a unit's work, cost a share."""


class Chain:
    """A schedule under annealing.

    Attributes:
        schedule: The present plan.
        annealer: The kernel, which also holds the chain's best plan.
    """

    def __init__(self, incumbent: Incumbent, guidance: Guidance, seed: int, violation_cost: float) -> None:
        packed = incumbent.packed
        self.schedule = Schedule(packed.data)
        self.schedule.violation_cost = violation_cost
        self.annealer = Annealer(
            self.schedule, seed, guidance.priorities, guidance.time_values, guidance.sample_spacing
        )
        self._calmer = None if incumbent.previous is None else incumbent.previous.calmer(self.schedule, seed)
        self._first_violation_cost = violation_cost
        least, most = (timings * len(packed.steps) for timings in TIMINGS_A_STEP)
        self._timings = min(max(TIMINGS_A_ROUND, least), most)
        self._improvement_rates: dict[bool, float] = {}
        self._large_credit = 0.5

    def aim_below(self, incumbent: Incumbent) -> None:
        """Set the parts of the chain's cost that depend on the best plan so far."""
        schedule = self.schedule
        schedule.miss_share = FIRST_MISS_SHARE if incumbent.cost == math.inf else MISS_SHARE
        schedule.makespan_target = int(incumbent.solution.finishes.max() - NEAR_MISS_STEPS * schedule.typical_time)
        schedule.near_miss_weight = NEAR_MISS_WEIGHT
        schedule.work_weight = WORK_WEIGHT / max(incumbent.packed.data.unit_count, 1)

    def run_round(self, temperature: float, stop_flag: NDArray[np.uint8], *, strict: bool) -> None:
        """Try large or small moves, and adapt the penalty: to mostly valid plans if strict, and else to a few."""
        large = self._is_turn_of_large_moves()
        improvement = self.annealer.run(large, self._timings, temperature, stop_flag)
        rates = self._improvement_rates
        rates[large] = MEMORY * rates.get(large, improvement) + (1 - MEMORY) * improvement

        after_valid, after_invalid = STRICT_FACTORS if strict else LENIENT_FACTORS
        penalty = self.schedule.violation_cost * (after_valid if self.schedule.valid else after_invalid)
        least, most = (multiple * self._first_violation_cost for multiple in PENALTY_RANGE)
        self.schedule.violation_cost = min(max(penalty, least), most)

    def calm(self) -> None:
        """Undo changes from the user's plan that gain nothing, before later moves build on them."""
        if self._calmer is not None:
            self._calmer.run(int(CALMING_SHARE * self._timings))

    def cost_at(self, violation_cost: float) -> float:
        """Return the plan's penalised cost at another penalty than the chain's own, so that chains can be compared."""
        own, self.schedule.violation_cost = self.schedule.violation_cost, violation_cost
        cost = self.schedule.penalised
        self.schedule.violation_cost = own
        return cost

    def _is_turn_of_large_moves(self) -> bool:
        """Share out the rounds by the improvements that each kind of move has lately made."""
        large_rate = LARGE_WEIGHT * self._improvement_rates.get(True, 0.0)
        small_rate = self._improvement_rates.get(False, 0.0)
        share = large_rate / (large_rate + small_rate) if large_rate and small_rate else 0.5
        self._large_credit += min(max(share, LEAST_SHARE), 1 - LEAST_SHARE)
        if self._large_credit < 1:
            return False
        self._large_credit -= 1
        return True
