import numpy as np
from numpy.typing import NDArray

class Grid:
    periods: int
    suppliers: int
    columns: int
    patterns: int
    def __init__(
        self,
        *,
        demand: NDArray[np.float64],
        price: NDArray[np.float64],
        unit_cost: NDArray[np.float64],
        capacity: NDArray[np.float64],
        setup_cost: NDArray[np.float64],
        reach: NDArray[np.intc],
        follows: NDArray[np.intc],
    ) -> None: ...
