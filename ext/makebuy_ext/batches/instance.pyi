import numpy as np
from numpy.typing import NDArray

class Instance:
    periods: int
    suppliers: int
    columns: int
    patterns: int
    def __init__(
        self,
        *,
        demand: NDArray[np.float64],
        outsourcing_cost: NDArray[np.float64],
        unit_cost: NDArray[np.float64],
        capacity: NDArray[np.float64],
        setup_cost: NDArray[np.float64],
        column_end: NDArray[np.intc],
        next_free: NDArray[np.intc],
    ) -> None: ...
