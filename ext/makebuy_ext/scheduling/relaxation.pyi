import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]
_Floats = NDArray[np.float64]

class Relaxation:
    ticks: _Ints
    room: _Ints
    values: _Ints
    multiplier: float
    base: NDArray[np.bool_]
    base_value: int
    fractional_count: float
    slack: _Ints
    price: _Floats
    reduced_cost: _Floats
    remaining_bound: _Floats
    constant: float
    margin: float
    max_gain: float
    def __init__(
        self, ticks: _Ints, room: _Ints, values: _Ints, multiplier: float = 0.0, cardinality: int = 0
    ) -> None: ...
    def candidates(self, jobs: _Ints | None, gain: int) -> _Ints: ...

def most_jobs(ticks: _Ints, room: _Ints) -> int: ...
