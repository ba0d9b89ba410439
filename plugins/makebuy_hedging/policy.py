"""A control policy: the plan of this model."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from makebuy import PlanLike

REGULAR, TRIGGERED, URGENT, GENERAL = "regular", "failure-triggered", "urgent", "general"
DECISIONS = {
    REGULAR: ("brand_threshold", "generic_threshold", "regular_rate"),
    TRIGGERED: ("brand_threshold", "generic_threshold"),
    URGENT: ("brand_threshold", "reorder_point", "order_quantity"),
    GENERAL: ("brand_threshold", "generic_threshold", "regular_rate", "reorder_point", "order_quantity"),
}
"""What each policy decides, from the simplest policy to the richest."""
FIGURES = DECISIONS[GENERAL]


@dataclass(frozen=True)
class Policy:
    """In the paper's symbols, the figures are Z1, Z2, U^R, S_Q and Q^U (equations 9 to 11).

    Those that the policy implies are filled in too, and those that it has no use for are 0.
    """

    name: str
    brand_threshold: float = 0.0
    generic_threshold: float = 0.0
    regular_rate: float = 0.0
    reorder_point: float = 0.0
    order_quantity: float = 0.0

    @property
    def gap(self) -> float:
        """How far below its threshold the generic falls before an order is placed; 0 if none ever is."""
        return self.generic_threshold - self.reorder_point if self.order_quantity > 0 else 0.0

    def raised(self, brand: float, generic: float) -> Policy:
        """The same subcontracting with more stock. The reorder point moves with the generic's threshold."""
        follows = self.order_quantity > 0 or self.name == URGENT
        return replace(
            self,
            brand_threshold=_tidy(self.brand_threshold + brand),
            generic_threshold=_tidy(self.generic_threshold + generic),
            reorder_point=_tidy(self.reorder_point + generic) if follows else 0.0,
        )

    def lowered(self) -> Policy:
        """The same subcontracting with the thresholds as low as they go."""
        return self.raised(-self.brand_threshold, self.gap - self.generic_threshold)

    def row(self) -> dict[str, float]:
        """The figures, with NaN for those that the policy has no use for."""
        unused = () if self.name in (URGENT, GENERAL) else ("reorder_point", "order_quantity")
        return {figure: math.nan if figure in unused else getattr(self, figure) for figure in FIGURES}

    def columns(self) -> dict[str, list[str] | list[float]]:
        return {"policy": [self.name], **{figure: [value] for figure, value in self.row().items()}}

    def plan(self) -> PlanLike:
        return {"policy": self.columns()}


def _tidy(value: float) -> float:
    """Without the last digits that adding decimals leaves behind."""
    return float(f"{value:.12g}")
