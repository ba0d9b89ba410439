"""The best calendar so far, and the two ways to improve it: chains of small moves, and one exact sweep."""

import numpy as np
from numpy.typing import NDArray

from makebuy_batches.horizon import Calendar, Floats, Horizon
from makebuy_batches.solvers.lagrangian.chain import Chain
from makebuy_batches.solvers.lagrangian.cuts import Cuts
from makebuy_ext.batches.beam import Beam
from makebuy_ext.batches.crew import CUT_COUNT, Crew
from makebuy_ext.batches.ledger import Ledger
from makebuy_threads import in_slices

SWEEP_BYTES = 100 * 2**20
EFFORT_A_LABEL = 25
# Noise falls on every batch, so a period with more than this many has its loss shared out among them.
BATCHES_A_PERIOD = 7


class Search:
    """Costs here leave out the horizon's fixed cost."""

    def __init__(self, horizon: Horizon, stop: NDArray[np.uint8], threads: int) -> None:
        self._horizon, self._stop, self._threads = horizon, stop, threads
        self._ledger = Ledger(horizon.grid)
        self.best, self.best_cost = self._ledger.calendar, float(self._ledger.costs.sum())

    def consider(self, calendar: Calendar) -> None:
        """Keep this calendar if it is the best so far. It must have useful batches only."""
        self._ledger.load(calendar)
        self._keep(float(self._ledger.costs.sum()), self._ledger.calendar)

    def _keep(self, cost: float, calendar: Calendar) -> None:
        if cost < self.best_cost:
            self.best, self.best_cost = calendar, cost

    def guide(self, prices: Floats, bound: float, streams: list[np.random.Generator]) -> None:
        """Take the Lagrangian prices and their bound, which rounds and sweeps need. Each stream gets a chain."""
        self._cuts, self._bound = Cuts(self._horizon, prices, CUT_COUNT), bound
        self._chains = [Chain(self._horizon, self._cuts, rng, self._stop) for rng in streams]

    def gather(self) -> None:
        """Bring every chain to the best calendar."""
        for chain in self._chains:
            chain.ledger.load(self.best)

    def round(self, heat: float, effort: int, widest_gap: float) -> None:
        """Let every chain spend this effort, scaling its moves by the relative gap, or by ``widest_gap`` if less."""
        gap = min(max(self.best_cost - self._bound, 1e-9 * self.best_cost), widest_gap * self.best_cost)
        loss = gap / max(self._horizon.shape[0], np.count_nonzero(self.best) / BATCHES_A_PERIOD)

        def walk(some: slice) -> list[tuple[float, Calendar]]:
            return [chain.round(heat, effort, loss) for chain in self._chains[some]]

        for ends in in_slices(walk, len(self._chains), self._threads):
            for cost, calendar in ends:
                self._keep(cost, calendar)

    def contenders(self) -> NDArray[np.intc]:
        """The suppliers of the best calendar, and those whose cheapest batch would not use up the whole gap."""
        contending = (self._cuts.cheapest < self.best_cost - self._bound) | self.best.any(axis=0)
        return np.flatnonzero(contending).astype(np.intc)

    def sweep(self, members: NDArray[np.intc], effort: int, losses: tuple[Floats, Floats] | None) -> bool:
        """Plan all the contenders at once, over the whole horizon. True if that proved `best` optimal."""
        if not len(members):
            return True
        periods = self._horizon.shape[0]
        labels = min(effort // EFFORT_A_LABEL, SWEEP_BYTES // (6 * len(members) + 12)) + 64 + 2 * periods
        beam = Beam(len(members), labels // 8, labels)
        crew = Crew(self._ledger, beam, self._cuts.net, self._cuts.base, self._stop, periods)
        self._ledger.load(self.best)
        regrets = () if losses is None else (np.ascontiguousarray(losses[0][:, members]), losses[1])
        proven = crew.sweep(members, effort, *regrets)
        self._keep(float(self._ledger.costs.sum()), self._ledger.calendar)
        return proven
