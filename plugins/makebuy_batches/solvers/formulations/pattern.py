"""The pattern formulation, whose LP relaxation is far tighter than that of the paper's program.

The binary starts[t, i, p] says that supplier i starts a batch of pattern p in period t.

    no overlap    sum of the starts[s, i, p] that occupy period t <= 1
    capacity      sum of made[t, i, j] over the j that need p or longer <= capacity[i] * sum of starts[t, i, q >= p]
    contents      made[t, i, j] <= demand[t, j] * sum of the starts[t, i, p] that allow j
"""

import numpy as np

from makebuy.numerics import Floats, Mask
from makebuy_batches.horizon import Calendar, Horizon
from makebuy_batches.solvers.formulations.formulation import Formulation, Terms, expand_ranges


class PatternFormulation(Formulation):
    """A binary for each period, supplier and undominated pattern."""

    def __init__(self, horizon: Horizon) -> None:
        super().__init__(horizon)
        # These arrays are by binary.
        self._start_period, self._start_supplier, pattern_from_zero = np.nonzero(horizon.undominated[:, :, 1:])
        self._start_pattern = pattern_from_zero + 1
        setup_cost = horizon.setup_cost[self._start_supplier]
        self._starts = self.program.add_variables(len(setup_cost), cost=setup_cost, upper=1, integer=True)
        batch_labels = self._batch_labels(self._start_period, self._start_supplier)
        self.program.name_variables(self._starts, "starts", *batch_labels, horizon.times[pattern_from_zero])
        self._add_overlap_rows()
        self._add_capacity_rows()
        self._add_contents_rows()

    def _can_hold(self) -> Mask:
        longest_first = self.horizon.undominated[:, :, ::-1]
        this_or_longer = np.logical_or.accumulate(longest_first, axis=2)[:, :, ::-1]
        return this_or_longer[:, :, self._shortest_pattern]

    def _add_overlap_rows(self) -> None:
        periods, suppliers, _ = self.horizon.shape
        next_free = self.horizon.next_free[self._start_period, self._start_pattern]
        start, occupied_period = expand_ranges(self._start_period, next_free)
        rows = occupied_period * suppliers + self._start_supplier[start]
        added = self._add_at_most(np.ones(periods * suppliers), Terms(rows, self._starts[start], 1))
        self.program.name_rows(added, "no_overlap", *self._every_batch_labels())

    def _add_capacity_rows(self) -> None:
        # A quantity is in the rows of all patterns up to the one that it needs, and a binary in those up to its own.
        shape = self.horizon.shape
        needed = self._shortest_pattern[self._column]
        quantity, pattern = expand_ranges(np.ones_like(needed), needed + 1)
        quantity_keys = np.ravel_multi_index((self._period[quantity], self._supplier[quantity], pattern), shape)
        start, pattern = expand_ranges(np.ones_like(self._start_pattern), self._start_pattern + 1)
        start_keys = np.ravel_multi_index((self._start_period[start], self._start_supplier[start], pattern), shape)

        # Only the rows that have entries are made.
        keys, rows = np.unique(np.append(quantity_keys, start_keys), return_inverse=True)
        quantity_rows, start_rows = np.split(rows, [len(quantity)])
        capacity = self._capacity[self._start_period[start], self._start_supplier[start]]
        added = self._add_at_most(
            np.zeros(len(keys)),
            Terms(quantity_rows, self._made[quantity], 1),
            Terms(start_rows, self._starts[start], -capacity),
        )
        period, supplier, pattern = np.unravel_index(keys, shape)
        self.program.name_rows(
            added, "capacity", *self._batch_labels(period, supplier), self.horizon.times[pattern - 1]
        )

    def _add_contents_rows(self) -> None:
        # The capacity rows imply these, except where the demand is less than the capacity.
        limited = np.flatnonzero(self._max_quantity < self._capacity[self._period, self._supplier])
        needed = self._shortest_pattern[self._column[limited]]
        row, pattern = expand_ranges(needed, np.full(len(limited), self.horizon.shape.patterns))
        quantity = limited[row]

        binary_of = np.full(self.horizon.shape, -1)
        binary_of[self._start_period, self._start_supplier, self._start_pattern] = self._starts
        binary = binary_of[self._period[quantity], self._supplier[quantity], pattern]
        exists = binary >= 0
        added = self._add_at_most(
            np.zeros(len(limited)),
            Terms(np.arange(len(limited)), self._made[limited], 1),
            Terms(row[exists], binary[exists], -self._max_quantity[quantity[exists]]),
        )
        self.program.name_rows(added, "contents", *(labels[limited] for labels in self._quantity_labels))

    def calendar_of(self, values: Floats) -> Calendar:
        """Return the calendar of the binaries that are set."""
        chosen = values[self._starts] > 0.5
        calendar = self.horizon.empty_calendar()
        calendar[self._start_period[chosen], self._start_supplier[chosen]] = self._start_pattern[chosen]
        return calendar

    def values_of(self, calendar: Calendar) -> Floats:
        """Return the solution of the calendar, once its dominated batches, which have no binaries, are replaced."""
        calendar = self.horizon.drop_dominated(calendar)
        values = self._quantity_values(calendar)
        values[self._starts] = calendar[self._start_period, self._start_supplier] == self._start_pattern
        return values
