import numpy as np
from numpy.typing import NDArray

from makebuy_ext.batches.instance import Instance

CUT_COUNT: int

class PeriodSubproblems:
    def __init__(
        self,
        instance: Instance,
        cut_coefficient: NDArray[np.float64],
        cut_constant: NDArray[np.float64],
        stop: NDArray[np.uint8],
        max_batches: int,
    ) -> None: ...
    @property
    def effort(self) -> int: ...
    def solve(
        self,
        period: int,
        penalty: NDArray[np.float64],
        order: NDArray[np.intp],
        *,
        upper_bound: float,
        slack: float,
        budget: int,
    ) -> tuple[float | None, NDArray[np.intc], NDArray[np.float64]]: ...

def cheapest_in_pool(
    periods: NDArray[np.intc],
    configurations: NDArray[np.intc],
    costs: NDArray[np.float64],
    penalty: NDArray[np.float64],
) -> tuple[NDArray[np.intp], NDArray[np.float64]]: ...
