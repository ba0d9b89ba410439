from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from makebuy_ext.shop.schedule import Schedule

class Annealer:
    schedule: Schedule
    best_cost: float
    large_moves_priced: int
    small_moves_priced: int
    def __init__(
        self,
        schedule: Schedule,
        seed: int,
        priorities: NDArray[np.float64],
        time_values: NDArray[np.float64],
        sample_spacing: float,
    ) -> None: ...
    def best(self) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int64]]: ...
    def construct(
        self, order: NDArray[np.int32], buy: NDArray[np.uint8], price_weight: float, interrupted: Callable[[], bool]
    ) -> bool: ...
    def run(self, large: bool, timings: int, temperature: float, stop: NDArray[np.uint8]) -> float: ...
