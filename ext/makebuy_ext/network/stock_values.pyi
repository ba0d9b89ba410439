from typing import Protocol

import numpy as np
from numpy.typing import NDArray

class _Destinations(Protocol):
    @property
    def first(self) -> NDArray[np.intp]: ...
    @property
    def day(self) -> NDArray[np.intp]: ...
    @property
    def holding_cost(self) -> NDArray[np.float64]: ...
    @property
    def initial_stock(self) -> NDArray[np.float64]: ...

def value_stock(
    destinations: _Destinations,
    *,
    price: NDArray[np.float64],
    temperature: NDArray[np.float64],
    value: NDArray[np.float64],
    share: NDArray[np.float64],
    firms: slice,
) -> None:
    """Fill in these firms' daily ``value`` of a unit and, at a temperature above 0, each destination's ``share``."""

def ship_stock(
    destinations: _Destinations,
    *,
    rate: NDArray[np.float64],
    share: NDArray[np.float64],
    flow: NDArray[np.float64],
    firms: slice,
) -> None:
    """Fill in the ``flow`` of units to each destination of these firms, given their daily rates."""
