"""An arc-flow formulation of the runs: a firm's runs are a path over its days, and each arc has a rate."""

from __future__ import annotations

from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from makebuy.numerics import Floats, Indices, Mask
from makebuy_network.firms.plans import Runs, Schedule
from makebuy_network.solvers.formulation.flows import FlowProgram, Output
from makebuy_network.solvers.solutions.data import SolverData

PROHIBITIVE = 1e12
"""A run that costs this many times more than the same days in runs of one day is held at rate 0. Its cost would
spoil the program's scaling."""


class Arcs(NamedTuple):
    """Possible runs, each from one stop to the next."""

    firm: Indices
    start: Indices
    end: Indices
    level: Indices

    @classmethod
    def of(cls, data: SolverData, schedule: Schedule) -> Arcs:
        """Return the arcs of a schedule's runs."""
        firm, start, end, rate = schedule.runs()
        return cls(firm, start, end, data.machines.level(firm, rate))

    def take(self, rows: Mask | Indices) -> Arcs:
        """Return some of the arcs."""
        return Arcs._make(column[rows] for column in self)


def every_arc(data: SolverData, firm: int) -> Arcs:
    """Return all of a firm's runs, but for those so long that a stop half-way would pay at any rate of their level."""
    machines, horizon = data.machines, data.network.horizon
    levels = np.arange(machines.level_count[firm])
    lowest_rates = np.append(0.0, machines.top_rate[firm, levels[:-1]])
    longest = machines.longest_runs(np.full_like(levels, firm), levels, lowest_rates)
    starts = np.arange(horizon)[:, None]
    lengths = np.arange(1, horizon + 1)
    possible = (lengths <= longest[:, None, None]) & (starts + lengths <= horizon)
    level, start, length = np.nonzero(possible)
    return Arcs(np.full_like(level, firm), start, start + lengths[length], level)


def concatenated(parts: Iterable[Arcs]) -> Arcs:
    """Return these arcs one after another."""
    return Arcs._make(map(np.concatenate, zip(*parts, strict=True)))


def union(parts: Iterable[Arcs]) -> Arcs:
    """Return all of these arcs, sorted and each once."""
    return Arcs._make(np.unique(np.array(concatenated(parts)), axis=1))


class RunVariables:
    """Adds runs to a FlowProgram. Either the arcs are to choose from, or they tile the horizon and are all taken.

    Attributes:
        rate: The variable of each arc's rate.
        taken: The binary variable of each arc, if there is a choice.
    """

    def __init__(self, flows: FlowProgram, arcs: Arcs, *, choose: bool) -> None:
        self.flows = flows
        self.arcs = arcs
        self._choose = choose
        network, machines = flows.data.network, flows.data.machines
        firm, start, end, level = arcs
        days = end - start
        cost = machines.cost_per_rate[firm, level, days]
        prohibitive = cost > PROHIBITIVE * days * (1 + machines.cost_per_rate[firm, level, 1])
        self._low = machines.low_rate[firm, level]
        self._top = np.where(prohibitive, 0.0, machines.top_rate[firm, level])

        # A piece's output is booked on its last day, so the holding before that day counts as a cost of the run.
        pieces = _pieces(flows.stock_row, arcs)
        unit_days = np.bincount(pieces.variable, pieces.units * (pieces.units - 1) / 2, len(firm))
        cost = np.where(prohibitive, 0.0, cost) + network.holding_cost[firm] * unit_days
        self.rate = flows.add_production(firm, cost, pieces, lower=0.0 if choose else self._low, upper=self._top)

        stop_cost = machines.stop_costs(firm, level, end)
        if choose:
            self.taken = flows.add_production(firm, stop_cost, upper=1.0, integer=True)
            self._labels = (network.names[firm], start, end, level + 1)
            flows.program.name_variables(self.rate, "rate", *self._labels)
            flows.program.name_variables(self.taken, "run", *self._labels)
            self._link_rates()
            self._conserve_flow()
        else:
            flows.add_production(np.arange(network.size), network.by_firm(firm, stop_cost), lower=1.0, upper=1.0)

    def schedule(self, values: Floats) -> Schedule:
        """Return the runs of a solution of the program."""
        taken = values[self.taken] > 0.5 if self._choose else np.ones(len(self.rate), bool)
        rate = values[self.rate].clip(self._low, self._top)
        arcs = self.arcs.take(taken)
        return Schedule.of(Runs(arcs.firm, arcs.start, arcs.end, rate[taken]))

    def _link_rates(self) -> None:
        """Add low × taken ≤ rate ≤ top × taken."""
        rows = self._add_at_most_zero(self.rate, 1.0, self.taken, -self._top)
        self.flows.program.name_rows(rows, "top_rate", *self._labels)
        has_low = self._low > 0
        rows = self._add_at_most_zero(self.rate[has_low], -1.0, self.taken[has_low], self._low[has_low])
        self.flows.program.name_rows(rows, "low_rate", *(labels[has_low] for labels in self._labels))

    def _add_at_most_zero(self, rate: Indices, sign: float, taken: Indices, factor: Floats) -> Indices:
        variables = np.stack([rate, taken])
        values = np.stack([np.full(len(rate), sign), factor])
        return self.flows.program.add_rows(len(rate), np.arange(len(rate)), variables, values, upper=0.0)

    def _conserve_flow(self) -> None:
        """One run starts at time 0, and one starts wherever another ends before the horizon."""
        firm, start, end, _ = self.arcs
        horizon = self.flows.data.network.horizon
        inner = end < horizon
        tails = firm * horizon + start
        heads = (firm * horizon + end)[inner]
        nodes, row = np.unique(np.append(tails, heads), return_inverse=True)
        supply = (nodes % horizon == 0).astype(float)
        variables = np.append(self.taken, self.taken[inner])
        signs = np.append(np.ones(len(tails)), -np.ones(len(heads)))
        rows = self.flows.program.add_rows(len(nodes), row, variables, signs, lower=supply, upper=supply)
        self.flows.program.name_rows(rows, "path", self.flows.data.network.names[nodes // horizon], nodes % horizon)


def _pieces(stock_row: Indices, arcs: Arcs) -> Output:
    """Cut each arc where its output moves on to the next stock row. Return each piece's arc, last day and length."""
    # Positions count through all firms' days. A cut is the last day of a row, and −2 differs from every row and from
    # NO_ROW, so that each firm's last day is one.
    cuts = np.append(-1, np.flatnonzero(np.diff(stock_row, append=-2)))
    origin = arcs.firm * stock_row.shape[1]
    first_cut = np.searchsorted(cuts, origin + arcs.start + 1)
    last_cut = np.searchsorted(cuts, origin + arcs.end)
    counts = last_cut - first_cut + 1

    arc = np.repeat(np.arange(len(counts)), counts)
    first_piece = counts.cumsum() - counts
    cut = first_cut[arc] + np.arange(len(arc)) - first_piece[arc]
    start = np.maximum(cuts[cut - 1] - origin[arc], arcs.start[arc])
    end = np.minimum(cuts[cut] - origin[arc], arcs.end[arc])
    return Output(arc, end, units=(end - start).astype(float))
