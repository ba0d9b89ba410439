import numpy as np
from numpy.typing import NDArray

from makebuy_ext.scheduling.grid import Floats, Ints

def take(wishes: Floats, order: Ints, ticks: Ints, room: Ints, taken: NDArray[np.uint8]) -> None: ...
def losses(
    wishes: Floats,
    order: Ints,
    ticks: Ints,
    room: Ints,
    values: Floats,
    deadline: Ints,
    trailing: NDArray[np.uint8],
    refunds: Floats,
    out: Floats,
) -> None: ...
