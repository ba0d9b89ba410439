"""A control policy, which is the plan of this model."""

from __future__ import annotations

import math
from dataclasses import dataclass, replace

from makebuy import PlanLike
from makebuy_hedging.plant.rounding import without_noise

REGULAR = "regular"
TRIGGERED = "failure-triggered"
URGENT = "urgent"
GENERAL = "general"
DECISIONS = {
    REGULAR: ("brand_threshold", "generic_threshold", "regular_rate"),
    TRIGGERED: ("brand_threshold", "generic_threshold"),
    URGENT: ("brand_threshold", "reorder_point", "order_quantity"),
    GENERAL: ("brand_threshold", "generic_threshold", "regular_rate", "reorder_point", "order_quantity"),
}
"""What each kind of policy decides, from the simplest to the richest."""
FIGURES = DECISIONS[GENERAL]
SYMBOLS = {
    "brand_threshold": "Z1",
    "generic_threshold": "Z2",
    "regular_rate": "U",
    "reorder_point": "S",
    "order_quantity": "Q",
    "reorder_share": "beta",
}
"""The short names of the figures, and of S as a share of Z2."""
RESPONSES = ("cost", "brand_service", "generic_service")
"""What a policy is judged by."""


@dataclass(frozen=True)
class Policy:
    """A hedging-point policy for production, with a way of subcontracting the generic.

    The figures that its kind implies are filled in too, and those that it has no use for are 0.

    Attributes:
        name: The kind of policy.
        brand_threshold: The hedging point Z1, the stock up to which the brand is made.
        generic_threshold: The hedging point Z2.
        regular_rate: The steady supply U of the generic, in units a day.
        reorder_point: The inventory position S (stock plus open orders) at which an urgent order is placed.
        order_quantity: The size Q of an urgent order.
    """

    name: str
    brand_threshold: float = 0.0
    generic_threshold: float = 0.0
    regular_rate: float = 0.0
    reorder_point: float = 0.0
    order_quantity: float = 0.0

    @property
    def thresholds(self) -> tuple[float, float]:
        """The brand's threshold and the generic's."""
        return self.brand_threshold, self.generic_threshold

    @property
    def reorder_gap(self) -> float:
        """How far below its threshold the generic falls before an order is placed, Z2 − S; 0 if none ever is."""
        return self.generic_threshold - self.reorder_point if self.order_quantity > 0 else 0.0

    def raised(self, brand: float, generic: float) -> Policy:
        """Return the same subcontracting with more stock. The reorder point moves with the generic's threshold."""
        has_reorder_point = self.order_quantity > 0 or self.name == URGENT
        return replace(
            self,
            brand_threshold=without_noise(self.brand_threshold + brand),
            generic_threshold=without_noise(self.generic_threshold + generic),
            reorder_point=without_noise(self.reorder_point + generic) if has_reorder_point else 0.0,
        )

    def lowered(self) -> Policy:
        """Return the same subcontracting with the thresholds as low as they go."""
        return self.raised(-self.brand_threshold, self.reorder_gap - self.generic_threshold)

    def row(self) -> dict[str, float]:
        """Return the figures by name, with NaN for those that the policy has no use for."""
        figures = {figure: getattr(self, figure) for figure in FIGURES}
        if self.name not in (URGENT, GENERAL):
            figures.update(reorder_point=math.nan, order_quantity=math.nan)
        return figures

    def columns(self) -> dict[str, list[str] | list[float]]:
        """Return the columns of the plan's one table."""
        figures = {figure: [value] for figure, value in self.row().items()}
        return {"policy": [self.name], **figures}

    def plan(self) -> PlanLike:
        """Return the plan to offer or check."""
        return {"policy": self.columns()}
