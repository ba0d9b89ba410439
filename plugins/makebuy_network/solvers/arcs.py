"""Runs as variables of an Exchange: each has a rate and, where the calendar is open, a yes or no."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from makebuy_network.network import Floats, Ints, Mask, Runs
from makebuy_network.schedule import Schedule
from makebuy_network.solvers.exchange import Exchange
from makebuy_network.solvers.workspace import Workspace

USELESS = 1e12
"""A run that costs this many times more than the same days in runs of one day can only be idle."""


class Arcs(NamedTuple):
    """Possible runs, each from one stop to the next."""

    firm: Ints
    start: Ints
    end: Ints
    level: Ints

    @classmethod
    def of(cls, space: Workspace, schedule: Schedule) -> Arcs:
        firm, start, end, rate = schedule.runs()
        return cls(firm, start, end, space.machines.level(firm, rate))

    def take(self, rows: Mask | Ints) -> Arcs:
        return Arcs._make(column[rows] for column in self)


def every_arc(space: Workspace, firm: int) -> Arcs:
    """All of a firm's runs, but for those so long that a stop half-way would pay at any rate of their level."""
    machines, horizon = space.machines, space.network.horizon
    levels = np.arange(machines.level_count[firm])
    floor = np.append(0.0, machines.top_rate[firm, levels[:-1]])
    longest = machines.longest_runs(np.full_like(levels, firm), levels, floor)
    start, days = np.arange(horizon)[:, None], np.arange(1, horizon + 1)
    level, first, length = np.nonzero((days <= longest[:, None, None]) & (start + days <= horizon))
    return Arcs(np.full_like(level, firm), first, first + length + 1, level)


def joined(parts: Iterable[Arcs]) -> Arcs:
    """All of these arcs, each once."""
    return Arcs._make(np.unique(np.hstack([np.array(part) for part in parts]), axis=1))


class RunVariables:
    """The arcs of the ``open`` firms are to choose from. Any other firm's must tile the horizon, and are all taken."""

    def __init__(self, exchange: Exchange, arcs: Arcs, open_firms: Mask) -> None:
        self.arcs, self.exchange = arcs, exchange
        machines = exchange.space.machines
        firm, start, end, level = arcs
        days = end - start
        cost = machines.cost_per_rate[firm, level, days]
        useless = cost > USELESS * days * (1 + machines.cost_per_rate[firm, level, 1])
        self._low = machines.low_rate[firm, level]
        self._top = np.where(useless, 0.0, machines.top_rate[firm, level])
        self._open = open_firms[firm]

        # A stretch's output is booked on its last day, so the holding before that day counts as a cost of the run.
        run, last, length = _stretches(exchange.stock_row, arcs)
        held = np.bincount(run, length * (length - 1) / 2, len(firm))
        self.rate = exchange.add_production(
            firm,
            np.where(useless, 0.0, cost) + exchange.space.network.holding_cost[firm] * held,
            (run, last, length.astype(float)),
            lower=np.where(self._open, 0.0, self._low),
            upper=self._top,
        )
        stop_cost = machines.stop_costs(firm, level, end)
        closed = np.flatnonzero(~open_firms)
        fixed_stops = exchange.space.by_firm(firm, stop_cost)[closed]
        exchange.add_production(closed, fixed_stops, lower=1.0, upper=1.0)
        self.taken = exchange.add_production(firm[self._open], stop_cost[self._open], upper=1.0, integer=True)
        if len(self.taken):
            self._tie_rates()
            self._add_paths()

    def schedule(self, values: Floats) -> Schedule:
        taken = ~self._open
        taken[self._open] = values[self.taken] > 0.5
        rate = values[self.rate].clip(self._low, self._top)
        firm, start, end, _ = self.arcs.take(taken)
        return Schedule.of(self.exchange.space.network, Runs(firm, start, end, rate[taken]))

    def _tie_rates(self) -> None:
        """low × taken ≤ rate ≤ top × taken."""
        rate, low, top = self.rate[self._open], self._low[self._open], self._top[self._open]
        for sign, limit, which in (1.0, top, slice(None)), (-1.0, low, low > 0):
            variables = np.stack([rate[which], self.taken[which]])
            values = sign * np.stack([np.ones_like(limit[which]), -limit[which]])
            count = variables.shape[1]
            self.exchange.program.add_rows(count, np.arange(count), variables, values, upper=0.0)

    def _add_paths(self) -> None:
        """One run starts at time 0, and one starts wherever another ends before the horizon."""
        firm, start, end, _ = self.arcs.take(self._open)
        horizon = self.exchange.space.network.horizon
        inner = end < horizon
        nodes, row = np.unique(np.append(firm * horizon + start, (firm * horizon + end)[inner]), return_inverse=True)
        source = (nodes % horizon == 0).astype(float)
        variables = np.append(self.taken, self.taken[inner])
        signs = np.append(np.ones(len(firm)), -np.ones(inner.sum()))
        self.exchange.program.add_rows(len(nodes), row, variables, signs, lower=source, upper=source)


def _stretches(stock_row: Ints, arcs: Arcs) -> tuple[Ints, Ints, Ints]:
    """Each arc cut where its output moves on to the next stock row: the arc, last day and length of each piece."""
    # Positions count through all firms' days; −2 is no row, so that every firm's last day is a cut.
    cuts = np.append(-1, np.flatnonzero(np.diff(stock_row, append=-2)))
    origin = arcs.firm * stock_row.shape[1]
    first = np.searchsorted(cuts, origin + arcs.start + 1)
    count = np.searchsorted(cuts, origin + arcs.end) - first + 1
    arc = np.repeat(np.arange(len(first)), count)
    cut = np.arange(len(arc)) + (first + count - count.cumsum())[arc]
    last = np.minimum(cuts[cut] - origin[arc], arcs.end[arc])
    return arc, last, last - np.maximum(cuts[cut - 1] - origin[arc], arcs.start[arc])
