import numpy as np
from numpy.typing import NDArray

from makebuy_ext.shop.schedule import Schedule

class Calmer:
    def __init__(
        self,
        schedule: Schedule,
        seed: int,
        made: NDArray[np.bool_],
        bought: NDArray[np.bool_],
        modes: NDArray[np.int32],
        units: NDArray[np.int32],
        finishes: NDArray[np.int64],
    ) -> None: ...
    def run(self, timings: int) -> int: ...
