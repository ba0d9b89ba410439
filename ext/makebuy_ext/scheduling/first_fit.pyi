import numpy as np
from numpy.typing import NDArray

_Ints = NDArray[np.int64]
_Floats = NDArray[np.float64]

class FirstFit:
    def __init__(self, *, order: _Ints, ticks: _Ints, room: _Ints, deadline: _Ints) -> None: ...
    def take(self, keys: _Floats) -> NDArray[np.uint8]: ...
    def losses(self, keys: _Floats, values: _Floats, refunds: _Floats | None, out: _Floats) -> None: ...
