"""The configurations met so far: the columns of the period relaxation's restricted master problem.

A *configuration* is the set of batches that start in one period. It is stored as a row of options, each numbered
``supplier * patterns + pattern``, and padded with 0.
"""

import numpy as np
from numpy.typing import NDArray

from makebuy.numerics import Floats, Indices
from makebuy_batches.horizon import Calendar, Horizon
from makebuy_ext.batches.costed_calendar import CostedCalendar
from makebuy_ext.batches.period_subproblem import cheapest_in_pool

# Rows have room for this many batches more than the first calendar's busiest period. A good one seldom has more.
SPARE_BATCHES = 3


class ConfigurationPool:
    """Distinct configurations with their costs, beginning with those of a calendar.

    Attributes:
        options: A row for each configuration.
    """

    def __init__(self, horizon: Horizon, calendar: Calendar) -> None:
        self._horizon = horizon
        periods, _, patterns = horizon.shape
        max_batches = np.count_nonzero(calendar, axis=1).max() + SPARE_BATCHES
        self.options = np.zeros((periods, max_batches), np.intc)
        for row, started in zip(self.options, calendar, strict=True):
            suppliers = np.flatnonzero(started)
            row[: len(suppliers)] = suppliers * patterns + started[suppliers]
        self._period = np.arange(periods, dtype=np.intc)
        costed = CostedCalendar(horizon.instance)
        costed.load(calendar)
        self._cost = costed.costs

        # Duplicates are found by a hash that ignores order: the sum of a random number for each period and option.
        self._option_key = np.random.default_rng(0).integers(2**63, size=horizon.shape).reshape(periods, -1)
        self._option_key[:, 0] = 0

    def add(self, options: list[NDArray[np.intc]], costs: list[Floats]) -> None:
        """Add the configurations that are new. Both lists have an entry for each period."""
        counts = [len(some) for some in costs]
        new_periods = np.arange(len(costs), dtype=np.intc).repeat(counts)
        all_periods = np.append(self._period, new_periods)
        all_options = np.concatenate([self.options, *options])
        all_costs = np.concatenate([self._cost, *costs])

        keys = self._option_key[all_periods[:, None], all_options].sum(axis=1) + all_periods
        _, distinct = np.unique(keys, return_index=True)
        distinct.sort()
        self._period = all_periods[distinct]
        self.options = all_options[distinct]
        self._cost = all_costs[distinct]

    def cheapest(self, penalties: Floats) -> tuple[Indices, Floats]:
        """Return, by period, the row of the configuration of least cost with these penalties, and that total."""
        by_option = penalties.reshape(self._horizon.shape.periods, -1)
        return cheapest_in_pool(self._period, self.options, self._cost, by_option)

    def occupancy(self, rows: Indices) -> NDArray[np.intp]:
        """Return, by period and supplier, how many batches occupy it if each period takes its row of these."""
        periods, suppliers, patterns = self._horizon.shape
        chosen = self.options[rows]
        period, place = np.nonzero(chosen)
        supplier, pattern = np.divmod(chosen[period, place], patterns)
        next_free = self._horizon.next_free[period, pattern]
        # Count the batches that begin and end in each period, with one more for those that outlast the horizon.
        size = (periods + 1) * suppliers
        begun = np.bincount(period * suppliers + supplier, minlength=size)
        ended = np.bincount(next_free * suppliers + supplier, minlength=size)
        change = (begun - ended).reshape(periods + 1, suppliers)
        return change[:periods].cumsum(axis=0)
