"""Networks on which the bound is at its loosest: derived quotes near the lost-unit costs, and thin profits."""

from itertools import product

import numpy as np

import makebuy
from benchmarks.figures import Setup, table
from makebuy import Problem

FIRST_SEED = 1001
PRICES = ((0.5, 1.5), (1, 3))
SIZES = ((3, 90, 8), (5, 180, 4), (10, 180, 2))
"""The firms on each side, the days, and the number of draws."""


def gaps(setup: Setup) -> str:
    """Solve each family as a user would, with the default options and time limit."""
    rows = []
    for prices, (firms, days, draws) in product(PRICES, [(2, 30, 1)] if setup.quick else SIZES):
        problems = [near_quotes(FIRST_SEED + number, firms, days, prices=prices) for number in range(draws)]
        of_profit, of_turnover = np.array([_gaps(problem) for problem in problems]).T
        figures = (np.median(of_profit), of_profit.max(), np.median(of_turnover), of_turnover.max())
        name = f"Prices {prices[0]} to {prices[1]}"
        rows.append((name, f"{firms} × {firms}, {days} days", draws, *(f"{figure:.2%}" for figure in figures)))
    header = ("Family", "Size", "Draws", "Median gap, of profit", "Largest", "Median gap, of turnover", "Largest")
    return table(header, rows)


def _gaps(problem: Problem) -> tuple[float, float]:
    result = makebuy.solve(problem, threads=1)
    assert result.bound is not None
    assert result.objective is not None
    gap = result.bound - result.objective
    return gap / abs(result.objective), gap / result.parts["sales"]


def near_quotes(seed: int, firms: int, days: int, *, prices: tuple[float, float]) -> Problem:
    """Draw a network by the paper's recipe, with the outsourcers' prices drawn evenly from a range."""
    drawn = makebuy.generate("network", {"outsourcers": firms, "subcontractors": firms, "days": days}, seed=seed)
    columns = drawn.tables["firms"].columns
    price = np.random.default_rng(seed).uniform(*prices, 2 * firms)
    given = np.where(columns["role"] == "outsourcer", price, np.nan)
    return drawn.replace(tables={"firms": {**columns, "price": given}})
