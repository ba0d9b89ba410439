import numpy as np
from numpy.typing import NDArray

from makebuy_ext.scheduling.grid import Ints
from makebuy_ext.scheduling.relaxation import Flips

def bytes_needed(width: int) -> int: ...
def best_flips(
    flips: Flips, target: int, width: int, stop: NDArray[np.uint8]
) -> tuple[int | None, Ints | None, bool]: ...
