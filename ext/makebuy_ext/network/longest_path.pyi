from typing import Protocol

import numpy as np
from numpy.typing import NDArray

class _Modes(Protocol):
    @property
    def first(self) -> NDArray[np.intp]: ...
    @property
    def rate(self) -> NDArray[np.float64]: ...
    @property
    def stop_cost(self) -> NDArray[np.float64]: ...
    @property
    def longest(self) -> NDArray[np.intp]: ...
    @property
    def cost(self) -> NDArray[np.float64]: ...
    @property
    def convex(self) -> NDArray[np.uint8]: ...

def longest_paths(
    modes: _Modes,
    value: NDArray[np.float64],
    *,
    rate: NDArray[np.float64],
    ends: NDArray[np.uint8],
    profit: NDArray[np.float64],
    firms: slice,
    stop: NDArray[np.uint8],
) -> None:
    """Fill in these firms' daily rates, the days on which their runs end, and their profit (infinite if stopped)."""
