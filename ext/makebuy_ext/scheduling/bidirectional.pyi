import numpy as np
from numpy.typing import NDArray

from makebuy_ext.scheduling.core import Core

class Bidirectional:
    gain: int | None
    flipped: NDArray[np.int64]
    untried: float
    def __init__(self, core: Core, *, target: int, enough: int, width: int, tie: float) -> None: ...
    def run(self, stop: NDArray[np.uint8], pointer_memory: int) -> None: ...
