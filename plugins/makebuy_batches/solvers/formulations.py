"""The two mixed-integer programs. Both have the paper's quantities Q, purchases O and demand rows (2)."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from makebuy import InputError
from makebuy.mip import Program
from makebuy_batches.horizon import Calendar, Floats, Horizon
from makebuy_ext.batches.transport import allocate

Indices = NDArray[np.intp]

MOST_ENTRIES = 40_000_000


def _spans(first: NDArray[np.integer], after: NDArray[np.integer]) -> tuple[Indices, Indices]:
    """Every (k, n) with ``first[k] <= n < after[k]``."""
    lengths = (after - first).astype(np.intp)
    if lengths.sum() > MOST_ENTRIES:
        raise InputError("this instance's MIP is too large for memory; use lagrangian-search")
    owner = np.repeat(np.arange(len(first)), lengths)
    return owner, first[owner] + np.arange(len(owner)) - (lengths.cumsum() - lengths)[owner]


class Formulation(ABC):
    """A program, and the way between its variables and calendars."""

    def __init__(self, horizon: Horizon) -> None:
        self.horizon = horizon
        self.program = Program(constant=horizon.fixed_cost)
        columns = np.arange(horizon.demand.shape[1])
        self._shortest = np.searchsorted(horizon.reach, columns, "right")
        """The shortest pattern that may hold each column."""
        possible = self._possible() & (horizon.demand > 0)[:, None] & np.isfinite(horizon.unit_cost)
        self._period, self._supplier, self._column = np.nonzero(possible)
        self._capacity = np.minimum.outer(horizon.demand.sum(axis=1), horizon.capacity)
        self._most = np.minimum(
            self._capacity[self._period, self._supplier], horizon.demand[self._period, self._column]
        )

        unit_cost = horizon.unit_cost[self._supplier, self._column]
        self._made = self.program.add_variables(len(unit_cost), cost=unit_cost, upper=self._most)
        demand = horizon.demand[horizon.cells]
        self._bought = self.program.add_variables(len(demand), cost=horizon.price[horizon.cells])
        row = np.zeros(horizon.demand.shape, np.intp)
        row[horizon.cells] = np.arange(len(demand))
        rows = np.append(row[self._period, self._column], row[horizon.cells])
        self.program.add_rows(len(demand), rows, np.append(self._made, self._bought), 1, lower=demand, upper=demand)

    @abstractmethod
    def _possible(self) -> NDArray[np.bool_]:
        """By period, supplier and column: whether a batch could hold that product."""

    @abstractmethod
    def calendar(self, values: Floats) -> Calendar:
        """The calendar of a solution."""

    @abstractmethod
    def values(self, calendar: Calendar) -> Floats:
        """A whole solution that costs no more than the calendar."""

    def _quantities(self, calendar: Calendar) -> Floats:
        made, bought = allocate(self.horizon.grid, calendar)
        batch = np.zeros(calendar.shape, np.intp)
        batch[calendar > 0] = np.arange(len(made))
        started = calendar[self._period, self._supplier] > 0
        values = np.zeros(self.program.variable_count)
        values[self._made[started]] = made[batch[self._period, self._supplier][started], self._column[started]]
        values[self._bought] = bought[self.horizon.cells]
        return values

    def _at_most(self, upper: Floats, *terms: tuple[Indices, Indices, Floats | float]) -> None:
        """Add rows from several groups of (rows, variables, values)."""
        rows, variables, values = map(np.concatenate, zip(*(np.broadcast_arrays(*term) for term in terms), strict=True))
        self.program.add_rows(len(upper), rows, variables, values, upper=upper)


class Published(Formulation):
    """The paper's [P], with each big B as small as it can be."""

    def __init__(self, horizon: Horizon) -> None:
        super().__init__(horizon)
        periods, suppliers, _ = horizon.shape
        setups = np.tile(horizon.setup_cost, periods)
        self._starts = self.program.add_variables(len(setups), cost=setups, upper=1, integer=True)
        self._holds = self.program.add_variables(len(self._made), upper=1, integer=True)
        batch, batches = self._period * suppliers + self._supplier, np.arange(len(setups))
        each = np.arange(len(self._made))

        # (3) capacity, (5) no quantity unless the product is in the batch, (6) no product without a start.
        self._at_most(np.zeros(len(batches)), (batch, self._made, 1), (batches, self._starts, -self._capacity.ravel()))
        self._at_most(np.zeros(len(each)), (each, self._made, 1), (each, self._holds, -self._most))
        products = np.bincount(batch, minlength=len(batches)).astype(np.float64)
        self._at_most(np.zeros(len(batches)), (batch, self._holds, 1), (batches, self._starts, -products))

        # (4) no start while a product grows. B is the most batches that could otherwise start in that time.
        pattern = self._shortest[self._column]
        after = horizon.follows[self._period, pattern]
        row, later = _spans(self._period + 1, after)
        most = np.minimum(after - self._period - 1, np.ceil(horizon.times[pattern - 1] / (horizon.times[0] + 1)))
        self._at_most(most, (row, self._starts[later * suppliers + self._supplier[row]], 1), (each, self._holds, most))

    def _possible(self) -> NDArray[np.bool_]:
        return self.horizon.available[:, :, self._shortest]

    def calendar(self, values: Floats) -> Calendar:
        held = values[self._holds] > 0.5
        calendar = self.horizon.empty_calendar()
        patterns = self._shortest[self._column[held]].astype(np.int16)
        np.maximum.at(calendar, (self._period[held], self._supplier[held]), patterns)
        return calendar

    def values(self, calendar: Calendar) -> Floats:
        values = self._quantities(calendar)
        values[self._holds] = values[self._made] > 0
        values[self._starts] = self.calendar(values).ravel() > 0
        return values


