"""The best plan of a tiny network, from every set of deliveries and every calendar of stops and levels.

Given the deliveries, each firm's cheapest runs are best for the total and for both rules. Given a calendar, the rates
are a small LP. The evaluator judges every candidate.
"""

from functools import cache
from itertools import combinations, pairwise, product

import numpy as np
from scipy.optimize import linprog
from scipy.sparse import block_diag

from makebuy_network.firms.plans import Deliveries, Runs

FORBIDDEN = 1e5


def best_profit(problem, *, trade=True):
    network, evaluator = problem.network, problem.model.evaluator(problem)
    cheapest = cache(lambda firm, leaving: cheapest_runs(problem, firm, leaving)[1])
    best = -np.inf
    for rows in _every_set_of_deliveries(network) if trade else [[]]:
        leaving = network.demand.copy()
        for seller, buyer, day, units in rows:
            leaving[seller, day] += units
            leaving[buyer, day] -= units
        runs = [cheapest(firm, tuple(leaving[firm, 1:])) for firm in range(network.size)]
        if None not in runs:
            columns = zip(*((firm, *run) for firm, own in enumerate(runs) for run in own), strict=True)
            deliveries = Deliveries(*np.array(rows, int).reshape(-1, 4).T)
            evaluation = evaluator.evaluate(network.as_plan(Runs(*map(np.array, columns)), deliveries))
            best = max(best, evaluation.objective) if evaluation.feasible else best
    return best


def calendars(network, firm):
    """Every way to tile the horizon with (start, end, level)."""
    for count in range(network.horizon):
        for stops in combinations(range(1, network.horizon), count):
            for levels in product(range(network.level_count[firm]), repeat=count + 1):
                yield [
                    (*days, level) for days, level in zip(pairwise([0, *stops, network.horizon]), levels, strict=True)
                ]


def rate_limits(network, firm, level):
    return network.top_rate[firm, level - 1] * (1 + 2e-9) if level else 0.0, network.top_rate[firm, level]


def run_cost(network, firm, start, end, level, rate):
    days = end - start
    failures = rate / network.max_rate[firm] * (days / network.scale[firm, level]) ** network.shape[firm]
    stop = network.maintenance_cost[firm, level] * (end < network.horizon)
    return network.unit_cost[firm, level] * rate * days + network.repair_cost[firm, level] * failures + stop


def cheapest_runs(problem, firm, leaving):
    """The least cost of shipping ``leaving`` each day, and the runs; None for those if it cannot be done.

    All calendars are blocks of one LP, each with its rates, daily losses and daily closing stocks.
    """
    network, horizon = problem.network, problem.network.horizon
    loss = problem.reference.price[firm] + problem.reference.lost_unit_cost[firm]
    lost_cost = np.full(horizon, loss if network.outsourcer[firm] else FORBIDDEN)
    holding = np.append(np.full(horizon - 1, network.holding_cost[firm]), 0)
    day, every = np.arange(1, horizon + 1), list(calendars(network, firm))
    blocks, costs, limits, stops = [], [], [], []
    for calendar in every:
        output = np.array([(start < day) & (day <= end) for start, end, _ in calendar]).T
        blocks.append(np.hstack([output, np.eye(horizon), np.eye(horizon, k=-1) - np.eye(horizon)]))
        fixed, at_one = (np.array([run_cost(network, firm, *run, rate) for run in calendar]) for rate in (0, 1))
        costs.append(np.concatenate([at_one - fixed, lost_cost, holding]))
        stops.append(fixed.sum() + network.holding_cost[firm] * network.initial_stock[firm])
        limits += [rate_limits(network, firm, level) for *_, level in calendar] + [(0, None)] * (2 * horizon)
    needed = np.tile(np.array(leaving) - network.initial_stock[firm] * (day == 1), len(every))
    solution = linprog(np.concatenate(costs), A_eq=block_diag(blocks), b_eq=needed, bounds=limits).x
    answers = [(np.inf, None)]
    parts = np.split(solution, np.cumsum([len(cost) for cost in costs]))
    for calendar, cost, stop, values in zip(every, costs, stops, parts, strict=False):
        if network.outsourcer[firm] or values[len(calendar) : -horizon].sum() < 1e-7:
            rates = [np.clip(u, *rate_limits(network, firm, run[2])) for run, u in zip(calendar, values, strict=False)]
            answers.append((cost @ values + stop, [(*run[:2], u) for run, u in zip(calendar, rates, strict=True)]))
    return min(answers, key=lambda answer: answer[0])


def _every_set_of_deliveries(network):
    sellers = np.flatnonzero(~network.outsourcer)
    splits = []
    for buyer, day in np.argwhere(network.outsourcer[:, None] & (network.demand >= 1)):
        most = int(network.demand[buyer, day])
        shares = (share for share in product(range(most + 1), repeat=len(sellers)) if sum(share) <= most)
        splits.append([[(s, buyer, day, units) for s, units in zip(sellers, share, strict=True)] for share in shares])
    return ([row for split in choice for row in split] for choice in product(*splits))
