import numpy as np
from numpy.typing import NDArray

from makebuy_ext.shop.data import ShopData

ANSWER: np.dtype[np.void]

class Relaxation:
    data: ShopData
    slot_count: int
    def __init__(self, data: ShopData, edges: NDArray[np.int64], last_finishes: NDArray[np.int64]) -> None: ...
    @property
    def capacities(self) -> NDArray[np.int64]: ...
    def set_multipliers(self, multipliers: NDArray[np.float64], budget_multiplier: float) -> None: ...
    def solve(
        self, first: int, end: int, answers: NDArray[np.void], stop: NDArray[np.uint8]
    ) -> NDArray[np.float64]: ...
