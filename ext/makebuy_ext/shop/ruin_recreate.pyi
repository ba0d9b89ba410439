import numpy as np
from numpy.typing import NDArray

from makebuy_ext.shop.slack import Slack

class RuinAndRecreate:
    def __init__(
        self, slack: Slack, priorities: NDArray[np.float64], time_values: NDArray[np.float64], sample_spacing: float
    ) -> None: ...
