import numpy as np
from numpy.typing import NDArray

from makebuy_ext.shop.schedule import Schedule

class Dispatcher:
    def __init__(self, schedule: Schedule) -> None: ...
    def dispatch(self, order: NDArray[np.int32], buy: NDArray[np.uint8], fixed_modes: NDArray[np.int32]) -> None: ...
