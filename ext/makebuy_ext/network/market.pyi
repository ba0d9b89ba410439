from typing import Any

import numpy as np
from numpy.typing import NDArray

def appraise(
    outlets: tuple[NDArray[Any], ...],
    price: NDArray[np.float64],
    softness: NDArray[np.float64],
    value: NDArray[np.float64],
    share: NDArray[np.float64],
    firms: slice,
) -> None:
    """Fill in these firms' daily value of a unit and, at a ``softness`` above 0, each outlet's share of stock.

    ``outlets`` holds each firm's first outlet, each outlet's day, and each firm's holding cost and initial stock.
    """

def ship(
    outlets: tuple[NDArray[Any], ...],
    rate: NDArray[np.float64],
    share: NDArray[np.float64],
    flow: NDArray[np.float64],
    firms: slice,
) -> None:
    """Fill in the units that go to each outlet of these firms."""
