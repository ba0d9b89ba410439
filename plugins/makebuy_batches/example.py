"""A poultry company's next quarter: ten farms, three weights of bird, and a peak before a holiday."""

from typing import Any

# Weeks on the farm; feed and care a bird at an average farm; its weight in kg; its price on the open market.
BIRDS = {
    "poussin": (3, 0.78, 0.9, 1.92),
    "broiler": (5, 1.86, 2.2, 3.45),
    "roaster": (7, 3.05, 3.4, 5.10),
}
# Places; cleaning and bedding a batch; a day-old chick; feed and care against the average; km to the plant.
FARMS = {
    "Ashgrove": (24_000, 3_900, 0.42, 0.97, 35),
    "Beacon Hill": (32_000, 4_800, 0.41, 0.96, 80),
    "Cold Harbour": (12_000, 2_400, 0.45, 1.04, 20),
    "Dunmore": (28_000, 4_300, 0.42, 1.00, 55),
    "Fenside": (36_000, 5_600, 0.40, 0.99, 110),
    "High Leys": (22_000, 3_600, 0.43, 1.01, 60),
    "Ivy House": (10_000, 2_300, 0.47, 1.06, 15),
    "Kingsmead": (30_000, 4_500, 0.41, 1.03, 70),
    "Long Acre": (20_000, 3_400, 0.43, 0.99, 45),
    "Moor End": (14_000, 6_400, 0.56, 1.42, 190),
}
# Too low in the roof for heavy birds.
NO_ROASTERS = ("Cold Harbour", "Ivy House")
# The first week of the forecast, then thousands of birds a week.
FORECAST = {
    "poussin": (3, (6, 8, 7, 9, 8, 8, 10, 12, 9, 7, 8, 8, 9, 8)),
    "broiler": (6, (22, 24, 23, 26, 31, 36, 25, 22, 23, 24, 25)),
    "roaster": (8, (9, 11, 16, 24, 10, 8, 9, 10, 9)),
}
HOLIDAY_WEEKS, HOLIDAY_PREMIUM = (10, 11), 1.12
HAULAGE_A_KG_KM = 0.0006


def example() -> dict[str, Any]:
    return {
        "products": [{"product": bird, "production_time": weeks} for bird, (weeks, *_) in BIRDS.items()],
        "suppliers": [
            {"supplier": farm, "capacity": places, "setup_cost": cleaning, "purchase_cost": chick}
            for farm, (places, cleaning, chick, *_) in FARMS.items()
        ],
        "costs": [
            {
                "supplier": farm,
                "product": bird,
                "production_cost": round(feed * efficiency, 2),
                "transport_cost": round(HAULAGE_A_KG_KM * weight * distance, 2),
            }
            for farm, (*_, efficiency, distance) in FARMS.items()
            for bird, (_, feed, weight, _) in BIRDS.items()
            if not (bird == "roaster" and farm in NO_ROASTERS)
        ],
        "demand": [
            {
                "period": week,
                "product": bird,
                "quantity": 1_000 * thousands,
                "outsourcing_cost": round(BIRDS[bird][3] * (HOLIDAY_PREMIUM if week in HOLIDAY_WEEKS else 1), 2),
            }
            for bird, (first, weekly) in FORECAST.items()
            for week, thousands in enumerate(weekly, first)
        ],
    }
