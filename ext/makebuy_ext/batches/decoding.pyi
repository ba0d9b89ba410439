import numpy as np
from numpy.typing import NDArray

from makebuy_ext.batches.grid import Grid

def decode(grid: Grid, available: NDArray[np.uint8], genes: NDArray[np.float64]) -> NDArray[np.int16]: ...
def costs(grid: Grid, available: NDArray[np.uint8], genes: NDArray[np.float64]) -> NDArray[np.float64]: ...
