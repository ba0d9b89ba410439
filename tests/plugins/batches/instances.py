"""Instances small enough for brute force, with every oddity that the model allows."""

from hypothesis import strategies as st

import makebuy


def load(data):
    return makebuy.load({"model": "batches", **data})


def drawn(suppliers, periods, seed=0, **settings):
    return makebuy.generate("batches", {"suppliers": suppliers, "periods": periods, **settings}, seed=seed)


def table(columns, *rows):
    return [dict(zip(columns.split(), row, strict=True)) for row in rows]


def farms(**changes):
    """Two farms and two birds. Every cost in the tests that use it is worked out from these numbers."""
    return {
        "products": table("product production_time", ("hen", 1), ("goose", 2)),
        "suppliers": table("supplier capacity setup_cost purchase_cost", ("A", 10, 7, 1), ("B", 6, 5, 0)),
        "costs": table(
            "supplier product production_cost transport_cost",
            ("A", "hen", 2, 1),
            ("A", "goose", 3, 2),
            ("B", "hen", 5, 0),
        ),
        "demand": table(
            "period product quantity outsourcing_cost", (2, "hen", 4, 9), (3, "goose", 8, 12), (4, "hen", 5, 9)
        ),
    } | changes


@st.composite
def small(draw, pins=True):
    """Whole numbers, gaps in the demand, zero and equal production times, and products that nobody makes."""
    times = draw(st.lists(st.integers(0, 3), min_size=1, max_size=3))
    products = [f"p{number}" for number in range(len(times))]
    suppliers = [f"s{number}" for number in range(draw(st.integers(1, 3)))]
    rng = draw(st.randoms(use_true_random=True))
    data = {
        "products": table("product production_time", *zip(products, times, strict=True)),
        "suppliers": table(
            "supplier capacity setup_cost purchase_cost",
            *((name, rng.choice([0, 1, 2, 3, 4, 5, 50]), rng.randint(0, 9), rng.randint(0, 2)) for name in suppliers),
        ),
        "costs": table(
            "supplier product production_cost transport_cost",
            *(
                (supplier, product, rng.randint(0, 5), rng.randint(0, 2))
                for supplier in suppliers
                for product in products
                if rng.random() < 0.85 or (supplier, product) == ("s0", "p0")
            ),
        ),
        "demand": table(
            "period product quantity outsourcing_cost",
            *(
                (period, product, rng.randint(0, 3), rng.randint(3, 16))
                for period in range(1, draw(st.integers(3, 8)))
                for product in products
                if rng.random() < 0.85 or period == 1
            ),
        ),
    }
    if pins:
        firsts = [rng.randint(-1, 6) for _ in range(rng.randint(0, 2))]
        closed = [(rng.choice(suppliers), first, first + rng.randint(0, 2)) for first in firsts]
        keys = {(rng.choice(suppliers), rng.randint(-2, 4), rng.choice(products)) for _ in range(rng.randint(0, 2))}
        data["unavailable"] = table("supplier first_period last_period", *closed)
        data["committed"] = table(
            "supplier start product quantity", *((*key, rng.randint(0, 2)) for key in sorted(keys))
        )
    return data
