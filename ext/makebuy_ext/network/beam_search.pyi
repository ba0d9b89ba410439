from typing import Any

import numpy as np
from numpy.typing import NDArray

def cheapest_runs(
    machines: Any,
    requirements: Any,
    *,
    buckets: int,
    rate: NDArray[np.float64],
    ends: NDArray[np.uint8],
    firms: NDArray[np.intp],
    stop: NDArray[np.uint8],
) -> None:
    """Fill in these firms' daily rates and the days on which their runs end. A firm without a plan is left as it is.

    The fields of the plugin's ``Machines`` and ``Requirements`` are read by name.
    """
