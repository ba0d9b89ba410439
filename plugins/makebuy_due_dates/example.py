"""Three weeks of orders for a machine shop's one five-axis mill. Times are working hours from Monday morning."""

from typing import Any

_COLUMNS = ("job", "part", "processing_time", "due_date", "outsourcing_cost")
_ORDERS = (
    ("WO-2041", "Pump housing", 9.5, 16, 1140),
    ("WO-2043", "Valve block", 6, 16, 890),
    ("WO-2044", "Sensor bracket", 2.5, 8, 410),
    ("WO-2047", "Impeller", 14, 32, 2380),
    ("WO-2048", "Bearing cap", 4, 24, 385),
    ("WO-2052", "Gearbox cover", 11, 40, 1045),
    ("WO-2053", "Hydraulic manifold", 16.5, 56, 2145),
    ("WO-2055", "Motor flange", 5, 40, 620),
    ("WO-2058", "Fixture plate", 7.5, 48, 560),
    ("WO-2060", "Mould insert", 19, 80, 3230),
    ("WO-2061", "Spindle nose", 8, 64, 1120),
    ("WO-2064", "Clamp jaws", 3.5, 72, 295.5),
    ("WO-2066", "Turbine disc", 22, 104, 3740),
    ("WO-2067", "Guide rail", 10, 88, 870),
    ("WO-2070", "Cam follower", 6.5, 96, 815),
    ("WO-2071", "Heat sink", 12, 112, 1020),
    ("WO-2075", "Robot wrist plate", 13.5, 120, 1825),
    ("WO-2076", "Die holder", 9, 120, 1035),
)


def example() -> dict[str, Any]:
    """Return the example's tables."""
    return {"jobs": [dict(zip(_COLUMNS, order, strict=True)) for order in _ORDERS]}
