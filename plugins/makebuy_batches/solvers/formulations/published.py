"""The paper's program [P], with each big M as small as it can be.

The binary starts[t, i] says that supplier i starts a batch in period t, and holds[t, i, j] that product j is in it.

    capacity (3)     sum over j of made[t, i, j] <= capacity[i] * starts[t, i]
    contents (5)     made[t, i, j] <= M * holds[t, i, j]
    setup (6)        sum over j of holds[t, i, j] <= M * starts[t, i]
    no overlap (4)   sum of starts[s, i] over t < s <= t + time[j] <= M * (1 - holds[t, i, j])
"""

import numpy as np

from makebuy.numerics import Floats, Mask
from makebuy_batches.horizon import Calendar, Horizon
from makebuy_batches.solvers.formulations.formulation import Formulation, Terms, expand_ranges


class PublishedFormulation(Formulation):
    """A binary for each batch, and one for each product in it."""

    def __init__(self, horizon: Horizon) -> None:
        super().__init__(horizon)
        # Batches are numbered period * suppliers + supplier.
        setup_cost = np.tile(horizon.setup_cost, horizon.shape.periods)
        self._starts = self.program.add_variables(len(setup_cost), cost=setup_cost, upper=1, integer=True)
        self._holds = self.program.add_variables(len(self._made), upper=1, integer=True)
        self.program.name_variables(self._starts, "starts", *self._every_batch_labels())
        self.program.name_variables(self._holds, "holds", *self._quantity_labels)
        self._batch = self._period * horizon.shape.suppliers + self._supplier
        self._add_capacity_rows()
        self._add_contents_rows()
        self._add_setup_rows()
        self._add_overlap_rows()

    def _can_hold(self) -> Mask:
        return self.horizon.available[:, :, self._shortest_pattern]

    def _add_capacity_rows(self) -> None:
        batches = np.arange(len(self._starts))
        added = self._add_at_most(
            np.zeros(len(batches)),
            Terms(self._batch, self._made, 1),
            Terms(batches, self._starts, -self._capacity.ravel()),
        )
        self.program.name_rows(added, "capacity", *self._every_batch_labels())

    def _add_contents_rows(self) -> None:
        quantities = np.arange(len(self._made))
        added = self._add_at_most(
            np.zeros(len(quantities)),
            Terms(quantities, self._made, 1),
            Terms(quantities, self._holds, -self._max_quantity),
        )
        self.program.name_rows(added, "contents", *self._quantity_labels)

    def _add_setup_rows(self) -> None:
        batches = np.arange(len(self._starts))
        product_count = np.bincount(self._batch, minlength=len(batches)).astype(np.float64)
        added = self._add_at_most(
            np.zeros(len(batches)),
            Terms(self._batch, self._holds, 1),
            Terms(batches, self._starts, -product_count),
        )
        self.program.name_rows(added, "setup", *self._every_batch_labels())

    def _add_overlap_rows(self) -> None:
        horizon = self.horizon
        pattern = self._shortest_pattern[self._column]
        next_free = horizon.next_free[self._period, pattern]
        quantity, later_period = expand_ranges(self._period + 1, next_free)
        later_batch = later_period * horizon.shape.suppliers + self._supplier[quantity]

        # M is the most batches that could otherwise start meanwhile: one a period, and no quicker than the quickest.
        periods_meanwhile = next_free - self._period - 1
        quickest_cycle = horizon.times[0] + 1
        cycles_meanwhile = np.ceil(horizon.times[pattern - 1] / quickest_cycle)
        big_m = np.minimum(periods_meanwhile, cycles_meanwhile)
        added = self._add_at_most(
            big_m,
            Terms(quantity, self._starts[later_batch], 1),
            Terms(np.arange(len(self._holds)), self._holds, big_m),
        )
        self.program.name_rows(added, "no_overlap", *self._quantity_labels)

    def calendar_of(self, values: Floats) -> Calendar:
        """Return the calendar in which each batch has the pattern of its slowest product."""
        held = values[self._holds] > 0.5
        patterns = self._shortest_pattern[self._column[held]].astype(np.int16)
        calendar = self.horizon.empty_calendar()
        np.maximum.at(calendar, (self._period[held], self._supplier[held]), patterns)
        return calendar

    def values_of(self, calendar: Calendar) -> Floats:
        """Return the solution with the calendar's best quantities, in which only batches that hold something start."""
        values = self._quantity_values(calendar)
        values[self._holds] = values[self._made] > 0
        values[self._starts] = self.calendar_of(values).ravel() > 0
        return values
