"""The names for arrays, and the tolerance for rounding, that models and solvers share."""

from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

__all__ = ["TOLERANCE", "Floats", "Indices", "Mask"]

Floats: TypeAlias = NDArray[np.float64]
"""An array of doubles."""
Indices: TypeAlias = NDArray[np.intp]
"""An array of positions in another array."""
Mask: TypeAlias = NDArray[np.bool_]
"""An array of flags."""

TOLERANCE = 1e-9
"""The relative difference up to which two computed figures count as equal.

It is far above the rounding error of a long sum of doubles, and far below any difference that a planner would type.
"""
