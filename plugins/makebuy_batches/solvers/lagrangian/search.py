"""Improves a calendar in rounds, on several threads, by planning a few suppliers at a time afresh."""

from __future__ import annotations

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy_batches.horizon import Calendar, Floats, Horizon
from makebuy_batches.solvers.lagrangian.cuts import Cuts
from makebuy_ext.batches.beam import Beam
from makebuy_ext.batches.crew import Crew
from makebuy_ext.batches.ledger import Ledger
from makebuy_ext.batches.search import improve
from makebuy_ext.threads import in_slices

import os
P = dict(k=5, W=24, width=8, n0=.5, n1=.1, w0=.1, w1=.7, al=1, eta=.2, dec=.9, seg=12, cand=1, cap=.003)
P.update(eval("dict(%s)" % os.environ.get("BP", "")))
PROOF_BYTES = 100 * 2**20


class Stretch(NamedTuple):
    """Some periods, and for each supplier the limits within which its batches there must stay."""

    first: int
    last: int
    earliest: NDArray[np.intc]
    latest: NDArray[np.intc]


@dataclass
class Lane:
    """One thread's copy of the calendar."""

    ledger: Ledger
    crew: Crew


class Search:
    """Costs here leave out the horizon's fixed cost."""

    def __init__(
        self, horizon: Horizon, cuts: Cuts, rng: np.random.Generator, stop: NDArray[np.uint8], lanes: int, threads: int
    ) -> None:
        self._horizon, self._cuts, self._rng, self._stop, self._threads = horizon, cuts, rng, stop, threads
        self._lanes = [self._lane(P["k"], P["width"], (P["W"] + 2) * 2 * P["width"], P["W"]) for _ in range(lanes)]
        self._cheapest = cuts.net[:, :, 1:, 0].min(axis=(0, 2))
        self._pressure = np.zeros(horizon.shape[0])
        self.eligible: NDArray[np.bool_] = np.isfinite(self._cheapest)
        """The suppliers whose calendars may change."""
        self.restart(horizon.empty_calendar())

    def _lane(self, crew: int, width: int, labels: int, window: int) -> Lane:
        ledger = Ledger(self._horizon.grid)
        return Lane(ledger, Crew(ledger, Beam(crew, width, labels), self._cuts.net, self._cuts.base, self._stop, window))

    def restart(self, calendar: Calendar) -> None:
        """Forget the best calendar, and go on from this one."""
        self.best, self.best_cost = calendar, np.inf
        self.move_to(calendar)

    def move_to(self, calendar: Calendar) -> None:
        """Go on from this calendar, which must have useful batches only."""
        self.calendar = calendar
        self._lanes[0].ledger.load(calendar)
        cost = float(self._lanes[0].ledger.costs.sum())
        if cost < self.best_cost:
            self.best, self.best_cost = calendar, cost

    def round(self, heat: float, effort: int, bound: float) -> None:
        periods = self._horizon.shape[0]
        scale = max(min(self.best_cost - bound, P["cap"] * abs(self.best_cost)), 1e-9 * self.best_cost) / periods
        weights = self._weights(heat)
        candidates = np.flatnonzero(self.eligible & ((self._cheapest < P["cand"] * scale) | self.calendar.any(axis=0)))
        stretches = self._stretches()
        seeds = self._rng.integers(2**63, size=len(self._lanes)).tolist()

        def work(numbers: slice) -> None:
            for number in range(numbers.start, numbers.stop):
                lane = self._lanes[number]
                lane.ledger.load(self.calendar)
                improve(
                    lane.crew,
                    candidates=candidates.astype(np.intc),
                    **stretches[number % len(stretches)]._asdict(),
                    size=P["k"],
                    window=P["W"],
                    width=P["width"],
                    noise=scale * (P["n1"] + (P["n0"] - P["n1"]) * heat) * (heat > 0),
                    weights=weights,
                    allowance=P["al"] * scale,
                    budget=effort,
                    seed=seeds[number],
                )

        if len(candidates):
            in_slices(work, len(self._lanes), self._threads)
            self.move_to(self._joined(stretches))

    def _weights(self, heat: float) -> Floats:
        if heat <= 0:
            return np.ones(len(self._pressure))
        misfits = self._lanes[0].crew.misfits()
        if misfits.mean() > 0:
            self._pressure = P["dec"] * self._pressure + P["eta"] * np.clip(misfits / misfits.mean() - 1, -1, 2)
        return (P["w1"] + (P["w0"] - P["w1"]) * heat) * np.exp(self._pressure)

    def _stretches(self) -> list[Stretch]:
        """Cut the horizon at random places, for a lane each. A short one stays whole, and the lanes compete on it."""
        periods, suppliers, _ = self._horizon.shape
        count = max(1, min(len(self._lanes), periods // P["seg"]))
        inner = (np.arange(1, count) + self._rng.uniform(-0.45, 0.45, count - 1)) * periods / count
        edges = [0, *inner.round().astype(int).tolist(), periods]
        ends = np.take_along_axis(self._horizon.follows, self.calendar.astype(np.intp), axis=1)
        fences = [np.zeros(suppliers, np.intc), *(ends[:edge].max(axis=0) for edge in edges[1:])]
        return [Stretch(*edges[n : n + 2], *fences[n : n + 2]) for n in range(count)]

    def _joined(self, stretches: list[Stretch]) -> Calendar:
        calendar = self.calendar.copy()
        for number, (first, last, *_) in enumerate(stretches):
            rivals = self._lanes[number :: len(stretches)]
            winner = min(rivals, key=lambda lane: float(lane.ledger.costs[first:last].sum()))
            calendar[first:last] = winner.ledger.calendar[first:last]
        return calendar

    def prove(self, effort: int) -> bool:
        """Plan every supplier at once, exactly. True if that finished, so that `best` is optimal."""
        members = np.flatnonzero(self.eligible).astype(np.intc)
        if not len(members):
            return True
        labels = max(64, min(effort // 50, PROOF_BYTES // (6 * len(members) + 12))) + 2 * self._horizon.shape[0]
        lane = self._lane(len(members), labels // 8, labels, self._horizon.shape[0])
        lane.ledger.load(self.best)
        proven = lane.crew.solve_exactly(members, effort)
        if lane.ledger.costs.sum() < self.best_cost:
            self.move_to(lane.ledger.calendar)
        return proven
