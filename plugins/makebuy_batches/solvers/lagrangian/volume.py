"""The volume algorithm (Barahona and Anbil 2000), a subgradient method for maximising a concave function in a box.

It steps from the best point so far along a running average of the subgradients:

    trial     = best + target_gain / (direction' S direction) * S direction,  clipped to the box
    direction = direction + smoothing * (subgradient at the trial - direction)

S is a diagonal scaling. The step is Polyak's: it would gain ``target_gain`` if the function were linear.
"""

from collections.abc import Callable

import numpy as np

from makebuy.numerics import Floats

# The target grows after a step that gained and did not overshoot, and shrinks after several that did not gain.
TARGET_GROWTH = 1.15
TARGET_SHRINKAGE = 0.7


class VolumeAlgorithm:
    """The state of one maximisation.

    Args:
        evaluate: Gives the function's value at a point, and a subgradient there.
        point: Where to begin.
        lower: The box's lower limits.
        upper: Its upper limits.
        target_gain: What the first step aims to gain.
        patience: After how many steps in a row without a gain the target shrinks.
        scaling: The diagonal of S.

    Attributes:
        point: The best point so far.
        value: The function's value there.
        direction: The running average of the subgradients.
        target_gain: What the next step aims to gain. It falls towards zero as the method converges.
    """

    def __init__(
        self,
        evaluate: Callable[[Floats], tuple[float, Floats]],
        point: Floats,
        *,
        lower: Floats | float,
        upper: Floats,
        target_gain: float,
        patience: int,
        scaling: Floats | float = 1.0,
    ) -> None:
        self._evaluate = evaluate
        self._lower = lower
        self._upper = upper
        self._patience = patience
        self._scaling = scaling
        self._failures = 0
        self.point = point
        self.target_gain = target_gain
        self.value, self.direction = evaluate(point)

    def step(self, smoothing: float) -> bool:
        """Try a point, whose subgradient becomes this share of the direction. Return whether it is the best so far."""
        at_limit = np.where(self.direction > 0, self.point >= self._upper, self.point <= self._lower)
        move = np.where(at_limit, 0.0, self.direction * self._scaling)
        slope = float((move * self.direction).sum())
        trial = self.point
        if slope > 0:
            step_length = self.target_gain / slope
            trial = np.clip(self.point + step_length * move, self._lower, self._upper)
        value, subgradient = self._evaluate(trial)
        self.direction = self.direction + smoothing * (subgradient - self.direction)

        if value > self.value:
            self.point = trial
            self.value = value
            self._failures = 0
            still_rising = (move * subgradient).sum() >= 0
            if still_rising:
                self.target_gain *= TARGET_GROWTH
            return True
        self._failures += 1
        if self._failures % self._patience == 0:
            self.target_gain *= TARGET_SHRINKAGE
        return False
