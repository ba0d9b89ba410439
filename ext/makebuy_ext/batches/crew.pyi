import numpy as np
from numpy.typing import NDArray

from makebuy_ext.batches.beam import Beam
from makebuy_ext.batches.ledger import Ledger

CUT_COUNT: int

class Crew:
    def __init__(
        self,
        ledger: Ledger,
        beam: Beam,
        cuts: NDArray[np.float64],
        cut_base: NDArray[np.float64],
        stop: NDArray[np.uint8],
        window: int,
    ) -> None: ...
    def misfits(self) -> NDArray[np.float64]: ...
    def sweep(
        self,
        members: NDArray[np.intc],
        budget: int,
        regrets: NDArray[np.float64] | None = None,
        floor: NDArray[np.float64] | None = None,
    ) -> bool: ...
