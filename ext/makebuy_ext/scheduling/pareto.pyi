import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]

def extend(plain: _Ints, source: _Ints, *, ticks: int, value: int, ceiling: int, floor: int = 0) -> _Ints: ...
def best_join(before: _Ints, after: _Ints, ticks: int, ceiling: int) -> int | None: ...
