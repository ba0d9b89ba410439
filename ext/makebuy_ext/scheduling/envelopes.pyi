import numpy as np
from numpy.typing import NDArray

from makebuy_ext.scheduling.core import Core

BYTES_PER_STATE: int

def envelope_bound(core: Core, target: int, stop: NDArray[np.uint8], *, exact_states: int, most_work: int) -> float: ...
