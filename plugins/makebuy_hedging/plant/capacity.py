"""How much of the generic a plant can make, on average, once the brand has had its share."""

import numpy as np

from makebuy.numerics import Floats

MOST_ENUMERATED = 14
"""Up to this many facilities, all their 2^n states of up and down are enumerated, which takes a few milliseconds."""


def most_spare(brand_rates: Floats, generic_rates: Floats, availability: Floats, brand_demand: float) -> float:
    """Return an upper bound on the mean units a day of the generic that the plant can make.

    When all facilities have one ratio of rates it is exact, and is the paper's mean spare capacity (its equation 19).
    It is never above the paper's capacity constraint (4).
    """
    if len(brand_rates) > MOST_ENUMERATED:
        return _from_means(brand_rates, generic_rates, availability, brand_demand)
    return _from_states(brand_rates, generic_rates, availability, brand_demand)


def _from_means(brand_rates: Floats, generic_rates: Floats, availability: Floats, demand: float) -> float:
    """The brand takes at least the share that it needs while nothing is broken, and at least its mean demand."""
    capacity = float(availability @ generic_rates)
    least_share = demand / max(float(brand_rates.sum()), demand) if demand else 0.0
    displaced = _displaced(availability * brand_rates, availability * generic_rates, demand)
    return min((1 - least_share) * capacity, capacity - displaced)


def _from_states(brand_rates: Floats, generic_rates: Floats, availability: Floats, demand: float) -> float:
    """In each state, the brand takes the share that meets its demand. What it loses in some, it makes up in others."""
    count = len(brand_rates)
    states = np.arange(2**count)[:, None]
    working = ((states >> np.arange(count)) & 1).astype(bool)
    probability = np.where(working, availability, 1 - availability).prod(axis=1)
    brand = (working * brand_rates).sum(axis=1)
    generic = (working * generic_rates).sum(axis=1)

    share_left = 1 - demand / np.maximum(brand, demand) if demand else 1.0
    weights = probability * share_left
    to_make_up = float(probability @ np.maximum(demand - brand, 0))
    return float((weights * generic).sum()) - _displaced(weights * brand, weights * generic, to_make_up)


def _displaced(brand: Floats, generic: Floats, units: float) -> float:
    """The least of the generic that must give way to these units of the brand: a fractional knapsack."""
    useful = brand > 0
    brand, generic = brand[useful], generic[useful]
    order = np.argsort(generic / brand)
    gained = np.r_[0, brand[order].cumsum()]
    given_up = np.r_[0, generic[order].cumsum()]
    return float(np.interp(units, gained, given_up))
