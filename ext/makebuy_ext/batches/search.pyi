import numpy as np
from numpy.typing import NDArray

from makebuy_ext.batches.crew import Crew

def improve(
    crew: Crew,
    *,
    candidates: NDArray[np.intc],
    first: int,
    last: int,
    earliest: NDArray[np.intc],
    latest: NDArray[np.intc],
    size: int,
    window: int,
    width: int,
    noise: float,
    weights: NDArray[np.float64],
    allowance: float,
    budget: int,
    seed: int,
) -> int: ...
