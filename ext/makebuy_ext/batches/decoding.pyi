import numpy as np
from numpy.typing import NDArray

from makebuy_ext.batches.instance import Instance

def decode(instance: Instance, available: NDArray[np.uint8], population: NDArray[np.float64]) -> NDArray[np.int16]: ...
def costs(instance: Instance, available: NDArray[np.uint8], population: NDArray[np.float64]) -> NDArray[np.float64]: ...
