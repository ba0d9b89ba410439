import numpy as np
from numpy.typing import NDArray

JOB: np.dtype[np.void]
STEP: np.dtype[np.void]
MODE: np.dtype[np.void]
MACHINE: np.dtype[np.void]
SPAN: np.dtype[np.void]
CHANGEOVER: np.dtype[np.void]

class ShopData:
    job_count: int
    step_count: int
    machine_count: int
    unit_count: int
    longest_routing: int
    def __init__(
        self,
        *,
        jobs: NDArray[np.void],
        steps: NDArray[np.void],
        modes: NDArray[np.void],
        machines: NDArray[np.void],
        spans: NDArray[np.void],
        changeovers: NDArray[np.void],
        tardiness_period: int,
        makespan_cost: float,
        budget: float,
        early_changeover: bool,
    ) -> None: ...
    def working_times(self, machine: int, times: NDArray[np.int64]) -> NDArray[np.int64]: ...
