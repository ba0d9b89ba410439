import numpy as np
from numpy.typing import NDArray

from makebuy_ext.batches.grid import Grid

CUT_COUNT: int

class Lineups:
    def __init__(
        self, grid: Grid, cuts: NDArray[np.float64], cut_base: NDArray[np.float64], stop: NDArray[np.uint8], width: int
    ) -> None: ...
    @property
    def effort(self) -> int: ...
    def search(
        self,
        period: int,
        rent: NDArray[np.float64],
        order: NDArray[np.intp],
        *,
        known: float,
        slack: float,
        budget: int,
    ) -> tuple[float | None, NDArray[np.intc], NDArray[np.float64]]: ...

def cheapest_known(
    period: NDArray[np.intc], lineups: NDArray[np.intc], cost: NDArray[np.float64], rent: NDArray[np.float64]
) -> tuple[NDArray[np.intp], NDArray[np.float64]]: ...
