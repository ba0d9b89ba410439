"""The paper's five outsourcers and five subcontractors (Tables 1, 2 and 4), with costs drawn by its recipe."""

from __future__ import annotations

from typing import Any

from makebuy_network import paper
from makebuy_network.generator import SCALE, UP_TO

# The paper's name, ours, holding cost, margin, initial stock, shortage premium.
FIRMS = (
    ("O1", "Alder Pumps", 1.25, 0.38, 5, 0.16),
    ("O2", "Brandt Valves", 1.46, 0.37, 1, 0.16),
    ("O3", "Corvo Fittings", 1.5, 0.36, 3, 0.17),
    ("O4", "Delta Hydraulics", 1.26, 0.39, 8, 0.17),
    ("O5", "Elm Flowtech", 0.96, 0.35, 5, 0.16),
    ("S1", "Falk Machining", 0.16, 0.18, 4, None),
    ("S2", "Granby Precision", 0.16, 0.15, 18, None),
    ("S3", "Hale & Sons", 0.26, 0.15, 12, None),
    ("S4", "Ivers Castings", 0.12, 0.16, 5, None),
    ("S5", "Juno Metalworks", 0.29, 0.2, 20, None),
)
# Unit, maintenance and repair costs at each of the four levels.
COSTS = {
    "O1": ((2.05, 4.01, 6.16, 7.42), (10, 17, 24, 28), (19, 26, 33, 41)),
    "O2": ((3.08, 4.18, 6.59, 7.71), (12, 19, 23, 28), (18, 29, 33, 42)),
    "O3": ((3.22, 3.85, 5.46, 7.93), (11, 18, 25, 30), (21, 29, 35, 40)),
    "O4": ((2.97, 4.03, 5.55, 7.49), (13, 18, 25, 28), (21, 27, 37, 42)),
    "O5": ((2.58, 4.17, 5.27, 7.43), (13, 18, 25, 32), (19, 29, 33, 41)),
    "S1": ((0.41, 0.99, 1.3, 2.14), (11, 17, 25, 28), (21, 26, 35, 41)),
    "S2": ((0.56, 0.84, 1.48, 1.97), (14, 17, 22, 29), (20, 26, 34, 40)),
    "S3": ((0.51, 0.99, 1.6, 2.42), (11, 17, 26, 29), (22, 29, 32, 42)),
    "S4": ((0.46, 0.81, 1.41, 1.98), (14, 19, 23, 31), (21, 28, 34, 43)),
    "S5": ((0.37, 0.97, 1.22, 2.5), (12, 17, 25, 29), (21, 26, 33, 42)),
}


def example() -> dict[str, Any]:
    """Return the network, with the paper's medium demand for subcontractors."""
    firms, levels, orders = [], [], []
    for key, name, holding_cost, margin, initial_stock, shortage_premium in FIRMS:
        firms.append(
            {
                "firm": name,
                "role": "subcontractor" if shortage_premium is None else "outsourcer",
                "max_rate": paper.MAX_RATE[key],
                "shape": 3,
                "holding_cost": holding_cost,
                "margin": margin,
                "initial_stock": initial_stock,
                "shortage_premium": shortage_premium,
            }
        )
        columns = ("up_to", "unit_cost", "maintenance_cost", "repair_cost", "scale")
        levels += [
            {"firm": name, **dict(zip(columns, level, strict=True))}
            for level in zip(UP_TO, *COSTS[key], SCALE, strict=True)
        ]
        orders += [{"firm": name, "due_day": day, "quantity": units} for units, day in paper.orders(key, "medium")]
    return {"firms": firms, "levels": levels, "orders": orders}
