"""Plants for the hedging tests."""

from pathlib import Path

import makebuy
from makebuy_hedging.example import example

CASES = Path(__file__).parents[2] / "cases"


def case(name, **settings):
    return makebuy.load(CASES / f"hedging-{name}.json", settings=settings)


def paper_plant(*, facilities=None, products=None, only=None, **settings):
    """The example, with the same changes to every facility or product, and perhaps only one kind of product."""
    data = example()
    data["facilities"] = [row | (facilities or {}) for row in data["facilities"]]
    data["products"] = [row | (products or {}) for row in data["products"] if only in (None, row["kind"])]
    return makebuy.load(data | settings, "hedging")


def short_plant(**changes):
    """A horizon that makes a whole solve cheap."""
    return paper_plant(**{"horizon": 20_000, **changes})


def plan(policy, **figures):
    return {"policy": {"policy": [policy], **{name: [value] for name, value in figures.items()}}}
