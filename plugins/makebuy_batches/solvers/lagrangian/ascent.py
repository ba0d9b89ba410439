"""Barahona and Anbil's volume algorithm: it climbs a concave function along a running average of its subgradients."""

from collections.abc import Callable

import numpy as np

from makebuy_batches.horizon import Floats

# A step aims at a gain. The aim grows with each step that succeeds, and shrinks after a few that fail.
GROWTH, SHRINKAGE = 1.15, 0.7


class Ascent:
    """The highest point so far between ``lowest`` and ``highest``. ``evaluate`` gives a value and a subgradient."""

    def __init__(
        self,
        evaluate: Callable[[Floats], tuple[float, Floats]],
        point: Floats,
        *,
        lowest: Floats | float,
        highest: Floats,
        aim: float,
        patience: int,
        scale: Floats | float = 1.0,
    ) -> None:
        self._evaluate, self._lowest, self._highest = evaluate, lowest, highest
        self._patience, self._scale = patience, scale
        self.point, self.aim = point, aim
        self.value, self.direction = evaluate(point)
        self._failures = 0

    def step(self, memory: float) -> bool:
        """Try a point, whose subgradient becomes this share of the direction. True if it is the highest so far."""
        blocked = np.where(self.direction > 0, self.point >= self._highest, self.point <= self._lowest)
        move = np.where(blocked, 0.0, self.direction * self._scale)
        slope = float((move * self.direction).sum())
        point = np.clip(self.point + self.aim / slope * move, self._lowest, self._highest) if slope > 0 else self.point
        value, subgradient = self._evaluate(point)
        self.direction = self.direction + memory * (subgradient - self.direction)
        if value > self.value:
            self.value, self.point, self._failures = value, point, 0
            if (move * subgradient).sum() >= 0:
                self.aim *= GROWTH
            return True
        self._failures += 1
        if self._failures % self._patience == 0:
            self.aim *= SHRINKAGE
        return False
