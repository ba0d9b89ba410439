import numpy as np
from numpy.typing import NDArray

from makebuy_ext.scheduling.grid import Ints
from makebuy_ext.scheduling.relaxation import Flips

def best_flips(
    flips: Flips, target: int, below: int, above: int, memory: int, stop: NDArray[np.uint8]
) -> tuple[int | None, Ints | None, bool]: ...
