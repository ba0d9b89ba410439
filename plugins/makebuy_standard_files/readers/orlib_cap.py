"""OR-Library's capacitated warehouse location instances, as one start period of `batches`.

A file has ``warehouses customers``, then ``capacity fixed_cost`` for each warehouse, and then for each customer its
demand and what serving all of it would cost at each warehouse. Warehouses become suppliers, and customers products.
"""

import math
from collections.abc import Iterator
from pathlib import Path

from makebuy import FileInstance, format_number
from makebuy_standard_files.lines import Lines, Numbers, numbered

# Far above the costs in the library's files.
MIN_OUTSOURCING_COST = 100_000


def read(path: Path) -> Iterator[FileInstance]:
    """Yield the file's one instance."""
    lines = Lines(path)
    what = "the numbers of warehouses and customers"
    header = lines.take(what)
    warehouses, customers = (header.whole(field, what, minimum=1) for field in header.fields(what, 2))

    capacities = []
    fixed_costs = []
    for warehouse in range(1, warehouses + 1):
        what = f"the capacity and fixed cost of warehouse {warehouse}"
        capacity, fixed_cost = lines.take(what).amounts(what, 2)
        capacities.append(capacity)
        fixed_costs.append(fixed_cost)

    numbers = Numbers(lines)
    demands = []
    unit_costs = []
    for customer in range(1, customers + 1):
        demand = numbers.take(f"the demand of customer {customer} of {customers}", positive=True)
        costs = numbers.take_many(warehouses, f"the {warehouses} costs of customer {customer} of {customers}")
        demands.append(demand)
        unit_costs += [cost / demand for cost in costs]
    numbers.expect_end()

    # Buying one unit must cost more than opening any warehouse to serve it.
    outsourcing_cost = max(MIN_OUTSOURCING_COST, math.ceil(max(fixed_costs) + max(unit_costs)) + 1)
    suppliers = numbered("W", warehouses)
    products = numbered("C", customers)
    data = {
        "model": "batches",
        "products": {"product": products, "production_time": [1] * customers},
        "suppliers": {"supplier": suppliers, "capacity": capacities, "setup_cost": fixed_costs},
        "costs": {
            "supplier": suppliers * customers,
            "product": [product for product in products for _ in suppliers],
            "production_cost": unit_costs,
        },
        "demand": {
            "period": [2] * customers,
            "product": products,
            "quantity": demands,
            "outsourcing_cost": [outsourcing_cost] * customers,
        },
    }
    note = (
        f"Demand that no warehouse serves is bought at {format_number(outsourcing_cost)} a unit. "
        "A plan that buys any is no solution of the published problem."
    )
    yield FileInstance(path.stem, data, notes=(note,))
