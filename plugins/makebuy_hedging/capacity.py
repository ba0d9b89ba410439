"""How much of the generic a plant can make, on average, once the brand has had its share."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

MOST_ENUMERATED = 14


def most_spare(brand: Floats, generic: Floats, availability: Floats, demand: float) -> float:
    """A proven limit in units a day, given each facility's rates and the brand's demand.

    When all facilities have one ratio of rates it is exact, and is the paper's equation 19. It is never above the
    paper's constraint 4.
    """
    if len(brand) > MOST_ENUMERATED:
        share = demand / max(float(brand.sum()), demand) if demand else 0.0
        capacity = float(availability @ generic)
        return min((1 - share) * capacity, capacity - _displaced(availability * brand, availability * generic, demand))
    # In each state of the facilities the brand takes at least the share that meets its demand there. What it lost in
    # the states that cannot meet it is made up in others.
    working = (np.arange(2 ** len(brand))[:, None] >> np.arange(len(brand)) & 1).astype(bool)
    chance = np.where(working, availability, 1 - availability).prod(axis=1)
    brand, generic = (working * brand).sum(axis=1), (working * generic).sum(axis=1)
    left = 1 - demand / np.maximum(brand, demand) if demand else 1.0
    lost = float(chance @ np.maximum(demand - brand, 0))
    return float((chance * left * generic).sum()) - _displaced(chance * left * brand, chance * left * generic, lost)


def _displaced(brand: Floats, generic: Floats, units: float) -> float:
    """The least of the generic that must give way to these units of the brand: a fractional knapsack."""
    brand, generic = brand[brand > 0], generic[brand > 0]
    order = np.argsort(generic / brand)
    return float(np.interp(units, np.r_[0, brand[order].cumsum()], np.r_[0, generic[order].cumsum()]))
