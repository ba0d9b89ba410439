"""What a network may hold, each with small cases. The tests confirm every optimum by brute force."""

from typing import Any

import numpy as np

from makebuy import Case, Feature

Tables = dict[str, list[dict[str, Any]]]


def _level(unit_cost: float, up_to: float = 1, **columns: float) -> dict[str, Any]:
    return {"up_to": up_to, "unit_cost": unit_cost, "maintenance_cost": 0, "repair_cost": 0, "scale": 1, **columns}


def _firm(name: str, levels: list[dict[str, Any]], orders: dict[int, float], **columns: Any) -> Tables:
    """Write one firm's rows. Its name begins with O or S, for its role, and its orders are units by due day."""
    role = "outsourcer" if name.startswith("O") else "subcontractor"
    usual = {"role": role, "max_rate": 2, "shape": 1, "holding_cost": 0, "margin": 0, "price": 10}
    return {
        "firms": [{"firm": name, **usual, **columns}],
        "levels": [{"firm": name, **level} for level in levels],
        "orders": [{"firm": name, "due_day": day, "quantity": units} for day, units in orders.items()],
    }


def _network(*firms: Tables) -> Tables:
    return {table: [row for firm in firms for row in firm[table]] for table in ("firms", "levels", "orders")}


_BUYER = _firm("O", [_level(6)], {1: 2})
_SELLER = _firm("S", [_level(1)], {}, quote=3)
_POOR_BUYER = _firm("O2", [_level(9)], {1: 2}, price=2.4)
_SHORT = _firm("O", [_level(0, up_to=0.75), _level(6)], {1: 8}, price=None, margin=0.5)
_TWO_LEVELS = [_level(1, up_to=0.75), _level(2.5)]
_WEARING = _level(1, maintenance_cost=1, repair_cost=2)

FEATURES = (
    Feature(
        "trade",
        "A subcontractor makes more cheaply, and must serve its own orders first.",
        (
            Case(_network(_BUYER, _SELLER), 18),
            Case(_network(_firm("O", [_level(6)], {1: 2}), _firm("S", [_level(1)], {1: 1}, quote=3)), 22),
        ),
    ),
    Feature(
        "lost-sales",
        "An outsourcer makes stock ahead, and loses what it still cannot serve.",
        (Case(_firm("O", [_level(1)], {1: 1, 2: 5}, holding_cost=0.5), 15.5),),
    ),
    Feature(
        "one-role",
        "The network has no outsourcer.",
        (Case(_firm("S", [_level(1)], {2: 2}, holding_cost=0.5, quote=3), 18),),
    ),
    Feature(
        "participation",
        "The best trade for the network would leave a firm below its reference profit.",
        (
            Case(_network(_BUYER, _firm("S", [_level(1)], {}, quote=0.5)), 8, without=_network(_BUYER, _SELLER)),
            Case(_network(_BUYER, _firm("S", [_level(1)], {}, quote=7)), 8, without=_network(_BUYER, _SELLER)),
        ),
    ),
    Feature(
        "reservation-prices",
        "A quote is above what a lost unit costs the outsourcer.",
        (
            Case(
                _network(_firm("O", [_level(6)], {1: 4}), _firm("S", [_level(1)], {}, quote=11)),
                -12,
                without=_network(_firm("O", [_level(6)], {1: 4}), _SELLER),
            ),
        ),
    ),
    Feature(
        "wear",
        "Breakdowns come more often as a run goes on, so a maintenance stop can pay.",
        (
            Case(
                _firm("O", [_WEARING], {2: 4}, shape=2),
                31,
                without=_firm("O", [_level(1, maintenance_cost=1)], {2: 4}, shape=2),
            ),
        ),
        used_by=lambda problem: problem.network.repair_cost.any(),
    ),
    Feature(
        "levels",
        "A firm's costs depend on its rate.",
        (
            Case(
                _firm("O", [_level(1, up_to=0.5), _level(4)], {2: 2}, holding_cost=0.5),
                17.5,
                without=_firm("O", [_level(1)], {2: 2}, holding_cost=0.5),
            ),
        ),
        used_by=lambda problem: (problem.network.level_count > 1).any(),
    ),
    Feature(
        "initial-stock",
        "A firm has stock before day 1.",
        (
            Case(
                _network(_BUYER, _firm("S", [_level(1)], {}, quote=3, initial_stock=1)),
                19,
                without=_network(_BUYER, _SELLER),
            ),
        ),
        used_by=lambda problem: problem.network.initial_stock.any(),
    ),
    Feature(
        "shortage-premiums",
        "A lost unit costs more than its price, on top of the lost sale.",
        (Case(_firm("O", [_level(22)], {1: 2}, shortage_premium=0.5), -24, without=_firm("O", [_level(22)], {1: 2})),),
        used_by=lambda problem: problem.network.shortage_premium.any(),
    ),
    Feature(
        "derived-prices",
        "A firm's price follows from the cost of its reference plan.",
        (
            Case(
                _firm("O", [_level(6)], {1: 2}, price=None, margin=0.5),
                6,
                without=_firm("O", [_level(6)], {1: 2}, price=0),
            ),
        ),
        used_by=lambda problem: np.isnan(problem.network.given_price).any(),
    ),
    Feature(
        "prices-that-cover-shortages",
        "A derived price also marks up the cost of the units that the reference plan loses.",
        (Case({**_SHORT, "price_covers_shortage": True}, 33, without={"price_covers_shortage": False}),),
        used_by=lambda problem: problem.settings["price_covers_shortage"],
        assumed=False,
    ),
    Feature(
        "derived-quotes",
        "A subcontractor's quote follows from its extra cost, so selling more can price a buyer out.",
        (
            Case(
                _network(_firm("O", [_level(9)], {1: 2}), _POOR_BUYER, _firm("S", _TWO_LEVELS, {}, max_rate=4)),
                17,
                without=_network(
                    _firm("O", [_level(9)], {1: 2}), _POOR_BUYER, _firm("S", [_level(1)], {}, max_rate=4, quote=1)
                ),
            ),
        ),
        used_by=lambda problem: np.isnan(problem.network.given_quote[~problem.network.outsourcer]).any(),
    ),
    Feature(
        "decimal-quantities",
        "An order is not a whole number, although deliveries are.",
        (Case(_network(_firm("O", [_level(6)], {1: 1.5}), _SELLER), 11, without=_network(_BUYER, _SELLER)),),
        used_by=lambda problem: (problem.network.demand % 1).any(),
    ),
)
