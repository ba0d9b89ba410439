import numpy as np
from numpy.typing import NDArray

from makebuy_ext.scheduling.relaxation import Relaxation

class Core:
    def __init__(self, lp: Relaxation, jobs: NDArray[np.int64]) -> None: ...

def sample(
    lp: Relaxation, candidates: NDArray[np.int64], size: int, *, tie: float, near_steps: bool, seed: int
) -> tuple[NDArray[np.int64], float]: ...
