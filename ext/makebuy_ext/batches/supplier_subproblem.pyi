import numpy as np
from numpy.typing import NDArray

from makebuy_ext.batches.instance import Instance

class SupplierSubproblems:
    def __init__(self, instance: Instance, allowed: NDArray[np.bool_]) -> None: ...
    def lagrangian_costs(self, multipliers: NDArray[np.float64], out: NDArray[np.float64]) -> None: ...
    def solve(
        self,
        multipliers: NDArray[np.float64],
        begin: int,
        end: int,
        calendar: NDArray[np.int16],
        profit: NDArray[np.float64],
        supply: NDArray[np.float64],
    ) -> None: ...
