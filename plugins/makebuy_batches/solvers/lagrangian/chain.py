"""One thread's walk from calendar to calendar, by planning a few suppliers at a time afresh."""

import numpy as np
from numpy.typing import NDArray

from makebuy_batches.horizon import Calendar, Floats, Horizon
from makebuy_batches.solvers.lagrangian.cuts import Cuts
from makebuy_ext.batches.beam import Beam
from makebuy_ext.batches.crew import Crew
from makebuy_ext.batches.ledger import Ledger
from makebuy_ext.batches.search import improve

# Long windows matter most: within a short one, a supplier can seldom change the phase of its batches.
CREW, WINDOW, WIDTH = 5, 48, 8
# A crew is drawn from this many suppliers of neighbouring capacity, who can stand in for each other.
NEAREST, FARTHEST = 10, 80
# When cold and when hot: the noise on net costs, as a share of a period's loss, and the weight of misfit.
NOISE, WEIGHT = (0.08, 0.37), (0.8, 0.18)
ALLOWANCE = 0.55
# A period that keeps fitting worse than the rest gains weight, until others give way to it.
PRESSURE_KEPT, PRESSURE_GAINED = 0.8, 0.33
# An unused supplier is tried if its best batch loses less than this share of a period's loss, and now and then if more.
OUTSIDERS = 0.1


class Chain:
    """Chains on several threads share nothing: made to agree after every round, they end worse than one alone."""

    def __init__(self, horizon: Horizon, cuts: Cuts, rng: np.random.Generator, stop: NDArray[np.uint8]) -> None:
        self._cuts, self._rng = cuts, rng
        self.ledger = Ledger(horizon.grid)
        beam = Beam(CREW, WIDTH, 2 * WIDTH * (WINDOW + 2))
        self._crew = Crew(self.ledger, beam, cuts.net, cuts.base, stop, WINDOW)
        self._by_capacity = np.argsort(horizon.usable_capacity, kind="stable").astype(np.intc)
        self._pressure = np.zeros(horizon.shape[0])

    def round(self, heat: float, effort: int, loss: float) -> tuple[float, Calendar]:
        """Walk on, and say where to. Heat runs from 1 to 0, where it only descends. ``loss`` is a period's."""
        tried = (self._cuts.cheapest * self._rng.uniform(0.01, 1) < OUTSIDERS * loss) | self.ledger.calendar.any(axis=0)
        if tried.any():
            improve(
                self._crew,
                self._by_capacity[tried[self._by_capacity]],
                size=CREW,
                nearest=NEAREST,
                farthest=FARTHEST,
                window=WINDOW,
                width=WIDTH,
                noise=loss * float(np.interp(heat, (0, 1), NOISE)) if heat else 0.0,
                weights=self._weights(heat) if heat else np.ones_like(self._pressure),
                allowance=ALLOWANCE * loss,
                budget=effort,
                seed=int(self._rng.integers(2**63)),
            )
        return float(self.ledger.costs.sum()), self.ledger.calendar

    def _weights(self, heat: float) -> Floats:
        misfits = self._crew.misfits()
        if misfits.mean() > 0:
            excess = np.clip(misfits / misfits.mean() - 1, -1, 2)
            self._pressure = PRESSURE_KEPT * self._pressure + PRESSURE_GAINED * excess
        return float(np.interp(heat, (0, 1), WEIGHT)) * np.exp(self._pressure)
