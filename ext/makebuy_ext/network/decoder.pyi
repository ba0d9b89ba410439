from typing import Any

import numpy as np
from numpy.typing import NDArray

class Decoder:
    """The fields of the plugin's ``Machines``, ``Firms``, ``Periods`` and ``DeliveryDays`` are read by name."""

    def __init__(self, machines: Any, firms: Any, periods: Any, delivery_days: Any) -> None: ...
    def fitness(self, population: NDArray[np.float64], profits: NDArray[np.float64]) -> None:
        """Fill in the total profit of each row's plan."""

    def decode(self, genes: NDArray[np.float64]) -> tuple[NDArray[np.float64], NDArray[np.bool_], NDArray[np.void]]:
        """Return a chromosome's plan.

        Returns:
            The rate of the run that ends on each day, by firm (NaN if none does); the firms that return to their
            reference plan instead; and records of each delivery's ``seller``, ``buyer``, ``period`` and ``quantity``.
        """
