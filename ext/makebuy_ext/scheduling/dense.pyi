from typing import Any

import numpy as np
from numpy.typing import NDArray

def best_flips(
    flips: Any, target: int, below: int, above: int, memory: int, stop: NDArray[np.uint8]
) -> tuple[int | None, NDArray[np.int64] | None, bool]: ...
