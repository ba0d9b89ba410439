"""Column generation: each firm blends whole schedules, and its best schedule at the duals is the next column."""

from __future__ import annotations

from collections.abc import Iterable, Iterator

import numpy as np

from makebuy import Context
from makebuy.mip import Session
from makebuy_network.network import Floats, Ints, Mask
from makebuy_network.schedule import Schedule
from makebuy_network.solvers.auction import MOST_WEIGHT, Relaxed
from makebuy_network.solvers.draft import run_costs
from makebuy_network.solvers.exchange import Exchange
from makebuy_network.solvers.pricing import Duals, Pricer
from makebuy_network.solvers.workspace import Trades

SMOOTHING = 0.7
"""Wentges's smoothing: columns are priced this far from the LP's duals towards those with the best bound."""
CONVERGED = 1e-6


class Master:
    def __init__(self, pricer: Pricer, trades: Trades, ruled: Mask) -> None:
        self.pricer, self.space = pricer, pricer.space
        self.exchange = Exchange(self.space, trades, ruled)
        self.exchange.soften_rules(MOST_WEIGHT - 1)
        self._blend_rows = self.exchange.program.add_rows(self.space.network.size, [], [], [], lower=1.0, upper=1.0)
        self._columns: list[tuple[Schedule, Ints, Ints]] = []
        self._seen: set[tuple[int, bytes, bytes]] = set()

    def add(self, schedules: Iterable[Schedule]) -> int:
        """Add each firm's part of these schedules as a column, unless it is known. Returns how many were new."""
        before = len(self._seen)
        for schedule in schedules:
            keys = [(firm, rate.tobytes(), schedule.ends[firm].tobytes()) for firm, rate in enumerate(schedule.rate)]
            firms = np.flatnonzero([key not in self._seen for key in keys])
            self._seen.update(keys)
            column, day = np.nonzero(schedule.rate[firms])
            output = column, day, schedule.rate[firms[column], day]
            cost = run_costs(self.space, schedule)[firms]
            variables = self.exchange.add_production(firms, cost, output, rows=self._blend_rows[firms])
            self._columns.append((schedule, firms, variables))
        return len(self._seen) - before

    def rounds(self, context: Context, duals: Duals) -> Iterator[Relaxed]:
        """After each LP, its blend and the duals with the best bound so far. Ends when the LP meets that bound."""
        trades = self.exchange.trades
        bound, _ = self.pricer.bound(duals, trades)
        with Session(self.exchange.program, context, threads=1) as session:
            while True:
                outcome = session.solve()
                if outcome.values is None or outcome.duals is None or outcome.objective is None:
                    return
                output, heaviest = self._blend(outcome.values)
                latest, added = self.exchange.duals(outcome.duals), 0
                for trial in _between(duals, latest, SMOOTHING), latest:
                    limit, paths = self.pricer.bound(trial, trades)
                    if self.space.stopped:
                        return
                    added += self.add([paths.schedule])
                    if limit < bound:
                        bound, duals = limit, trial
                yield Relaxed(duals, output, outcome.values[self.exchange.traded], [heaviest])
                if not added or bound - outcome.objective <= CONVERGED * abs(bound):
                    return

    def _blend(self, values: Floats) -> tuple[Floats, Schedule]:
        """The blend's daily output, and each firm's schedule with the greatest share in it."""
        network = self.space.network
        output, heaviest, most = np.zeros_like(network.demand), self.space.reference_schedule, np.zeros(network.size)
        for schedule, firms, variables in self._columns:
            share = np.zeros(network.size)
            share[firms] = values[variables]
            output += share[:, None] * schedule.rate
            heaviest, most = heaviest.taking(share > most, schedule), np.maximum(most, share)
        return output, heaviest


def _between(stable: Duals, latest: Duals, share: float) -> Duals:
    """The Lagrangian is convex in the weights and the weighted values, so those are what is averaged."""
    old, new = share * stable.weight, (1 - share) * latest.weight
    return Duals((old[:, None] * stable.value + new[:, None] * latest.value) / (old + new)[:, None], old + new)
