"""Two weeks of orders for a sheet-metal shop's laser cutter. Times are working hours from Monday morning."""

from typing import Any

_COLUMNS = (
    *("job", "part", "due_date", "processing_time", "production_cost", "delivery_time"),
    *("outsourcing_time", "outsourcing_cost", "outsourcing_delivery_time", "late_penalty"),
)
_ORDERS = (
    ("SO-7712", "Control cabinet", 16, 7, 420, 2, 16, 690, 4, 500),
    ("SO-7715", "Conveyor guards", 16, 5.5, 310, 4, 8, 465, 4, 400),
    ("SO-7716", "Shelf brackets", 12, 3, 140, 1, 16, 235, 2, 40),
    ("SO-7720", "Hopper panels", 32, 12, 760, 4, 24, 1090, 8, 900),
    ("SO-7721", "Duct flanges", 24, 4.5, 230, 2, 16, 340, 2, 250),
    ("SO-7724", "Stair stringers", 40, 14, 980, 8, 24, 1260, 4, 1200),
    ("SO-7727", "Sign letters", 32, 6, 280, 1, 32, 520, 4, 75),
    ("SO-7729", "Battery trays", 48, 9, 540, 4, 32, 915, 4, 800),
    ("SO-7730", "Kiosk housings", 56, 11.5, 690, 2, 40, 1180, 8, 650),
    ("SO-7733", "Trailer gussets", 56, 8, 450, 8, 24, 560, 2, 300),
    ("SO-7735", "Filter frames", 64, 10, 520, 2, 48, 870, 4, 450),
    ("SO-7738", "Facade cassettes", 80, 18, 1350, 8, 56, 2240, 8, 2000),
    ("SO-7739", "Cable trays", 72, 7.5, 360, 4, 40, 505, 4, 120),
    ("SO-7742", "Machine skirts", 80, 9.5, 570, 2, 48, 930, 4, 600),
)


def example() -> dict[str, Any]:
    """Return the example's tables."""
    return {"jobs": [dict(zip(_COLUMNS, order, strict=True)) for order in _ORDERS]}
