import numpy as np
from numpy.typing import NDArray

from makebuy_ext.shop.slack import Slack

class Insertion:
    def __init__(self, slack: Slack, time_values: NDArray[np.float64], sample_spacing: float) -> None: ...
