"""OR-Library's capacitated warehouse location instances (J. E. Beasley), as one period of `batches`."""

from pathlib import Path
from statistics import median

import numpy as np

import makebuy
from benchmarks.figures import Setup, duration, table
from benchmarks.runs import measured
from makebuy.bench import run_suite

# Far above any cost of serving a customer, so that nothing is bought.
OUTSOURCING_COST = 100_000
# The published optima have three decimals.
PRINTED_ROUNDING = 0.001


def convert(path: Path) -> makebuy.Problem:
    """Make a supplier of each warehouse and a product of each customer. The file's costs are for a whole demand."""
    numbers = np.array(path.read_text("ascii").split(), np.float64)
    warehouses, customers = numbers[:2].astype(int)
    capacity, fixed_cost = numbers[2 : 2 + 2 * warehouses].reshape(-1, 2).T
    rows = numbers[2 + 2 * warehouses :].reshape(customers, 1 + warehouses)
    suppliers = [f"W{number + 1}" for number in range(warehouses)]
    products = [f"C{number + 1}" for number in range(customers)]
    return makebuy.load(
        {
            "model": "batches",
            "products": {"product": products, "production_time": [1] * customers},
            "suppliers": {"supplier": suppliers, "capacity": capacity, "setup_cost": fixed_cost},
            "costs": {
                "supplier": suppliers * customers,
                "product": [product for product in products for _ in suppliers],
                "production_cost": (rows[:, 1:] / rows[:, :1]).ravel(),
            },
            "demand": {
                "period": [2] * customers,
                "product": products,
                "quantity": rows[:, 0],
                "outsourcing_cost": [OUTSOURCING_COST] * customers,
            },
        }
    )


def optima(setup: Setup) -> str:
    """Tabulate how often and how fast the default solver reaches the published optimum."""
    folder = setup.data / "orlib-cap"
    published = {
        name: float(best) for name, _, best in map(str.split, (folder / "bounds.txt").read_text().splitlines())
    }
    paths = sorted(folder.glob("cap*.txt"))[:: 8 if setup.quick else 1]
    block = {"problems": {path.stem: convert(path) for path in paths}}
    entries = {"solvers": ["lagrangian-search"], "threads": 2, "warm_up": True, "instances": [block]}
    runs = run_suite(entries, setup.stores / "batches-orlib.db")
    reached = sum(abs(measured(run, "objective") - published[run.instance]) <= PRINTED_ROUNDING for run in runs)
    times = [measured(run, "seconds") for run in runs]
    header = ("Instances", "Published optimum", "Proven", "Median time", "Longest")
    row = (
        len(runs),
        reached,
        sum(run.status == "optimal" for run in runs),
        duration(median(times)),
        duration(max(times)),
    )
    return table(header, [row])
