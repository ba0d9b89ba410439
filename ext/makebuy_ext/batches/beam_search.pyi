import numpy as np
from numpy.typing import NDArray

from makebuy_ext.batches.costed_calendar import CostedCalendar
from makebuy_ext.batches.labels import Labels

CUT_COUNT: int

class BeamSearch:
    def __init__(
        self,
        current: CostedCalendar,
        labels: Labels,
        cut_coefficient: NDArray[np.float64],
        cut_constant: NDArray[np.float64],
        stop: NDArray[np.uint8],
        window: int,
    ) -> None: ...
    def duality_gaps(self) -> NDArray[np.float64]: ...
    def solve_exactly(
        self,
        members: NDArray[np.intc],
        budget: int,
        reduced_costs: NDArray[np.float64] | None = None,
        least_excess: NDArray[np.float64] | None = None,
    ) -> bool: ...
