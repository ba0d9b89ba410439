import numpy as np
from numpy.typing import NDArray

def take(
    wishes: NDArray[np.float64],
    order: NDArray[np.int64],
    ticks: NDArray[np.int64],
    room: NDArray[np.int64],
    taken: NDArray[np.uint8],
) -> None: ...
def losses(
    wishes: NDArray[np.float64],
    order: NDArray[np.int64],
    ticks: NDArray[np.int64],
    room: NDArray[np.int64],
    values: NDArray[np.float64],
    deadline: NDArray[np.int64],
    trailing: NDArray[np.uint8],
    refunds: NDArray[np.float64],
    out: NDArray[np.float64],
) -> None: ...
