"""A poultry company's next quarter: ten farms, three weights of bird, and a peak before a holiday."""

from typing import Any, NamedTuple


class Bird(NamedTuple):
    """A product. Its feed and care are at an average farm, and its price is that of the open market."""

    weeks: int
    feed_and_care: float
    kilograms: float
    price: float


class Farm(NamedTuple):
    """A supplier. Cleaning is paid for each batch, and its feed and care cost a multiple of the average."""

    places: int
    cleaning: int
    chick_price: float
    feed_multiple: float
    km_to_plant: int


BIRDS = {
    "poussin": Bird(3, 0.78, 0.9, 1.92),
    "broiler": Bird(5, 1.86, 2.2, 3.45),
    "roaster": Bird(7, 3.05, 3.4, 5.10),
}
FARMS = {
    "Ashgrove": Farm(24_000, 3_900, 0.42, 0.97, 35),
    "Beacon Hill": Farm(32_000, 4_800, 0.41, 0.96, 80),
    "Cold Harbour": Farm(12_000, 2_400, 0.45, 1.04, 20),
    "Dunmore": Farm(28_000, 4_300, 0.42, 1.00, 55),
    "Fenside": Farm(36_000, 5_600, 0.40, 0.99, 110),
    "High Leys": Farm(22_000, 3_600, 0.43, 1.01, 60),
    "Ivy House": Farm(10_000, 2_300, 0.47, 1.06, 15),
    "Kingsmead": Farm(30_000, 4_500, 0.41, 1.03, 70),
    "Long Acre": Farm(20_000, 3_400, 0.43, 0.99, 45),
    "Moor End": Farm(14_000, 6_400, 0.56, 1.42, 190),
}
# Too low in the roof for heavy birds.
NO_ROASTERS = ("Cold Harbour", "Ivy House")
# The first week of the forecast, then thousands of birds a week.
FORECAST = {
    "poussin": (3, (6, 8, 7, 9, 8, 8, 10, 12, 9, 7, 8, 8, 9, 8)),
    "broiler": (6, (22, 24, 23, 26, 31, 36, 25, 22, 23, 24, 25)),
    "roaster": (8, (9, 11, 16, 24, 10, 8, 9, 10, 9)),
}
HOLIDAY_WEEKS = (10, 11)
HOLIDAY_PREMIUM = 1.12
HAULAGE_PER_KG_KM = 0.0006


def example() -> dict[str, Any]:
    """Return the tables of the example."""
    return {
        "products": [{"product": name, "production_time": bird.weeks} for name, bird in BIRDS.items()],
        "suppliers": [
            {"supplier": name, "capacity": farm.places, "setup_cost": farm.cleaning, "purchase_cost": farm.chick_price}
            for name, farm in FARMS.items()
        ],
        "costs": [
            {
                "supplier": supplier,
                "product": product,
                "production_cost": round(bird.feed_and_care * farm.feed_multiple, 2),
                "transport_cost": round(HAULAGE_PER_KG_KM * bird.kilograms * farm.km_to_plant, 2),
            }
            for supplier, farm in FARMS.items()
            for product, bird in BIRDS.items()
            if not (product == "roaster" and supplier in NO_ROASTERS)
        ],
        "demand": [
            {
                "period": week,
                "product": product,
                "quantity": 1_000 * thousands,
                "outsourcing_cost": _price(product, week),
            }
            for product, (first_week, weekly) in FORECAST.items()
            for week, thousands in enumerate(weekly, first_week)
        ],
    }


def _price(product: str, week: int) -> float:
    premium = HOLIDAY_PREMIUM if week in HOLIDAY_WEEKS else 1
    return round(BIRDS[product].price * premium, 2)
