"""Random instances by the paper's section "Problem data"."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np

from makebuy import Field, Generator, InputError
from makebuy_network import paper

GRADES = ("low", "medium", "high")
# The paper's four levels, and the ranges that it draws from.
UP_TO = (0.5, 0.75, 0.9, 1.0)
SCALE = (17, 16, 15, 14)
MAINTENANCE_COST = ((10, 14), (16, 20), (22, 26), (28, 32))
REPAIR_COST = ((18, 23), (25, 30), (32, 37), (39, 44))
UNIT_COST = {
    "outsourcer": ((2, 3.5), (3.75, 4.5), (4.75, 6.75), (7, 8)),
    "subcontractor": ((0.25, 0.75), (0.8, 1), (1.1, 1.6), (1.8, 2.6)),
}
MAX_RATE = {"outsourcer": (40, 75), "subcontractor": (50, 120)}
HOLDING_SHARE = {"outsourcer": (0.05, 0.20), "subcontractor": (0.04, 0.12)}
MARGIN = {"outsourcer": (0.35, 0.40), "subcontractor": (0.15, 0.20)}
MOST_STOCK = {"outsourcer": 10, "subcontractor": 20}
SHORTAGE_PREMIUM = {"low": (0.15, 0.18), "medium": (0.25, 0.28), "high": (0.35, 0.38)}
# The paper names three grades of production cost and of demand without defining them. Here production cost takes a
# third of each printed range, and demand is scaled roughly as the totals of Tables 3 and 5 are to that of Table 4.
COST_THIRD = {"any": (0, 1), "low": (0, 1 / 3), "medium": (1 / 3, 2 / 3), "high": (2 / 3, 1)}
DEMAND_FACTOR = {"low": 0.85, "medium": 1.0, "high": 1.6}

SETTINGS = (
    Field("outsourcers", "integer", "How many outsourcers.", default=5, minimum=1, maximum=10_000),
    Field("subcontractors", "integer", "How many subcontractors.", default=5, minimum=0, maximum=10_000),
    Field("days", "integer", "The horizon.", default=180, minimum=1, maximum=36_500),
    Field("shortage", "text", "The outsourcers' shortage premiums.", default="low", choices=GRADES),
    Field("production", "text", "The outsourcers' unit costs.", default="any", choices=tuple(COST_THIRD)),
    Field("demand", "text", "The subcontractors' own orders.", default="medium", choices=GRADES),
    Field("quote", "number", "Every subcontractor's quote; derived if left out.", default=None, minimum=0),
    Field("printed", "boolean", "Take max rates and orders from the paper's Tables 1 to 5 (5 × 5).", default=False),
)


def draw(settings: Mapping[str, Any], rng: np.random.Generator) -> dict[str, Any]:
    """Draw a network. Settings that are grades change no draw, so one seed gives comparable instances across them.

    Returns:
        The instance's tables.

    Raises:
        InputError: If the printed orders are asked for at another size than the paper's.
    """
    if settings["printed"] and (settings["outsourcers"], settings["subcontractors"], settings["days"]) != (5, 5, 180):
        raise InputError("the paper prints orders only for 5 outsourcers, 5 subcontractors and 180 days")
    firms, levels, orders = [], [], []
    for role in ("outsourcer", "subcontractor"):
        for number in range(1, settings[f"{role}s"] + 1):
            name = f"{role[0].upper()}{number}"
            own_levels = _levels(role, settings, rng)
            firm = _firm(role, own_levels[-1]["unit_cost"], settings, rng)
            own_orders = _orders(role, firm, settings, rng)
            if settings["printed"]:
                firm["max_rate"], own_orders = paper.MAX_RATE[name], paper.orders(name, settings["demand"])
            firms.append({"firm": name, **firm})
            levels += [{"firm": name, **level} for level in own_levels]
            orders += [{"firm": name, "due_day": day, "quantity": quantity} for quantity, day in own_orders]
    return {"firms": firms, "levels": levels, "orders": orders}


def _levels(role: str, settings: Mapping[str, Any], rng: np.random.Generator) -> list[dict[str, float]]:
    third = COST_THIRD[settings["production"] if role == "outsourcer" else "any"]
    return [
        {
            "up_to": up_to,
            "unit_cost": round(low + (high - low) * rng.uniform(*third), 3),
            "maintenance_cost": round(rng.uniform(*maintenance), 3),
            "repair_cost": round(rng.uniform(*repair), 3),
            "scale": scale,
        }
        for up_to, (low, high), maintenance, repair, scale in zip(
            UP_TO, UNIT_COST[role], MAINTENANCE_COST, REPAIR_COST, SCALE, strict=True
        )
    ]


def _firm(role: str, dearest: float, settings: Mapping[str, Any], rng: np.random.Generator) -> dict[str, Any]:
    firm = {
        "role": role,
        "max_rate": int(rng.integers(*MAX_RATE[role], endpoint=True)),
        "shape": 3,
        "holding_cost": round(dearest * rng.uniform(*HOLDING_SHARE[role]), 4),
        "margin": round(rng.uniform(*MARGIN[role]), 3),
        "initial_stock": int(rng.integers(MOST_STOCK[role], endpoint=True)),
    }
    if role == "outsourcer":
        return firm | {"shortage_premium": round(rng.uniform(*SHORTAGE_PREMIUM[settings["shortage"]]), 3)}
    return firm | {"quote": settings["quote"]}


def _orders(
    role: str, firm: Mapping[str, Any], settings: Mapping[str, Any], rng: np.random.Generator
) -> list[tuple[int, int]]:
    days = settings["days"]
    count = min(int(rng.integers(6, 12, endpoint=True)), days)
    due = np.append(np.sort(rng.choice(np.arange(1, days), count - 1, replace=False)), days)
    capacity = np.diff(due, prepend=0) * firm["max_rate"]
    swing = rng.uniform(0.25, 0.5)
    if role == "outsourcer":
        quantity = rng.uniform(1, capacity * (1 + swing))
        # An outsourcer that makes nothing has no derived price.
        quantity[-1] = max(quantity[-1], firm["initial_stock"] + 1)
    else:
        quantity = np.minimum(rng.uniform(1, capacity * (1 - swing)) * DEMAND_FACTOR[settings["demand"]], capacity)
    return list(zip(np.ceil(quantity).astype(int).tolist(), due.tolist(), strict=True))


GENERATOR = Generator(SETTINGS, draw)
