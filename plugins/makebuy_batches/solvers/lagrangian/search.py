"""Improves a calendar in rounds, on several threads, by planning a few suppliers at a time afresh."""

from __future__ import annotations

import os
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy_batches.horizon import Calendar, Floats, Horizon
from makebuy_batches.solvers.lagrangian.cuts import Cuts
from makebuy_ext.batches.beam import Beam
from makebuy_ext.batches.crew import CUT_COUNT, Crew
from makebuy_ext.batches.ledger import Ledger
from makebuy_ext.batches.search import improve
from makebuy_ext.threads import in_slices

P = dict(
    k=5,
    near=6,
    far=40,
    W=48,
    width=8,
    n0=0.37,
    n1=0.08,
    w0=0.18,
    w1=0.8,
    al=0.6,
    eta=0.25,
    dec=0.85,
    seg=12,
    cand=0.2,
    cap=0.003,
)
P.update(eval("dict(%s)" % os.environ.get("BP", "")))
SWEEP_BYTES = 100 * 2**20
EFFORT_A_LABEL = 100


class Stretch(NamedTuple):
    """Some periods, and for each supplier the limits within which its batches there must stay."""

    first: int
    last: int
    earliest: NDArray[np.intc]
    latest: NDArray[np.intc]


class Search:
    """Costs here leave out the horizon's fixed cost."""

    def __init__(
        self, horizon: Horizon, rng: np.random.Generator, stop: NDArray[np.uint8], lanes: int, threads: int
    ) -> None:
        self._horizon, self._rng, self._stop, self._threads = horizon, rng, stop, threads
        self._ledgers = [Ledger(horizon.grid) for _ in range(lanes)]
        self._pressure = np.zeros(horizon.shape[0])
        self.best, self.best_cost = horizon.empty_calendar(), np.inf
        self.move_to(self.best)

    def guide(self, prices: Floats, bound: float) -> None:
        """Take the Lagrangian prices and their bound, which rounds and sweeps need."""
        self._cuts, self._bound = Cuts(self._horizon, prices, CUT_COUNT), bound
        self._cheapest = self._cuts.net[:, :, 1:, 0].min(axis=(0, 2))
        labels = (P["W"] + 2) * 2 * P["width"]
        self._crews = [self._crew(ledger, Beam(P["k"], P["width"], labels), P["W"]) for ledger in self._ledgers]

    def _crew(self, ledger: Ledger, beam: Beam, window: int) -> Crew:
        return Crew(ledger, beam, self._cuts.net, self._cuts.base, self._stop, window)

    def move_to(self, calendar: Calendar) -> None:
        """Go on from this calendar, which must have useful batches only."""
        self.calendar = calendar
        self._ledgers[0].load(calendar)
        cost = float(self._ledgers[0].costs.sum())
        if cost < self.best_cost:
            self.best, self.best_cost = calendar, cost

    def round(self, heat: float, effort: int) -> None:
        periods = self._horizon.shape[0]
        scale = max(min(self.best_cost - self._bound, P["cap"] * abs(self.best_cost)), 1e-9 * self.best_cost) / periods
        weights = self._weights(heat)
        candidates = np.flatnonzero((self._cheapest < P["cand"] * scale) | self.calendar.any(axis=0))
        candidates = candidates[np.argsort(self._horizon.usable_capacity[candidates], kind="stable")]
        stretches = self._stretches()
        seeds = self._rng.integers(2**63, size=len(self._ledgers)).tolist()

        def work(numbers: slice) -> None:
            for number in range(numbers.start, numbers.stop):
                self._ledgers[number].load(self.calendar)
                improve(
                    self._crews[number],
                    candidates=candidates.astype(np.intc),
                    **stretches[number % len(stretches)]._asdict(),
                    size=P["k"],
                    nearest=P["near"],
                    farthest=P["far"],
                    window=P["W"],
                    width=P["width"],
                    noise=scale * (P["n1"] + (P["n0"] - P["n1"]) * heat) * (heat > 0),
                    weights=weights,
                    allowance=P["al"] * scale,
                    budget=effort,
                    seed=seeds[number],
                )

        if len(candidates):
            in_slices(work, len(self._ledgers), self._threads)
            self.move_to(self._joined(stretches))

    def _weights(self, heat: float) -> Floats:
        if heat <= 0:
            return np.ones(len(self._pressure))
        misfits = self._crews[0].misfits()
        if misfits.mean() > 0:
            self._pressure = P["dec"] * self._pressure + P["eta"] * np.clip(misfits / misfits.mean() - 1, -1, 2)
        return (P["w1"] + (P["w0"] - P["w1"]) * heat) * np.exp(self._pressure)

    def _stretches(self) -> list[Stretch]:
        """Cut the horizon at random places, for a lane each. A short one stays whole, and the lanes compete on it."""
        periods, suppliers, _ = self._horizon.shape
        count = max(1, min(len(self._ledgers), periods // P["seg"]))
        inner = (np.arange(1, count) + self._rng.uniform(-0.45, 0.45, count - 1)) * periods / count
        edges = [0, *inner.round().astype(int).tolist(), periods]
        ends = np.take_along_axis(self._horizon.follows, self.calendar.astype(np.intp), axis=1)
        fences = [np.zeros(suppliers, np.intc), *(ends[:edge].max(axis=0) for edge in edges[1:])]
        return [Stretch(*edges[n : n + 2], *fences[n : n + 2]) for n in range(count)]

    def _joined(self, stretches: list[Stretch]) -> Calendar:
        calendar = self.calendar.copy()
        for number, (first, last, *_) in enumerate(stretches):
            rivals = self._ledgers[number :: len(stretches)]
            winner = min(rivals, key=lambda ledger: float(ledger.costs[first:last].sum()))
            calendar[first:last] = winner.calendar[first:last]
        return calendar

    def contenders(self) -> NDArray[np.intp]:
        """The suppliers of the best calendar, and those whose cheapest batch would not use up the whole gap."""
        return np.flatnonzero((self._cheapest < self.best_cost - self._bound) | self.best.any(axis=0))

    def sweep(self, members: NDArray[np.intp], effort: int, losses: tuple[Floats, Floats] | None) -> bool:
        """Plan all the contenders at once, over the whole horizon. True if that proved `best` optimal."""
        if not len(members):
            return True
        periods, ledger = self._horizon.shape[0], self._ledgers[0]
        labels = min(effort // EFFORT_A_LABEL, SWEEP_BYTES // (6 * len(members) + 12)) + 64 + 2 * periods
        crew = self._crew(ledger, Beam(len(members), labels // 8, labels), periods)
        ledger.load(self.best)
        regrets = () if losses is None else (np.ascontiguousarray(losses[0][:, members]), losses[1])
        proven = crew.sweep(members.astype(np.intc), effort, *regrets)
        self.move_to(ledger.calendar)
        return proven
