import numpy as np
from numpy.typing import NDArray

from makebuy_ext.shop.relaxation import Relaxation

class BranchAndBound:
    best_cost: float
    nodes: int
    def __init__(self, relaxation: Relaxation) -> None: ...
    def search(self, upper_bound: float, least_gain: float, node_limit: int, stop: NDArray[np.uint8]) -> bool: ...
    def best(self) -> tuple[NDArray[np.int32], NDArray[np.int32], NDArray[np.int64]]: ...
