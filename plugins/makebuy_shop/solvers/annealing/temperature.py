"""How hot a chain runs: a scale from the shop's own costs, and a curve that falls over one cooling."""

from __future__ import annotations

import time
from typing import NamedTuple

from makebuy_shop.schedules.incumbent import Incumbent

HOTTEST = 0.6
COLDEST = 0.03
"""Both temperatures are multiples of the cost scale."""
WARM = 0.15
"""The first temperature for a user's plan that is already good, so that it is improved and not discarded."""
QUENCH_SHARE = 0.1
QUENCH_FACTOR = 0.02
"""In this last share of a cooling the temperature falls by this further factor, which settles small differences."""
LATENESS_SCALE = 2.0
MOST_RAISE = 3.0
"""The scale is raised to the cost of delaying a job by this many steps, but by at most this factor."""
MAKESPAN_SCALE = 0.5
"""The scale includes the cost of a makespan that is longer by this many steps."""


class Cooling(NamedTuple):
    """One fall of the temperature. It ends after these rounds on each thread or at this time, whichever is first."""

    rounds: float
    began: float
    ends: float
    is_calm: bool = False
    """Whether it builds on the user's plan, and so begins cooler and keeps near that plan."""

    def progress(self, rounds_done: int) -> float:
        """Return how far a thread has come, from 0 to 1."""
        elapsed_share = (time.monotonic() - self.began) / max(self.ends - self.began, 1e-9)
        return max(rounds_done / self.rounds, elapsed_share)

    def temperature(self, progress: float) -> float:
        """Return the temperature at this progress, as a multiple of the scale."""
        hottest = WARM if self.is_calm else HOTTEST
        quench_begins = 1 - QUENCH_SHARE
        if progress < quench_begins:
            return float(hottest * (COLDEST / hottest) ** (progress / quench_begins))
        return float(COLDEST * QUENCH_FACTOR ** ((progress - quench_begins) / QUENCH_SHARE))


def cost_scale(incumbent: Incumbent, typical_time: float) -> float:
    """Return about what one move changes in a valid plan: mostly the avoidable cost of one job."""
    packed = incumbent.packed
    makespan_part = packed.makespan_cost * int(incumbent.solution.finishes.max())
    avoidable = max(incumbent.cost - makespan_part - float(packed.jobs["least_cost"].sum()), 0.0) / len(packed.jobs)
    lateness_rate = float(packed.jobs["tardiness_cost"].mean()) / packed.tardiness_period
    raised = min(LATENESS_SCALE * typical_time * lateness_rate, MOST_RAISE * avoidable)
    return max(avoidable, raised) + MAKESPAN_SCALE * typical_time * packed.makespan_cost
