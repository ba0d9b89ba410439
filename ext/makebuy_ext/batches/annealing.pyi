import numpy as np
from numpy.typing import NDArray

from makebuy_ext.batches.grid import Grid

class Annealing:
    temperature: float
    def __init__(
        self,
        grid: Grid,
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
    def run(self, moves: int, final_temperature: float, stop: NDArray[np.uint8]) -> None: ...
