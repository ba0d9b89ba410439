"""The best plan and the best bound so far."""

from __future__ import annotations

import numpy as np

from makebuy import Context
from makebuy_network.network import NO_DELIVERIES
from makebuy_network.solvers.draft import Draft
from makebuy_network.solvers.pricing import Duals, Pricer
from makebuy_network.solvers.repair import made_valid


class Incumbent:
    def __init__(self, pricer: Pricer, context: Context) -> None:
        self._pricer, self._context = pricer, context
        space = pricer.space
        self.draft = Draft(space, space.reference_schedule, NO_DELIVERIES)
        self.bound = np.inf
        self.duals = Duals(np.zeros_like(space.network.demand), np.ones(space.network.size))
        """Those that prove the bound."""
        self.fallback = space.reference_schedule
        """The best runs known for each firm without trade."""
        if context.start is not None:
            self.keep(Draft.of(space, context.start))

    @property
    def profit(self) -> float:
        return self.draft.profit

    def prove(self, duals: Duals) -> None:
        bound, _ = self._pricer.bound(duals, self._pricer.space.trades)
        if bound < self.bound:
            self.bound, self.duals = bound, duals
            self._context.bound(bound)

    def keep(self, draft: Draft) -> None:
        """Take the draft if it is better, once it is mended."""
        if draft.profit > self.profit or draft.short.any():
            draft = made_valid(draft, self.duals.value, self.fallback)
        # Tentative, as the evaluator rounds differently where a firm is exactly at its reference profit.
        if draft.profit > self.profit and self._context.offer(draft.plan(), tentative=True) is not None:
            self.draft = draft
