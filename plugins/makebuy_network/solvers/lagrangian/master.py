"""Column generation on the Dantzig-Wolfe master, in which each firm takes a convex combination of whole schedules."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import NamedTuple

import numpy as np

from makebuy import Context
from makebuy.mip import Session
from makebuy.numerics import Floats, Indices
from makebuy_network.firms.plans import Schedule
from makebuy_network.solvers.formulation.flows import FlowProgram, Output
from makebuy_network.solvers.lagrangian.pricing import Duals, Pricer
from makebuy_network.solvers.lagrangian.subgradient import MOST_WEIGHT, FractionalSolution
from makebuy_network.solvers.solutions.data import Trades
from makebuy_network.solvers.solutions.solution import run_costs

SMOOTHING = 0.7
"""Wentges's smoothing: columns are priced this far from the LP's duals towards those with the best bound."""
CONVERGED = 1e-6
"""The relative distance at which the LP has met the bound, which is about the LP solver's own accuracy."""


class Columns(NamedTuple):
    """The variables that stand for some firms' parts of one schedule."""

    schedule: Schedule
    firms: Indices
    variables: Indices


class RestrictedMaster:
    """The master LP over the columns that have been generated so far."""

    def __init__(self, pricer: Pricer, trades: Trades, *, participation: bool) -> None:
        self.pricer = pricer
        self.data = pricer.data
        self.flows = FlowProgram(self.data, trades, participation=participation)
        self.flows.make_participation_elastic(penalty=MOST_WEIGHT - 1)
        self._convexity_rows = self.flows.add_empty_rows(self.data.network.size, lower=1.0, upper=1.0)
        self._columns: list[Columns] = []
        self._known: set[tuple[int, bytes, bytes]] = set()

    def add(self, schedules: Iterable[Schedule]) -> int:
        """Add each firm's part of these schedules as a column, unless it is known. Return how many were new."""
        before = len(self._known)
        for schedule in schedules:
            keys = [(firm, rate.tobytes(), schedule.ends[firm].tobytes()) for firm, rate in enumerate(schedule.rate)]
            firms = np.flatnonzero([key not in self._known for key in keys])
            self._known.update(keys)
            column, day = np.nonzero(schedule.rate[firms])
            output = Output(column, day, units=schedule.rate[firms[column], day])
            cost = run_costs(self.data, schedule)[firms]
            variables = self.flows.add_production(firms, cost, output, rows=self._convexity_rows[firms])
            self._columns.append(Columns(schedule, firms, variables))
        return len(self._known) - before

    def iterate(self, context: Context, best_duals: Duals) -> Iterator[FractionalSolution]:
        """Yield each LP's solution, with the duals of the best bound so far, until the LP meets that bound."""
        trades = self.flows.trades
        best_bound, _ = self.pricer.bound(best_duals, trades)
        with Session(self.flows.program, context, threads=1) as session:
            while True:
                outcome = session.solve()
                if outcome.values is None or outcome.duals is None or outcome.objective is None:
                    return
                output, heaviest = self._combination(outcome.values)
                lp_duals = self.flows.duals(outcome.duals)
                new_columns = 0
                for duals in (_smoothed(best_duals, lp_duals), lp_duals):
                    bound, paths = self.pricer.bound(duals, trades)
                    if self.data.stopped:
                        return
                    new_columns += self.add([paths.schedule])
                    if bound < best_bound:
                        best_bound, best_duals = bound, duals
                yield FractionalSolution(best_duals, output, outcome.values[self.flows.traded], [heaviest])
                if not new_columns or best_bound - outcome.objective <= CONVERGED * abs(best_bound):
                    return

    def _combination(self, values: Floats) -> tuple[Floats, Schedule]:
        """Return the LP's daily output, and each firm's schedule with the greatest share in it."""
        network = self.data.network
        output = np.zeros_like(network.demand)
        heaviest = self.data.reference_schedule
        greatest_share = np.zeros(network.size)
        for columns in self._columns:
            share = np.zeros(network.size)
            share[columns.firms] = values[columns.variables]
            output += share[:, None] * columns.schedule.rate
            heaviest = heaviest.taking(share > greatest_share, columns.schedule)
            greatest_share = np.maximum(greatest_share, share)
        return output, heaviest


def _smoothed(centre: Duals, latest: Duals) -> Duals:
    """The Lagrangian is convex in the weights and the weighted values, so those are what is averaged."""
    old = SMOOTHING * centre.weight
    new = (1 - SMOOTHING) * latest.weight
    weight = old + new
    weighted_value = old[:, None] * centre.value + new[:, None] * latest.value
    return Duals(weighted_value / weight[:, None], weight)
