from typing import Protocol

import numpy as np
from numpy.typing import NDArray

class _Flips(Protocol):
    @property
    def shift(self) -> NDArray[np.int64]: ...
    @property
    def gain(self) -> NDArray[np.int64]: ...
    @property
    def ceiling(self) -> NDArray[np.int64]: ...
    @property
    def reduced_cost(self) -> NDArray[np.float64]: ...
    @property
    def price(self) -> NDArray[np.float64]: ...
    @property
    def remaining_bound(self) -> NDArray[np.float64]: ...

class _Band(Protocol):
    @property
    def below(self) -> int: ...
    @property
    def above(self) -> int: ...

class Found:
    finished: bool
    gain: int | None
    flipped: NDArray[np.int64] | None

def best_flips(
    flips: _Flips, band: _Band, target: int, stop: NDArray[np.uint8], *, most_cells: int, pointer_bytes: int
) -> Found: ...
