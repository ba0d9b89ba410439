import numpy as np
from numpy.typing import NDArray

from makebuy_ext.batches.crew import Crew

def improve(
    crew: Crew,
    candidates: NDArray[np.intc],
    *,
    size: int,
    nearest: int,
    farthest: int,
    window: int,
    width: int,
    noise: float,
    weights: NDArray[np.float64],
    allowance: float,
    budget: int,
    seed: int,
) -> None: ...
