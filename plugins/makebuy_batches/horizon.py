"""An instance as the solvers see it: arrays by start period, with the pins taken out.

Only periods in which some demand could be started count, however far apart their numbers are. A *pattern* is one of the
distinct production times: a batch of that pattern may hold any product up to that time, and blocks its supplier for
that long. A *calendar* gives the pattern that each supplier starts in each period, 0 for none. The best quantities
follow from a calendar, so a calendar is all that any solver searches for.
"""

from __future__ import annotations

import copy
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from makebuy import InputError, Plan, PlanLike
from makebuy_batches.problem import BatchesProblem

if TYPE_CHECKING:
    from makebuy_ext.batches.grid import Grid

Calendar = NDArray[np.int16]
Floats = NDArray[np.float64]

MOST_BYTES = 4 * 2**30
# The default solver's tables, for each period and supplier.
BYTES_A_PATTERN = 72
BYTES_A_PRODUCT = 8


class Horizon:
    """Column 0 of the arrays by product is idle capacity; the rest are the products in demand, quickest first."""

    def __init__(self, problem: BatchesProblem) -> None:
        self.problem = problem
        demand, suppliers = problem.tables["demand"], problem.tables["suppliers"]
        self._time = problem.tables["products"]["production_time"]
        product = problem.positions("product", demand["product"])
        start = demand["period"] - self._time[product]

        self.rows = np.flatnonzero((problem.open_demand > 0) & (start >= 1))
        """The rows of the demand table that a new batch could serve."""
        self.starts, period = np.unique(start[self.rows], return_inverse=True)
        wanted = np.unique(product[self.rows])
        self.products = wanted[np.argsort(self._time[wanted], kind="stable")]
        self.times = np.unique(self._time[wanted])
        self.shape = (len(self.starts), len(suppliers), len(self.times) + 1)
        """Periods, suppliers and patterns."""
        self._check_size()

        self._column = np.zeros(len(self._time), np.intp)
        self._column[self.products] = np.arange(1, len(self.products) + 1)
        self.cells = (period, self._column[product[self.rows]])
        """The period and column of each of those rows."""
        self.demand, self.price = np.zeros((2, len(self.starts), len(self.products) + 1))
        self.demand[self.cells] = problem.open_demand[self.rows]
        self.price[self.cells] = demand["outsourcing_cost"][self.rows]

        self.capacity: Floats = suppliers["capacity"].astype(np.float64)
        self.usable_capacity: Floats = np.minimum(self.capacity, self.demand.sum(axis=1).max(initial=0.0))
        self.setup_cost: Floats = suppliers["setup_cost"].astype(np.float64)
        self.unit_cost = np.full((len(suppliers), len(self.products) + 1), np.inf)
        maker, made, cost = self._cost_rows()
        self.unit_cost[maker, self._column[made]] = cost
        self.unit_cost[:, 0] = 0

        self.reach = 1 + np.append(0, np.searchsorted(self._time[self.products], self.times, "right")).astype(np.intc)
        ends = np.add.outer(self.starts, np.append(0, self.times))
        self.follows = np.searchsorted(self.starts, ends, "right").astype(np.intc)

    def _check_size(self) -> None:
        periods, suppliers, patterns = self.shape
        size = periods * (suppliers + 8) * (BYTES_A_PATTERN * patterns + BYTES_A_PRODUCT * len(self.products))
        if size > MOST_BYTES or patterns > np.iinfo(np.int16).max:
            raise InputError(
                f"{suppliers:,} suppliers, {periods:,} start periods and {len(self.products):,} products with "
                f"{patterns - 1:,} different production times are too many to plan at once "
                f"({size / 2**30:,.1f} GB of tables); plan fewer periods at a time"
            )

    def _cost_rows(self) -> tuple[NDArray[np.intp], NDArray[np.intp], Floats]:
        costs = self.problem.tables["costs"]
        maker = self.problem.positions("supplier", costs["supplier"])
        material = self.problem.tables["suppliers"]["purchase_cost"][maker]
        cost = material + costs["production_cost"] + costs["transport_cost"]
        return maker, self.problem.positions("product", costs["product"]), cost

    @cached_property
    def grid(self) -> Grid:
        from makebuy_ext.batches.grid import Grid

        names = ("demand", "price", "unit_cost", "capacity", "setup_cost", "reach", "follows")
        return Grid(**{name: getattr(self, name) for name in names})

    @cached_property
    def _committed(self) -> dict[str, NDArray[Any]]:
        """The committed rows, with suppliers and products by position."""
        rows = self.problem.tables["committed"]
        rows = rows.take(rows["quantity"] > 0)
        named = {name: self.problem.positions(name, rows[name]) for name in ("supplier", "product")}
        return {**named, "start": rows["start"], "quantity": rows["quantity"]}

    @cached_property
    def fixed_cost(self) -> float:
        """What no calendar changes: the committed batches, and the demand that comes too early for a new one."""
        early = np.delete(self.problem.open_demand * self.problem.tables["demand"]["outsourcing_cost"], self.rows)
        supplier, start, product = (self._committed[name].tolist() for name in ("supplier", "start", "product"))
        if not supplier:
            return float(early.sum())
        maker, made, cost = (values.tolist() for values in self._cost_rows())
        unit_cost = dict(zip(zip(maker, made, strict=True), cost, strict=True))
        units = [unit_cost.get(key, 0.0) for key in zip(supplier, product, strict=True)] @ self._committed["quantity"]
        setups = self.setup_cost[[owner for owner, _ in sorted(set(zip(supplier, start, strict=True)))]].sum()
        return float(early.sum() + units + setups)

    @cached_property
    def available(self) -> NDArray[np.bool_]:
        """By period, supplier and pattern: whether such a batch keeps clear of the pins."""
        closed, committed = self.problem.tables["unavailable"], self._committed
        supplier = np.append(self.problem.positions("supplier", closed["supplier"]), committed["supplier"])
        first = np.append(closed["first_period"], committed["start"])
        last = np.append(closed["last_period"], committed["start"] + self._time[committed["product"]])
        available = np.ones(self.shape, np.bool_)
        after = np.searchsorted(self.starts, last, "right")
        for pattern, time in enumerate(self.times, 1):
            for owner, begin, end in zip(supplier, np.searchsorted(self.starts, first - time), after, strict=True):
                available[begin:end, owner, pattern] = False
        return available

    @cached_property
    def useful(self) -> NDArray[np.bool_]:
        """The available batches that a best plan might need; pattern 0 always counts.

        A pattern must save more than its setup, and must gain from its slowest products, or a shorter one would do.
        Of two that leave the supplier free at the same time, the longer will do.
        """
        from makebuy_ext.batches.pricing import Pricing

        net = np.empty(self.shape)
        Pricing(self.grid, self.available).net_costs(self.price, net)
        useful = net < 0
        longer_frees = np.full(self.shape[:2], -1)
        for pattern in range(len(self.times), 0, -1):
            gains = np.zeros(self.shape[:2], np.bool_)
            for column in range(self.reach[pattern - 1], self.reach[pattern]):
                gains |= self.price[:, column, None] > self.unit_cost[:, column]
            useful[:, :, pattern] &= gains & (longer_frees != self.follows[:, pattern, None])
            longer_frees = np.where(useful[:, :, pattern], self.follows[:, pattern, None], longer_frees)
        useful[:, :, 0] = True
        return useful

    @property
    def settled(self) -> bool:
        """Whether no new batch could save anything, so that the empty calendar is a best one."""
        return not (self.demand.size and self.capacity.size and self.useful[:, :, 1:].any())

    def without(self, supplier: int) -> Horizon:
        """The same instance, in which this supplier starts no new batch."""
        others = copy.copy(self)
        others.useful = self.useful.copy()
        others.useful[:, supplier, 1:] = False
        return others

    def buying_cost(self) -> float:
        """The objective of the empty calendar."""
        return self.fixed_cost + float((self.demand * self.price).sum())

    def empty_calendar(self) -> Calendar:
        return np.zeros(self.shape[:2], np.int16)

    def calendar_of(self, plan: Plan) -> Calendar:
        """The calendar of a valid plan's batches, other than the committed ones."""
        rows = plan["batches"].take(plan["batches"]["quantity"] > 0)
        calendar = self.empty_calendar()
        if not calendar.size:
            return calendar
        supplier, product = (self.problem.positions(name, rows[name]) for name in ("supplier", "product"))
        period = np.searchsorted(self.starts, rows["start"]).clip(max=len(self.starts) - 1)
        pattern = 1 + np.searchsorted(self.times, self._time[product]).clip(max=len(self.times) - 1)
        new = (self.starts[period] == rows["start"]) & (self._column[product] > 0)
        new &= self.available[period, supplier, pattern]
        np.maximum.at(calendar, (period[new], supplier[new]), pattern[new].astype(np.int16))
        return calendar

    def made_useful(self, calendar: Calendar) -> Calendar:
        """A calendar that costs no more, of useful batches only."""
        period, supplier = np.nonzero(calendar)
        fits = self.follows[period] <= self.follows[period, calendar[period, supplier], None]
        tidy = self.empty_calendar()
        tidy[period, supplier] = (np.arange(self.shape[2]) * (fits & self.useful[period, supplier])).max(axis=1)
        return tidy

    @cached_property
    def _decimals(self) -> int | None:
        """The decimals that the data's quantities have. Best quantities are their sums and differences."""
        given = (self.problem.tables["demand"]["quantity"], self._committed["quantity"], self.usable_capacity)
        values = np.concatenate(given)
        error = (np.abs(values.round(places) - values) for places in range(7))
        return next((places for places, off in enumerate(error) if (off <= 1e-14 * values).all()), None)

    def _rounded(self, quantities: Floats) -> Floats:
        return quantities if self._decimals is None else quantities.round(self._decimals)

    def plan(self, calendar: Calendar) -> PlanLike:
        """The calendar with its best quantities, the committed batches and the purchases."""
        from makebuy_ext.batches.transport import allocate

        tables = self.problem.tables
        period, supplier = np.nonzero(calendar)
        made, bought = allocate(self.grid, calendar)
        made = self._rounded(made)
        batch, column = np.nonzero(made)
        new = {
            "supplier": supplier[batch],
            "start": self.starts[period[batch]],
            "product": self.products[column - 1],
            "quantity": made[batch, column],
        }
        batches = {name: np.append(self._committed[name], values) for name, values in new.items()}
        order = np.lexsort((batches["product"], batches["supplier"], batches["start"]))
        for name in ("supplier", "product"):
            batches[name] = tables[f"{name}s"][name][batches[name]]

        left = self.problem.open_demand.copy()
        left[self.rows] = bought[self.cells]
        left = self._rounded(np.where(left > 1e-12 * self.problem.open_demand, left, 0.0))
        rows = np.flatnonzero(left)
        rows = rows[np.argsort(tables["demand"]["period"][rows], kind="stable")]
        return {
            "batches": {name: values[order] for name, values in batches.items()},
            "purchases": {name: tables["demand"][name][rows] for name in ("period", "product")}
            | {"quantity": left[rows]},
        }
