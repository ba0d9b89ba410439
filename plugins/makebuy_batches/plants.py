"""Several plants. An *item* is a product at a plant, and to the solvers it is one more product.

An instance without plants has a single one, whose name is empty. Its items are then its products.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from makebuy import Fault, Plan, Problem, Table, format_names
from makebuy.numerics import Indices

# The plant of an instance without plants. In a row of the costs, it stands for every plant without a row of its own.
UNNAMED = ""


def plant_names(problem: Problem) -> list[str]:
    """Return the plants, in the order in which the demand first names them."""
    return list(dict.fromkeys(problem.tables["demand"]["plant"].tolist())) or [UNNAMED]


def has_plants(problem: Problem) -> bool:
    """Return whether the demand names plants."""
    return plant_names(problem) != [UNNAMED]


def without_labels(problem: Problem, plan: Plan) -> Plan:
    """Empty a plan's plants if the instance has none. They are then labels that were carried along from its file."""
    if has_plants(problem):
        return plan
    return {
        name: Table({**table.columns, "plant": np.full(len(table), UNNAMED, object)}) if "plant" in table else table
        for name, table in plan.items()
    }


def item_name(product: str, plant: str) -> str:
    """Return a product's name for a sentence, with its plant if it has one."""
    return f"{product} for {plant}" if plant else product


def for_unknown(plant: str) -> str:
    """Return the end of a sentence on a delivery to a plant that the instance does not have."""
    return f"for {plant!r}, which is not a plant" if plant else "for no plant, but the demand is by plant"


def plant_positions(plants: list[str], table: Table) -> Indices:
    """Return the position of each row's plant among these, or -1 if it names none of them."""
    position = {name: number for number, name in enumerate(plants)}
    return np.array([position.get(name, -1) for name in table["plant"].tolist()], np.intp)


def plant_column(problem: Problem, names: NDArray[Any]) -> dict[str, NDArray[Any]]:
    """Return these names as the column ``plant`` of a table, or no column if the instance has no plants."""
    return {"plant": names} if has_plants(problem) else {}


def plant_faults(problem: Problem) -> Iterator[Fault]:
    """Yield the rows that lack a plant, spell one in a second way, or name one that has no demand."""
    plants = [name for name in plant_names(problem) if name != UNNAMED]
    if plants:
        yield from _missing_plants(problem, plants)
        yield from _second_spellings(problem, plants)
    known = {UNNAMED, *plants}
    expected = f"the demand has {format_names(plants)}" if plants else "the demand names no plants"
    for table in ("costs", "committed"):
        for row, name in enumerate(problem.tables[table]["plant"].tolist()):
            if name not in known:
                yield problem.fault(table, row, "plant", f"unknown plant {name!r}; {expected}")


def _missing_plants(problem: Problem, plants: list[str]) -> Iterator[Fault]:
    message = f"no plant is given, but the demand is by plant ({format_names(plants)}); name one in every row"
    for table in ("demand", "committed"):
        for row in np.flatnonzero(problem.tables[table]["plant"] == UNNAMED).tolist():
            yield problem.fault(table, row, "plant", message)


def _second_spellings(problem: Problem, plants: list[str]) -> Iterator[Fault]:
    spellings: dict[str, str] = {}
    for name in plants:
        first = spellings.setdefault(" ".join(name.casefold().split()), name)
        if first != name:
            row = problem.tables["demand"]["plant"].tolist().index(name)
            message = f"{name!r} differs from {first!r} only in case or spacing; spell each plant in one way"
            yield problem.fault("demand", row, "plant", message)
