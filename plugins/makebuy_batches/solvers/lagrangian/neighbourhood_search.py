"""Large neighbourhood search (Shaw 1998): a few related suppliers at a time are planned again by beam search.

The beam search minimises the plan's excess over the Lagrangian bound, which is the sum of the suppliers' reduced costs
and the periods' duality gaps. Three things let it leave a local optimum, and all are off at temperature 0:

    noise on the reduced costs, as in the noising method (Charon and Hudry 1993);
    a weight below 1 on the gaps, which draws the search towards the relaxation's solutions;
    more weight for the periods whose gap stays high, as in guided local search (Voudouris and Tsang 1999).

Amounts of money are set in units of the *excess per period*, so that they suit an instance of any scale.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy.numerics import Floats
from makebuy_batches.horizon import Horizon
from makebuy_batches.solvers.lagrangian.benders import BendersCuts
from makebuy_ext.batches.beam_search import BeamSearch
from makebuy_ext.batches.costed_calendar import CostedCalendar
from makebuy_ext.batches.labels import Labels
from makebuy_ext.batches.neighbourhoods import search_neighbourhoods

# The values below are empirical. The gaps in docs/benchmarks/batches.md are the evidence for them.

# A neighbourhood's suppliers. The choices in a period grow as the patterns to this power.
MEMBERS = 5
# Its periods. Long windows matter most: within a short one, a supplier can seldom change the phase of its batches.
WINDOW = 48
# The labels that survive each period.
BEAM_WIDTH = 8
# How far a label may fall behind the current plan, in units of the excess per period.
THRESHOLD = 0.55
# The members are drawn from a pool of this many suppliers of neighbouring capacity, who can stand in for each other.
MIN_POOL = 10
MAX_POOL = 80

# The width of the noise, in units of the excess per period, and the weight of the gaps. Each moves linearly from its
# hot value to its cold one.
HOT_NOISE = 0.37
COLD_NOISE = 0.08
HOT_GAP_WEIGHT = 0.18
COLD_GAP_WEIGHT = 0.8

# Each round, the logarithm of a period's own weight decays, and grows with how far its gap is above the mean. With
# that clipped to -1 .. 2 means, the weight stays between about a fifth and 27.
PENALTY_DECAY = 0.8
PENALTY_GAIN = 0.33
MAX_RELATIVE_GAP = 2

# An unused supplier is a candidate if its cheapest batch has a Lagrangian cost below this share of the excess per
# period. Each round the limit is divided by a random number down to the second figure, to let dearer ones in at times.
CANDIDATE_LIMIT = 0.1
MIN_LIMIT_DIVISOR = 0.01


class Moves(NamedTuple):
    """The size of a neighbourhood and of its beam, and the share of what the cuts miss that they are raised by."""

    members: int
    width: int
    lift: float


FULL_MOVES = Moves(MEMBERS, BEAM_WIDTH, lift=0.0)
# With many products the cuts miss much of a period's cost, and so prune nothing, and each transportation problem is
# slow. Lifted cuts let through only the changes that look better than the current plan.
LIGHT_MOVES = Moves(members=3, width=4, lift=1.1)


class NeighbourhoodSearch:
    """One worker's search. Workers share nothing, so that they explore different calendars.

    Attributes:
        current: The calendar that the search has reached, which need not be the best that it has seen.
    """

    def __init__(self, horizon: Horizon, cuts: BendersCuts, rng: np.random.Generator, stop: NDArray[np.uint8]) -> None:
        self._cuts = cuts
        self._rng = rng
        self.current = CostedCalendar(horizon.instance)
        # A layer has up to twice the width. There is one for each period, one for the root and one to spare.
        labels = Labels(MEMBERS, BEAM_WIDTH, capacity=2 * BEAM_WIDTH * (WINDOW + 2))
        self._beam = BeamSearch(self.current, labels, cuts.coefficient, cuts.constant, stop, WINDOW)
        self._by_capacity = np.argsort(horizon.usable_capacity, kind="stable").astype(np.intc)
        self._log_penalty = np.zeros(horizon.shape.periods)

    def run_round(self, temperature: float, effort: int, excess_per_period: float, moves: Moves) -> None:
        """Search neighbourhoods for this much effort. The temperature is at most 1, and at 0 the cost only falls."""
        candidates = self._draw_candidates(excess_per_period)
        if not len(candidates):
            return
        if temperature > 0:
            noise = excess_per_period * _between(COLD_NOISE, HOT_NOISE, temperature)
            self._update_penalties()
            gap_weights = _between(COLD_GAP_WEIGHT, HOT_GAP_WEIGHT, temperature) * np.exp(self._log_penalty)
        else:
            noise = 0.0
            gap_weights = np.ones_like(self._log_penalty)
        search_neighbourhoods(
            self._beam,
            candidates,
            members=moves.members,
            min_pool=MIN_POOL,
            max_pool=MAX_POOL,
            window=WINDOW,
            width=moves.width,
            noise=noise,
            gap_weights=gap_weights,
            threshold=THRESHOLD * excess_per_period,
            budget=effort,
            lift=moves.lift,
            seed=int(self._rng.integers(2**63)),
        )

    def _draw_candidates(self, excess_per_period: float) -> NDArray[np.intc]:
        """Return the suppliers that this round may plan again, in order of capacity."""
        divisor = self._rng.uniform(MIN_LIMIT_DIVISOR, 1)
        promising = self._cuts.cheapest_batch * divisor < CANDIDATE_LIMIT * excess_per_period
        in_use = self.current.calendar.any(axis=0)
        is_candidate = promising | in_use
        return self._by_capacity[is_candidate[self._by_capacity]]

    def _update_penalties(self) -> None:
        gaps: Floats = self._beam.duality_gaps()
        if gaps.mean() > 0:
            above_mean = np.clip(gaps / gaps.mean() - 1, -1, MAX_RELATIVE_GAP)
            self._log_penalty = PENALTY_DECAY * self._log_penalty + PENALTY_GAIN * above_mean


def _between(cold: float, hot: float, temperature: float) -> float:
    return float(np.interp(temperature, (0, 1), (cold, hot)))
