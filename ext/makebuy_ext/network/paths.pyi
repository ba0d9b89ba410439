from typing import Any

import numpy as np
from numpy.typing import NDArray

def best_paths(
    modes: tuple[NDArray[Any], ...],
    value: NDArray[np.float64],
    rate: NDArray[np.float64],
    ends: NDArray[np.uint8],
    profit: NDArray[np.float64],
    firms: slice,
    stop: NDArray[np.uint8],
) -> None:
    """Fill in these firms' daily rates, the days on which their runs end, and their profit (infinite if stopped).

    ``modes`` holds each firm's first mode, and for each mode its rate, stop cost, longest run, cost by length,
    and whether that cost is convex.
    """
