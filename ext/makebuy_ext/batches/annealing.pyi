import numpy as np
from numpy.typing import NDArray

from makebuy_ext.batches.instance import Instance

class AnnealingRun:
    temperature: float
    def __init__(
        self,
        instance: Instance,
        calendar: NDArray[np.int16],
        available: NDArray[np.uint8],
        *,
        temperature: float,
        cooling: float,
        epoch: int,
        seed: int,
    ) -> None: ...
    @property
    def best(self) -> NDArray[np.int16]: ...
    def try_moves(self, moves: int, final_temperature: float, stop: NDArray[np.uint8]) -> None: ...
