"""Small networks, far more varied than the paper's: any shape, costs in any order, and rules that bind."""

import json
from pathlib import Path

import numpy as np
from hypothesis import strategies as st

import makebuy

CASES = Path(__file__).parents[2] / "cases"
QUOTES = ("derived", "given", "mixed")


def case(name):
    return makebuy.load(CASES / f"network-{name}.json")


def document(name):
    return json.loads((CASES / f"network-{name}.json").read_text())


def drawn(seed, quotes="mixed", *, firms=3, days=20, rate=12, levels=3, orders=4):
    """The keywords are upper limits."""
    rng = np.random.default_rng(seed)
    horizon = int(rng.integers((days + 1) // 2, days, endpoint=True))
    tables = {"firms": [], "levels": [], "orders": []}
    roles = [role for role in ("outsourcer", "subcontractor") for _ in range(rng.integers(1, firms, endpoint=True))]
    for number, role in enumerate(rng.permutation(roles).tolist()):
        name, max_rate = f"{role[0].upper()}{number}", _amount(rng, 1, rate)
        given = role == "subcontractor" and (quotes == "given" or (quotes == "mixed" and rng.random() < 0.5))
        due = np.unique([*rng.integers(1, horizon, rng.integers(orders), endpoint=True), *[horizon] * (number == 0)])
        load = 1.5 if role == "outsourcer" else 0.9
        quantity = [_amount(rng, 0, load * max_rate * span) for span in np.diff(due, prepend=0)]
        stock = _amount(rng, 0, rate / 2) * (rng.random() < 0.5)
        tables["orders"] += [
            {"firm": name, "due_day": int(d), "quantity": q} for d, q in zip(due, quantity, strict=True)
        ]
        tables["levels"] += [{"firm": name, **level} for level in _levels(rng, role, levels)]
        tables["firms"].append(
            {
                "firm": name,
                "role": role,
                "max_rate": max_rate,
                "shape": float(rng.choice([0.7, 1, 1.5, 2, 3])),
                "holding_cost": rng.uniform(0, 0.6) * (rng.random() < 0.85),
                "margin": rng.uniform(0, 0.5) * (rng.random() < 0.85),
                "initial_stock": stock,
                "shortage_premium": rng.uniform(0, 0.5),
                "price": rng.uniform(1, 8) if sum(quantity) <= stock or rng.random() < 0.5 else None,
                "quote": rng.uniform(0.5, 7) if given else None,
            }
        )
    return makebuy.load({"model": "network", **tables})


def networks(quotes="mixed", **limits):
    return st.integers(0, 2**32).map(lambda seed: drawn(seed, quotes, **limits))


def _levels(rng, role, most):
    count = int(rng.integers(1, most, endpoint=True))
    up_to = [*np.sort(rng.choice([0.25, 0.5, 0.7, 0.9], count - 1, replace=False)), 1.0]
    costs = rng.uniform([0.3, 0, 0], [6 if role == "outsourcer" else 3, 5, 8], (count, 3))
    costs *= rng.random((count, 3)) < 0.93
    if rng.random() < 0.6:
        costs.sort(axis=0)
    names = "up_to", "unit_cost", "maintenance_cost", "repair_cost", "scale"
    return [dict(zip(names, row, strict=True)) for row in np.c_[up_to, costs, rng.uniform(1, 8, count)].tolist()]


def _amount(rng, low, high):
    """Half are whole numbers, which make ties."""
    amount = rng.uniform(low, high)
    return float(np.floor(amount)) if rng.random() < 0.5 else amount