class Pattern(Formulation):
    """A binary for each supplier, start and pattern. Its LP is far tighter than that of [P]."""

    def __init__(self, horizon: Horizon) -> None:
        super().__init__(horizon)
        _, suppliers, patterns = horizon.shape
        period, supplier, pattern = np.nonzero(horizon.useful[:, :, 1:])
        pattern += 1
        self._options = (period, supplier, pattern)
        self._chosen = self.program.add_variables(len(period), cost=horizon.setup_cost[supplier], upper=1, integer=True)
        variable = np.full(horizon.shape, -1)
        variable[self._options] = self._chosen

        # At most one batch covers any period of a supplier.
        option, covered = _spans(period, horizon.follows[period, pattern])
        self._at_most(
            np.ones(horizon.shape[0] * suppliers), (covered * suppliers + supplier[option], self._chosen[option], 1)
        )

        # The products that need pattern p or a longer one fit in the capacity of those patterns.
        needed = self._shortest[self._column]
        quantity, level = _spans(np.ones_like(needed), needed + 1)
        made_rows = np.ravel_multi_index((self._period[quantity], self._supplier[quantity], level), horizon.shape)
        option, level = _spans(np.ones_like(pattern), pattern + 1)
        chosen_rows = np.ravel_multi_index((period[option], supplier[option], level), horizon.shape)
        used, rows = np.unique(np.append(made_rows, chosen_rows), return_inverse=True)
        self._at_most(
            np.zeros(len(used)),
            (rows[: len(quantity)], self._made[quantity], 1),
            (rows[len(quantity) :], self._chosen[option], -self._capacity[period, supplier][option]),
        )

        # Where the demand is less than the capacity, it is the tighter limit.
        small = np.flatnonzero(self._most < self._capacity[self._period, self._supplier])
        row, level = _spans(needed[small], np.full(len(small), patterns))
        allowing = variable[self._period[small[row]], self._supplier[small[row]], level]
        row, allowing = row[allowing >= 0], allowing[allowing >= 0]
        self._at_most(
            np.zeros(len(small)),
            (np.arange(len(small)), self._made[small], 1),
            (row, allowing, -self._most[small[row]]),
        )

    def _possible(self) -> NDArray[np.bool_]:
        this_or_longer = np.logical_or.accumulate(self.horizon.useful[:, :, ::-1], axis=2)[:, :, ::-1]
        return this_or_longer[:, :, self._shortest]

    def calendar(self, values: Floats) -> Calendar:
        period, supplier, pattern = (index[values[self._chosen] > 0.5] for index in self._options)
        calendar = self.horizon.empty_calendar()
        calendar[period, supplier] = pattern
        return calendar

    def values(self, calendar: Calendar) -> Floats:
        calendar = self.horizon.made_useful(calendar)
        values = self._quantities(calendar)
        period, supplier, pattern = self._options
        values[self._chosen] = calendar[period, supplier] == pattern
        return values
