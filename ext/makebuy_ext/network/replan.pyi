from typing import Any

import numpy as np
from numpy.typing import NDArray

def replan(
    machines: tuple[NDArray[Any], ...],
    task: tuple[NDArray[Any], ...],
    bands: int,
    rate: NDArray[np.float64],
    ends: NDArray[np.uint8],
    cost: NDArray[np.float64],
    firms: NDArray[np.intp],
    stop: NDArray[np.uint8],
) -> None:
    """Fill in these firms' daily rates, the days on which their runs end, and their cost (infinite without a plan).

    ``task`` holds the longest run by firm and level; holding cost, shortage cost (infinite if none is allowed) and
    initial stock by firm; and shipments, the guide's stock and the worth of closing stock by firm and day.
    """
