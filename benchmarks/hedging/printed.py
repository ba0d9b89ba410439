"""The figures that Assid, Gharbi and Dhouib print."""

from typing import NamedTuple

from makebuy_hedging.plant.policy import GENERAL, REGULAR, TRIGGERED, URGENT, Policy

DROR = Policy(TRIGGERED, 38_000, 34_000, 550)
DROR_COST = 311_837
OPTIMA = {
    URGENT: (Policy(URGENT, 12_598, 21_894 + 59_602, 0, 21_894, 59_602), 285_741),
    REGULAR: (Policy(REGULAR, 12_365, 10_922, 1924), 255_604),
    GENERAL: (Policy(GENERAL, 12_463, 20_425, 1604, 5914, 978), 253_449),
    TRIGGERED: (Policy(TRIGGERED, 12_389, 24_544, 550), 270_244),
}
"""Tables 4 and 6: each policy's optimum and its cost."""
DIFFERENCES = {(URGENT, REGULAR): (29_772, 29_991), (URGENT, GENERAL): (29_580, 29_982), (REGULAR, GENERAL): (-197, 99)}
"""Table 5: 95% intervals for the first policy's cost less the second's."""
LEVELS = "Z1=2000:18000 Z2=17000:30000"
"""Table 3: the levels of the failure-triggered policy's design."""
SERVICE_SURFACES = {
    "brand": (96.0052, 4.30682e-4, -1.19771e-8),
    "generic": (89.0623, 6.99364e-4, -1.13255e-8),
}
"""Equations 17 and 18: each product's service in percent, as a polynomial in its threshold."""
BREAK_EVEN_PRICES = {GENERAL: 76, URGENT: 54}
"""Figure 6: the urgent cost below which each policy is cheaper than the regular one."""
LIMITED_RATE = 1745
"""Section 8.1: the most that the policy EXP_Reg2 buys regularly."""


class Variation(NamedTuple):
    """A row of Table 7. ``changed`` is a product's kind and a cost, or a setting; storage is scaled by ``value``."""

    changed: str
    value: float
    regular_rate: int
    generic_threshold: int
    utilisation: float
    regular: int
    triggered: int
    dror: int


VARIATIONS = (
    Variation("", 0, 1924, 10_922, 0.7422, 255_604, 270_244, 311_837),
    Variation("brand holding_cost", 0.8, 1924, 10_923, 0.7422, 253_178, 267_794, 304_289),
    Variation("brand holding_cost", 1.2, 1924, 10_923, 0.7422, 258_030, 272_694, 319_385),
    Variation("generic holding_cost", 0.8, 1855, 12_369, 0.7577, 253_338, 265_596, 305_634),
    Variation("generic holding_cost", 1.2, 2037, 9072, 0.7175, 257_548, 274_891, 318_040),
    Variation("storage ×", 0.8, 1858, 12_295, 0.7570, 250_533, 262_827, 303_237),
    Variation("storage ×", 1.2, 2030, 9175, 0.7190, 260_389, 277_660, 320_437),
    Variation("brand backlog_cost", 60, 1924, 10_918, 0.7422, 255_279, 269_913, 311_837),
    Variation("brand backlog_cost", 100, 1924, 10_918, 0.7422, 255_930, 270_574, 311_837),
    Variation("generic backlog_cost", 60, 2010, 9927, 0.7334, 255_397, 270_064, 311_665),
    Variation("generic backlog_cost", 100, 1862, 11_621, 0.7492, 255_808, 270_423, 312_009),
    Variation("brand_cost", 25, 1924, 10_918, 0.7422, 242_074, 256_710, 298_305),
    Variation("brand_cost", 35, 1924, 10_918, 0.7422, 269_134, 283_778, 325_368),
    Variation("generic_cost", 25, 1853, 12_421, 0.7582, 252_311, 260_827, 302_419),
    Variation("generic_cost", 35, 2159, 7399, 0.6910, 258_167, 279_660, 321_255),
    Variation("regular_cost", 55, 2161, 7370, 0.6902, 245_461, 267_494, 309_087),
    Variation("regular_cost", 65, 1843, 12_435, 0.7588, 265_010, 272_994, 314_587),
)


def brand_threshold(service_level: float) -> float | None:
    """Where the surface of equation 27 reaches a service level, which is what Figure 7 plots; None if it never does.

    Below the 98.07% that is cheapest anyway, the threshold stays there.

    Returns:
        The brand's threshold.
    """
    constant, linear, square = 96.12 - max(100 * service_level, 98.07), 4.24e-4, -1.22e-8
    discriminant = linear**2 - 4 * square * constant
    return None if discriminant < 0 else float((-linear + discriminant**0.5) / (2 * square))
