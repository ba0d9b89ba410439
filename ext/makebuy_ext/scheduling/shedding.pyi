import numpy as np
from numpy.typing import NDArray

def shed(
    ticks: NDArray[np.int64], room: NDArray[np.int64], values: NDArray[np.int64]
) -> tuple[NDArray[np.int64], NDArray[np.float64]]: ...
