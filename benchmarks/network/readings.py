"""The reference profit on the paper's printed orders, under each way of reading its definitions."""

from collections.abc import Callable, Iterable
from itertools import pairwise

import numpy as np

import makebuy
from benchmarks.figures import Setup, table
from benchmarks.network.experiments import PRINTED_BY_PRODUCTION
from makebuy.numerics import Floats
from makebuy_network.firms.machines import Machines
from makebuy_network.firms.plans import Schedule
from makebuy_network.problem import NetworkProblem

DRAWS = 200
PRINTED_PROFITS = (723_242.44, 743_059.58)
"""Table 6: the separate problem of the 5 × 5 network, at low and at high shortage costs."""
PRINTED_GAINS = ((44.34, 149.42, 49.86), (63.83, 147.99, 68.28), (92.09, 214.63, 99.12))
"""Tables 7 to 9: the percentage gains of the outsourcers, the subcontractors and all firms."""
INITIAL_STOCK_COST = 70
"""The middle of the range that the paper draws from, taken as a cost for each unit."""
COVERED = {"price_covers_shortage": True}


def readings(setup: Setup) -> str:
    """Compare each reading with the printed profit, its response to the shortage cost, and the subcontractors' part."""
    ways: dict[str, Callable[[NetworkProblem], Floats]] = {
        "Our definitions": lambda problem: problem.reference.profit,
        "Equation 10 pays for units made": lambda problem: _profit(problem, pays_for_made=True),
        "Holding cost follows the rate's unit cost": lambda problem: _profit(problem, _holding_by_rate(problem)),
        "Initial stock has a cost": lambda problem: _profit(problem, _with_initial_stock(problem)),
        "Equation 12 as printed": lambda problem: _profit(problem, _holding_to_due_day(problem)),
        "Shortages cost nothing": lambda problem: _profit(problem, shortage_sign=0),
        "The price covers shortages": lambda problem: problem.replace(settings=COVERED).reference.profit,
        "Shortage costs are added to profit": lambda problem: _profit(problem, shortage_sign=1),
    }
    pairs = [(_printed(seed, "low"), _printed(seed, "high")) for seed in range(3 if setup.quick else DRAWS)]
    sells = ~pairs[0][0].network.outsourcer
    shares = [(total - buyers) / (sellers - buyers) for buyers, sellers, total in PRINTED_GAINS]
    printed_low, printed_high = PRINTED_PROFITS
    printed_rise = printed_high / printed_low - 1
    rows = [("The paper", f"{printed_low:,.0f}", f"{printed_rise:+.1%}", f"{min(shares):.1%} to {max(shares):.1%}")]
    for name, way in ways.items():
        low, high = (np.array([way(problem) for problem in problems]) for problems in zip(*pairs, strict=True))
        total = low.sum(axis=1)
        rise = high.sum(axis=1) / total - 1
        share = low[:, sells].sum(axis=1) / total
        rows.append((name, _spread(total, ",.0f"), _spread(rise, "+.1%"), _spread(share, ".1%")))
    return table(("Reading", "Separate profit", "Change at high shortage costs", "Subcontractors' share"), rows)


def gains(setup: Setup) -> str:
    """Repeat Table 7's gain in total profit, with and without the setting."""
    seeds = range(1 if setup.quick else 3)
    problems = [_printed(seed, shortage, production="low") for seed in seeds for shortage in ("low", "high")]
    covered = [problem.replace(settings=COVERED) for problem in problems]
    rows = []
    for name, group in (("Our definitions", problems), ("`price_covers_shortage`", covered)):
        reference = np.mean([problem.reference.profit.sum() for problem in group])
        profits = (_mean_profit(group, "ga"), _mean_profit(group, None, iterations=2))
        found = (f"{profit / reference - 1:.0%}" for profit in profits)
        rows.append((name, f"{reference:,.0f}", f"{PRINTED_BY_PRODUCTION['low']:.0%}", *found))
    return table(("Reading", "Reference profit", "Paper's gain", "`ga`'s gain", "Default solver's gain"), rows)


def _printed(seed: int, shortage: str, production: str = "any") -> NetworkProblem:
    problem = makebuy.generate("network", {"printed": True, "shortage": shortage, "production": production}, seed=seed)
    assert isinstance(problem, NetworkProblem)
    return problem


def _mean_profit(problems: Iterable[NetworkProblem], solver: str | None, **options: int) -> float:
    results = [makebuy.solve(problem, solver, options=options, time_limit=None, threads=1) for problem in problems]
    return float(np.mean([result.details["firms"]["profit"].sum() for result in results]))


def _spread(values: Floats, form: str) -> str:
    low, median, high = (format(value, form).replace("-", "−") for value in np.percentile(values, [5, 50, 95]))
    return f"{median} ({low} to {high})"


def _profit(
    problem: NetworkProblem, holding: Floats | None = None, *, pays_for_made: bool = False, shortage_sign: int = -1
) -> Floats:
    """Price the reference plan afresh, with another holding cost, revenue or treatment of shortages."""
    network, operations = problem.network, problem.reference.operations
    cost = operations.production + operations.maintenance + (operations.holding if holding is None else holding)
    ordered = network.demand.sum(axis=1)
    units = np.where(network.outsourcer, operations.made, ordered)
    price = (1 + network.margin) * cost / units
    paid_for = units if pays_for_made else ordered - operations.lost
    shortage = price * (1 + network.shortage_premium) * operations.lost
    return np.asarray(price * paid_for + shortage_sign * shortage - cost)


def _with_initial_stock(problem: NetworkProblem) -> Floats:
    return problem.reference.operations.holding + INITIAL_STOCK_COST * problem.network.initial_stock


def _holding_by_rate(problem: NetworkProblem) -> Floats:
    """The generator's holding cost is a share of the dearest unit cost. Here it is that share of each day's."""
    network, reference = problem.network, problem.reference
    runs = reference.runs
    unit_cost = network.unit_cost[runs.firm, Machines.of(network).level(runs.firm, runs.rate)]
    daily_unit_cost = Schedule.of(runs._replace(rate=unit_cost)).rate[:, 1:]
    share = network.holding_cost / network.unit_cost.max(axis=1)
    return np.asarray(share * (daily_unit_cost * reference.operations.stock[:, :-1]).sum(axis=1))


def _holding_to_due_day(problem: NetworkProblem) -> Floats:
    """Equation 12's inner sum runs to the period's due day, where the period's length would be expected."""
    network, reference = problem.network, problem.reference
    rate = Schedule.of(reference.runs).rate
    unit_days = np.zeros(network.size)
    for firm in range(network.size):
        for start, end in pairwise([0, *network.period_ends(firm)]):
            carried = reference.operations.stock[firm, start] * (end - start)
            unit_days[firm] += carried + rate[firm, end] * end * (end - 1) / 2
    return network.holding_cost * unit_days
