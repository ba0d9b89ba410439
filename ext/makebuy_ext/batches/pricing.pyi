import numpy as np
from numpy.typing import NDArray

from makebuy_ext.batches.grid import Grid

class Pricing:
    def __init__(self, grid: Grid, allowed: NDArray[np.bool_]) -> None: ...
    def net_costs(self, prices: NDArray[np.float64], out: NDArray[np.float64]) -> None: ...
    def respond(
        self,
        prices: NDArray[np.float64],
        first: int,
        last: int,
        calendar: NDArray[np.int16],
        profit: NDArray[np.float64],
        supply: NDArray[np.float64],
    ) -> None: ...
