"""A bound above the pattern LP's, from the fact that a period is served by whole batches.

Each supplier's periods are let at a rent instead of being kept free of overlaps. Every period then picks its own
cheapest line-up, and the sum of those, less the rent on all the time there is, is a lower bound. At the rents that the
Lagrangian prices imply it is already as good as theirs; the rents then move to where line-ups compete for a supplier.

Finding the cheapest line-ups is costly, so the rents are tuned on those met so far, within a box around the best rents,
and only then put to the test. Every test gives a valid bound, and more line-ups to tune on.
"""

from itertools import takewhile
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy_batches.horizon import Calendar, Floats, Horizon
from makebuy_batches.solvers.lagrangian.ascent import Ascent
from makebuy_batches.solvers.lagrangian.cuts import Cuts
from makebuy_ext.batches.ledger import Ledger
from makebuy_ext.batches.lineups import CUT_COUNT, Lineups, cheapest_known
from makebuy_threads import in_slices

# As shares of a period's part in the gap: how near the best a line-up must be to be kept, and the first box.
SLACK, BOX = 0.02, 0.03
# The box grows after a test that kept most of its promise, and shrinks after one that gained nothing.
GROWTH, SHRINKAGE, KEPT_PROMISE = 1.5, 0.8, 0.6
# As shares of the gap: what the first tuning step aims at, and a promise too small to test.
FIRST_AIM, LAST_PROMISE = 0.01, 5e-4
TUNING_STEPS, MEMORY, PATIENCE = 100, 0.05, 6
# What Python adds to the kernels' effort.
EFFORT_A_STEP, EFFORT_A_PERIOD = 15_000, 50_000
SPARE_WIDTH = 3
MOST_BYTES = 200 * 2**20


class Found(NamedTuple):
    """What one period's search gave. No line-up costs less than ``least`` with its rent, solved or not."""

    solved: bool
    least: float
    lineups: NDArray[np.intc]
    costs: Floats


