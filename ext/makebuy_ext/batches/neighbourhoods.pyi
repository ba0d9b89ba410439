import numpy as np
from numpy.typing import NDArray

from makebuy_ext.batches.beam_search import BeamSearch

def search_neighbourhoods(
    beam: BeamSearch,
    candidates: NDArray[np.intc],
    *,
    members: int,
    min_pool: int,
    max_pool: int,
    window: int,
    width: int,
    noise: float,
    gap_weights: NDArray[np.float64],
    threshold: float,
    budget: int,
    seed: int,
    lift: float = 0,
) -> None: ...
