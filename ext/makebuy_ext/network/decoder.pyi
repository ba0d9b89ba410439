from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

_Arrays: TypeAlias = tuple[NDArray[Any], ...]

class Decoder:
    def __init__(self, machines: _Arrays, firms: _Arrays, periods: _Arrays, market: _Arrays) -> None: ...
    def fitness(self, population: NDArray[np.float64], profits: NDArray[np.float64]) -> None:
        """Fill in the total profit of each row's plan."""

    def decode(
        self, genes: NDArray[np.float64]
    ) -> tuple[NDArray[np.float64], NDArray[np.bool_], NDArray[np.intp], NDArray[np.intp], NDArray[np.float64]]:
        """The rate of the run that ends on each day (NaN if none does), the firms that return to their reference
        plan instead, and each delivery's seller, buyer's period and quantity.
        """
