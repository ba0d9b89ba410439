from typing import Any

import numpy as np
from numpy.typing import NDArray

def bytes_needed(width: int) -> int: ...
def best_flips(
    flips: Any, target: int, width: int, stop: NDArray[np.uint8]
) -> tuple[int | None, NDArray[np.int64] | None, bool]: ...
