import numpy as np
from numpy.typing import NDArray

def extend(
    plain: NDArray[np.int64], source: NDArray[np.int64], ticks: int, value: int, floor: int, ceiling: int
) -> NDArray[np.int64]: ...
def best_join(before: NDArray[np.int64], after: NDArray[np.int64], ticks: int, ceiling: int) -> int | None: ...
