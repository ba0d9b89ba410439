import numpy as np
from numpy.typing import NDArray

from makebuy_ext.batches.grid import Grid

class Selection:
    def __init__(self, grid: Grid, room: int) -> None: ...
    def select(
        self, value: NDArray[np.float64], available: NDArray[np.uint8], first: int, stop: NDArray[np.uint8]
    ) -> NDArray[np.int16] | None: ...
