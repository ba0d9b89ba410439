import numpy as np
from numpy.typing import NDArray

from makebuy_ext.scheduling.core import Core

BYTES_PER_VERTEX: int

def envelope_bound(core: Core, target: int, most_vertices: int, most_work: int, stop: NDArray[np.uint8]) -> float: ...
