import numpy as np
from numpy.typing import NDArray

from makebuy_ext.batches.instance import Instance

class SupplierKnapsacks:
    def __init__(self, instance: Instance, max_states: int) -> None: ...
    def select(
        self,
        value: NDArray[np.float64],
        available: NDArray[np.uint8],
        first_period: int,
        stop: NDArray[np.uint8],
        shorten: bool = False,
    ) -> NDArray[np.int16] | None: ...
