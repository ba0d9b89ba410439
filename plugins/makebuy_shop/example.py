"""A machine shop's fortnight: more turning and milling than its machines can do, and quotes for some of it."""

from typing import Any

# A step is a machine with its hours of setup and minutes a piece, or a process that is always done outside.
_ROUTINGS: dict[str, tuple[str | tuple[str, float, float], ...]] = {
    "Drive shaft": (("Saw", 0.25, 2), ("Lathe", 1.5, 15), ("Mill 3-axis", 1, 6), "harden", ("Grinder", 1, 6)),
    "Pump housing": (("Mill 5-axis", 3, 45), ("Mill 3-axis", 1.5, 15), "anodise", ("Inspection", 0.5, 6)),
    "Flange": (("Saw", 0.25, 1.5), ("Lathe", 1, 9), ("Mill 3-axis", 0.75, 4.5), ("Inspection", 0.25, 1.5)),
    "Manifold": (("Saw", 0.25, 3), ("Mill 5-axis", 2.5, 36), ("Deburr", 0, 6), ("Inspection", 0.5, 6)),
    "Bracket": (("Saw", 0.25, 0.75), ("Mill 3-axis", 1, 6), ("Deburr", 0, 1.5), "anodise"),
    "Bushing": (("Saw", 0.25, 0.3), ("Lathe", 1, 4.5), ("Grinder", 0.5, 1.5)),
}
_OUTSIDE = {"harden": ("Northside Heat Treat", 3, 180), "anodise": ("Brightwell Finishing", 2, 120)}
# Job, customer, part, material, pieces, day of March on which the material is in, day due, price of a day late, quote.
_ORDERS = (
    ("4101", "Alder Pumps", "Pump housing", "aluminium", 24, 2, 9, 300, None),
    ("4102", "Birch Drives", "Drive shaft", "steel", 40, 2, 11, 250, 1900),
    ("4103", "Cedar Valves", "Flange", "stainless", 80, 2, 5, 200, 1650),
    ("4104", "Cedar Valves", "Manifold", "stainless", 20, 2, 6, 350, 1800),
    ("4105", "Elm Conveyors", "Bracket", "aluminium", 120, 2, 10, 100, 1150),
    ("4106", "Birch Drives", "Bushing", "steel", 200, 2, 6, 150, 1400),
    ("4107", "Alder Pumps", "Pump housing", "aluminium", 16, 3, 12, 300, 2100),
    ("4108", "Fir Hydraulics", "Manifold", "steel", 30, 3, 10, 400, 2300),
    ("4109", "Fir Hydraulics", "Flange", "steel", 60, 3, 9, 150, None),
    ("4110", "Birch Drives", "Drive shaft", "stainless", 30, 4, 13, 250, None),
    ("4111", "Elm Conveyors", "Bushing", "steel", 300, 4, 11, 100, 1850),
    ("4112", "Elm Conveyors", "Bracket", "aluminium", 160, 5, 13, 100, 1300),
    ("4113", "Cedar Valves", "Manifold", "stainless", 25, 5, 12, 350, None),
    ("4114", "Cedar Valves", "Flange", "stainless", 100, 6, 13, 200, 1900),
    ("4115", "Alder Pumps", "Pump housing", "aluminium", 12, 6, 13, 300, None),
    ("4116", "Fir Hydraulics", "Manifold", "steel", 15, 9, 13, 400, 1500),
)
_STEP_QUOTES = {
    ("4101", "Mill 3-axis"): ("Oakfield Machining", 2, 520),
    ("4110", "Grinder"): ("Precise Grinding", 1, 310),
    ("4113", "Mill 5-axis"): ("Oakfield Machining", 4, 1450),
}
_MATERIALS = ("aluminium", "steel", "stainless")


def example() -> dict[str, Any]:
    """Return the example's settings and tables."""
    jobs, operations = [], []
    for job, customer, part, material, pieces, released, due, daily_penalty, quote in _ORDERS:
        jobs.append(
            {
                "job": job,
                "quantity": pieces,
                "release_date": f"2026-03-{released:02}",
                "due_date": f"2026-03-{due:02}",
                "tardiness_cost": daily_penalty,
                "outsourcing_cost": quote,
                "customer": customer,
                "part": part,
            }
        )
        for position, operation in enumerate(_ROUTINGS[part], 1):
            operations.append({"job": job, "step": str(10 * position)} | _operation(job, material, operation))
    return {
        "start": "2026-03-02",
        "operations": operations,
        "jobs": jobs,
        "machines": [
            {"machine": "Saw", "hourly_cost": 20},
            {"machine": "Lathe", "count": 2, "hourly_cost": 35},
            {"machine": "Mill 3-axis", "hourly_cost": 35},
            {"machine": "Mill 5-axis", "shifts": "Mon-Fri 06:00-18:00", "hourly_cost": 55, "family": "aluminium"},
            {"machine": "Grinder", "hourly_cost": 30},
            {"machine": "Deburr", "hourly_cost": 15},
            {"machine": "Inspection", "hourly_cost": 25},
        ],
        "changeovers": [
            {"machine": "Mill 5-axis", "from_family": previous, "to_family": following, "time": 1, "cost": 40}
            for previous in _MATERIALS
            for following in _MATERIALS
            if previous != following
        ],
        "downtime": [{"machine": "Mill 3-axis", "from": "2026-03-09T08:00", "to": "2026-03-09T12:00"}],
    }


def _operation(job: str, material: str, operation: str | tuple[str, float, float]) -> dict[str, Any]:
    if isinstance(operation, str):
        return dict(zip(("supplier", "lead_time", "step_price"), _OUTSIDE[operation], strict=True))
    machine, setup_hours, minutes_a_piece = operation
    row = {"machine": machine, "setup_time": setup_hours, "unit_time": minutes_a_piece / 60, "family": material}
    return row | dict(zip(("supplier", "lead_time", "step_price"), _STEP_QUOTES.get((job, machine), ()), strict=False))