class Decomposition:
    """Costs here leave out the horizon's fixed cost."""

    def __init__(
        self, horizon: Horizon, prices: Floats, calendar: Calendar, stop: NDArray[np.uint8], threads: int
    ) -> None:
        self._horizon, self._stop = horizon, stop
        self._cuts = Cuts(horizon, prices, CUT_COUNT)
        self._home = _home_columns(horizon, prices)
        self._keys = np.random.default_rng(0).integers(2**63, size=horizon.shape).reshape(horizon.shape[0], -1)
        self._keys[:, 0] = 0
        self._start_pool(calendar)
        width = self._lineups.shape[1]
        self._workers = [Lineups(horizon.grid, self._cuts.net, self._cuts.base, stop, width) for _ in range(threads)]
        self._rents = self._centre = _implied_rents(horizon, self._cuts.net[..., 0])
        self._box, self._scale = BOX, 0.0
        self._direction: Floats | None = None
        self._least = np.full(horizon.shape[0], -np.inf)
        self._solved = np.zeros(horizon.shape[0], np.bool_)
        self._promise = np.inf
        self.bound = -np.inf

    @staticmethod
    def fits(horizon: Horizon) -> bool:
        return 8 * CUT_COUNT * horizon.useful.size + horizon.shape[0] * horizon.unit_cost.nbytes <= MOST_BYTES

    @property
    def converged(self) -> bool:
        return self._promise < LAST_PROMISE * self._scale * self._horizon.shape[0]

    def step(self, budget: int, gap: float) -> tuple[bool, int]:
        """Test the rents and tune them again, unless the budget proves far too small. Also says the effort made.

        ``gap``, from the best plan to the prices' bound, sets the scale of the rents' moves.
        """
        self._scale = gap / self._horizon.shape[0]
        if budget < 4 * EFFORT_A_PERIOD * self._horizon.shape[0]:
            return False, 0
        before = sum(worker.effort for worker in self._workers)
        found = self._test(budget)
        if found is None:
            return False, budget // 2
        least, self._solved = np.array([one.least for one in found]), self._solved | [one.solved for one in found]
        bound = float(least.sum() - self._rents.sum())
        if bound <= self.bound:
            self._box *= SHRINKAGE
        else:
            self._box *= GROWTH if bound - self.bound > KEPT_PROMISE * self._promise else 1
            self.bound, self._centre, self._least = bound, self._rents, least
        self._add([one.lineups for one in found], [one.costs for one in found])
        self._tune()
        tuning = TUNING_STEPS * (self._lineups.size + EFFORT_A_STEP) + EFFORT_A_PERIOD * len(found)
        return True, sum(worker.effort for worker in self._workers) - before + tuning

    def _test(self, budget: int) -> list[Found] | None:
        """Search every period at the present rents; None if over a tenth of them need too much of the budget."""
        periods = self._horizon.shape[0]
        charges = self._charges(self._rents)
        _, known = cheapest_known(self._period, self._lineups, self._cost, charges.reshape(periods, -1))
        reduced = (self._cuts.net[..., 0] + charges).reshape(periods, -1)
        order = np.lexsort((reduced, -self._home.reshape(periods, -1)))
        found: dict[int, Found] = {}
        unsolved: list[int] = []
        waiting, each = iter(range(periods)), min(budget, 2 * budget // periods)

        def work(one: slice) -> None:
            for period in takewhile(lambda _: len(unsolved) <= periods // 10, waiting):
                found[period] = self._search(self._workers[one.start], period, charges, order, known[period], each)
                if not found[period].solved:
                    unsolved.append(period)

        in_slices(work, len(self._workers), len(self._workers))
        return [found[period] for period in range(periods)] if len(unsolved) <= periods // 10 else None

    def _search(
        self, worker: Lineups, period: int, charges: Floats, order: NDArray[np.intp], known: float, budget: int
    ) -> Found:
        slack, give_up = SLACK * self._scale, worker.effort + budget
        proven = self._cuts.base[period, 0] + (self._cuts.net[period, :, :, 0] + charges[period]).min(axis=1).sum()
        # At first only the calendar's own line-up is known, and the effort explodes with so loose a limit.
        reach = np.inf if self._solved[period] else slack
        while True:
            limit, left = min(known, proven + reach), give_up - worker.effort
            least, lineups, costs = worker.search(
                period, charges[period], order[period], known=limit, slack=slack, budget=left
            )
            if least is None:
                return Found(False, proven, lineups, costs)
            if least < limit or limit == known:
                return Found(True, least, lineups, costs)
            proven, reach = limit, 1.2 * reach

    def losses(self) -> tuple[Floats, Floats]:
        """Regrets by period, supplier and pattern at the best rents, and the least that a period's losses total."""
        regrets = self._cuts.net[..., 0] + self._charges(self._centre)
        regrets[:, :, 0] = self._centre
        return regrets, self._least - self._cuts.base[:, 0]

    def _tune(self) -> None:
        ascent = Ascent(
            self._known_bound,
            self._centre,
            lowest=np.maximum(self._centre - self._box * self._scale, 0),
            highest=self._centre + self._box * self._scale,
            aim=FIRST_AIM * self._scale * self._horizon.shape[0],
            patience=PATIENCE,
        )
        if self._direction is not None:
            ascent.direction = self._direction
        for _ in range(TUNING_STEPS):
            if not self._stop[0]:
                ascent.step(MEMORY)
        self._rents, self._direction, self._promise = ascent.point, ascent.direction, ascent.value - self.bound

    def _known_bound(self, rents: Floats) -> tuple[float, Floats]:
        """The bound if there were no other line-ups, and how many too many of them want each supplier's periods."""
        periods, suppliers, patterns = self._horizon.shape
        charges = self._charges(rents).reshape(periods, -1)
        rows, least = cheapest_known(self._period, self._lineups, self._cost, charges)
        period, place = np.nonzero(self._lineups[rows])
        supplier, pattern = np.divmod(self._lineups[rows[period], place], patterns)
        size = (periods + 1) * suppliers
        begun = np.bincount(period * suppliers + supplier, minlength=size)
        ended = np.bincount(self._horizon.follows[period, pattern] * suppliers + supplier, minlength=size)
        return float(least.sum() - rents.sum()), (begun - ended).reshape(-1, suppliers).cumsum(axis=0)[:-1] - 1.0

    def _charges(self, rents: Floats) -> Floats:
        """The rent of each batch, by period, supplier and pattern."""
        before = np.concatenate([np.zeros_like(rents[:1]), rents.cumsum(axis=0)])
        charges: Floats = (before[self._horizon.follows] - before[:-1, None]).transpose(0, 2, 1).copy()
        charges[:, :, 0] = 0
        return charges

    def _start_pool(self, calendar: Calendar) -> None:
        periods, _, patterns = self._horizon.shape
        self._period = np.arange(periods, dtype=np.intc)
        self._lineups = np.zeros((periods, np.count_nonzero(calendar, axis=1).max() + SPARE_WIDTH), np.intc)
        for row, starts in zip(self._lineups, calendar, strict=True):
            suppliers = np.flatnonzero(starts)
            row[: len(suppliers)] = suppliers * patterns + starts[suppliers]
        ledger = Ledger(self._horizon.grid)
        ledger.load(calendar)
        self._cost = ledger.costs

    def _add(self, lineups: list[NDArray[np.intc]], costs: list[Floats]) -> None:
        period = np.append(self._period, np.arange(len(costs), dtype=np.intc).repeat([len(cost) for cost in costs]))
        every = np.concatenate([self._lineups, *lineups])
        _, first = np.unique(self._keys[period[:, None], every].sum(axis=1) + period, return_index=True)
        first.sort()
        self._period, self._lineups, self._cost = (
            period[first],
            every[first],
            np.concatenate([self._cost, *costs])[first],
        )


def _home_columns(horizon: Horizon, prices: Floats) -> NDArray[np.intp]:
    """The product that each batch would rather make. Options tried in this order settle one product at a time."""
    margins = prices[:, None, 1:] - horizon.unit_cost[:, 1:]
    return np.stack([margins[:, :, : max(reach - 1, 1)].argmax(axis=2) for reach in horizon.reach], axis=2)


def _implied_rents(horizon: Horizon, net: Floats) -> Floats:
    """What each period adds to a supplier's profit at the prices: the mean of counting from either end."""
    periods, suppliers, _ = horizon.shape
    ahead, behind = np.zeros((2, periods + 1, suppliers))
    for period in reversed(range(periods)):
        ahead[period] = (net[period] + ahead[horizon.follows[period]].T).min(axis=1)
    for period in range(periods):
        for pattern, free in enumerate(horizon.follows[period]):
            behind[free] = np.minimum(behind[free], behind[period] + net[period, :, pattern])
    return np.diff(ahead - behind, axis=0) / 2
