"""A small file in each format, written from numbers of our own, and its optimum by the published definition.

The optima are found by enumeration here, without any of makebuy's models.
"""

import math
from functools import cache
from itertools import combinations, permutations, product
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog


class Sample(NamedTuple):
    file_name: str
    text: str
    optimum: float
    """As the literature would publish it."""
    total_profit: float | None = None


def lines(*rows, separator=" "):
    return "".join((row if isinstance(row, str) else separator.join(map(str, row))) + "\n" for row in rows)


def subsets(items):
    return (chosen for size in range(len(items) + 1) for chosen in combinations(items, size))


def sequences(count):
    """Every order of every subset."""
    return (order for chosen in subsets(range(count)) for order in permutations(chosen))


ITEMS = [(11, 5), (41, 4), (29, 6), (52, 3), (17, 2), (23, 7)]


def best_profit(items, capacity):
    return max(sum(p for p, _ in chosen) for chosen in subsets(items) if sum(w for _, w in chosen) <= capacity)


def pisinger():
    return Sample("knap", lines((len(ITEMS), 13), *ITEMS), best_profit(ITEMS, 13), sum(p for p, _ in ITEMS))


def pisinger_block(name, capacity):
    header = (name, f"n {len(ITEMS)}", f"c {capacity}", f"z {best_profit(ITEMS, capacity)}", "time 0.00")
    rows = ((number, *item, 0) for number, item in enumerate(ITEMS, 1))
    return lines(*header, *rows, "-----", "", separator=",")


TIMES, WEIGHTS, DUE = (6, 3, 8, 4, 5), (2, 7, 5, 3, 4), (7, 5, 12, 9, 14)


def _single_machine(penalty):
    def cost(order):
        finishes = np.cumsum([TIMES[job] for job in order])
        return sum(WEIGHTS[job] * penalty(finish - DUE[job]) for job, finish in zip(order, finishes, strict=True))

    return Sample("wt5.txt", lines(TIMES + WEIGHTS[:2], WEIGHTS[2:] + DUE), min(map(cost, permutations(range(5)))))


def orlib_wt():
    return _single_machine(lambda lateness: lateness > 0)


def orlib_wt_tardiness():
    return _single_machine(lambda lateness: max(lateness, 0))


def orlib_cap(fixed=(50.0, 90.0, 70.0)):
    capacity, demand = (9, 14, 8), np.array([4, 6, 3, 5])
    whole_costs = np.array([[12.5, 30, 22], [42, 15.25, 33], [9, 21, 6], [35, 25, 10.5]])

    def cost(is_open):
        loads = np.kron(demand, np.eye(3))
        served = np.kron(np.eye(4), np.ones(3))
        shares = linprog(whole_costs.ravel(), loads, np.multiply(capacity, is_open), served, np.ones(4))
        return shares.fun + np.dot(fixed, is_open) if shares.success else math.inf

    customers = (row for need, costs in zip(demand, whole_costs, strict=True) for row in ([need], costs[:2], costs[2:]))
    text = lines((3, 4), *zip(capacity, fixed, strict=True), *customers)
    return Sample("cap.txt", text, min(map(cost, product((0, 1), repeat=3))))


def _finishes(routes):
    """Each job's finish in every schedule that starts the steps in some order, each as early as it can."""

    def extend(done, job_free, machine_free):
        open_jobs = [job for job, route in enumerate(routes) if done[job] < len(route)]
        if not open_jobs:
            yield list(job_free.values())
        for job in open_jobs:
            for machine, time in routes[job][done[job]]:
                finish = max(job_free[job], machine_free.get(machine, 0)) + time
                yield from extend(
                    done | {job: done[job] + 1}, job_free | {job: finish}, machine_free | {machine: finish}
                )

    zeros = dict.fromkeys(range(len(routes)), 0)
    return extend(zeros, zeros, {})


JOB_SHOP = [[(0, 7), (1, 3)], [(1, 4), (0, 6)], [(0, 2), (1, 9)], [(1, 5), (0, 5)], [(0, 8), (1, 1)]]
JOB_SHOP_TEXT = lines((5, 2), *(np.ravel(route) for route in JOB_SHOP))


def jobshop():
    # Each is due at 1.3 times its work, rounded down.
    due, weights = (13, 13, 14, 13, 11), (4, 2, 2, 2, 1)
    finishes = np.array(list(_finishes([[[step] for step in route] for route in JOB_SHOP])))
    return Sample("shop.txt", JOB_SHOP_TEXT, ((finishes - due).clip(min=0) @ weights).min())


def jobshop_makespan():
    routes = [[(0, 7), (1, 3), (2, 4)], [(1, 4), (0, 6), (2, 5)], [(2, 2), (1, 9), (0, 3)]]
    text = lines("# a comment", (3, 3), *(np.ravel(route) for route in routes))
    return Sample("shop.txt", text, min(map(max, _finishes([[[step] for step in route] for route in routes]))))


def fjsp():
    routes = [
        [[(1, 4), (2, 6)], [(3, 5)]],
        [[(1, 3)], [(2, 7), (3, 2), (1, 4)]],
        [[(3, 6), (1, 2)], [(1, 5), (2, 8)]],
    ]
    rows = ([len(route), *(n for step in route for n in (len(step), *np.ravel(step)))] for route in routes)
    return Sample("flexible.fjs", lines((3, 3, 1.83), *rows, separator="\t"), min(map(max, _finishes(routes))))


SETUPS = np.array([[2, 5, 1, 3], [0, 4, 2, 6], [1, 0, 5, 2], [6, 1, 0, 3], [2, 7, 4, 0]])
"""Row 0 is from the start, and row i + 1 from job i."""


def oas():
    release, times, due, deadline = (0, 6, 3, 12), (5, 4, 7, 3), (8, 15, 14, 20), (11, 19, 18, 23)
    revenue, weight = (9, 14, 12, 6), (3, 3.5, 3, 2)

    def earned(order):
        now, before, total = 0, -1, 0
        for job in order:
            now = max(now, release[job]) + SETUPS[before + 1, job] + times[job]
            if now > deadline[job]:
                return 0
            total += revenue[job] - weight[job] * max(0, now - due[job])
            before = job
        return total

    rows = (release, times, due, deadline, revenue, weight, *SETUPS, [0] * 4)
    text = lines(*((0, *row, 0) for row in rows), separator=",").replace("\n", "\r\n")
    return Sample("orders.txt", text, max(map(earned, sequences(4))), sum(revenue))


def wtsds():
    def cost(order):
        now, before, total = 0, -1, 0
        for job in order:
            now += SETUPS[before + 1, job] + TIMES[job]
            total += WEIGHTS[job] * max(0, now - DUE[job])
            before = job
        return total

    text = lines(
        *("Problem Instance: 1", "Problem Size: 4", "Begin Generator Parameters", "Tau: 0.3"),
        *("End Generator Parameters", "Begin Problem Specification"),
        *("Process Times:", *zip(TIMES[:4]), "Weights:", *zip(WEIGHTS[:4]), "Duedates:", *zip(DUE[:4])),
        "Setup Times:",
        *((i, j, SETUPS[i + 1, j]) for i in range(-1, 4) for j in range(4) if i != j),
        "End Problem Specification",
        separator="\t",
    )
    return Sample("wt_sds.instance", text, min(map(cost, permutations(range(4)))))


def masclib():
    family, making, unperformed = (0, 1, 0, 2), (5, 3, 8, 2), (40, 55, 19, 30)
    release, end_max = (0, 9, 2, 4), (30, 16, 30, 21)
    setup_time, setup_cost, initial = SETUPS[1:4, :3], 2 * SETUPS[1:4, :3].T, 1

    def cost(order):
        now, state, total = 0, initial, sum(price for job, price in enumerate(unperformed) if job not in order)
        for job in order:
            # The machine may be set up before the job is released.
            now = max(now + setup_time[state, family[job]], release[job]) + TIMES[job]
            if now > end_max[job]:
                return math.inf
            total += making[job] + setup_cost[state, family[job]] + WEIGHTS[job] * max(0, now - DUE[job] - 6)
            state = family[job]
        return total

    text = lines(
        *("ILOG_CSV_FORMAT,1.0", "", "ILOG_DATA_SCHEMA,MASC,1.0", "MODEL|NAMES,NAME,START_MIN", "MODEL,ours,0"),
        "RESOURCE|NAMES,RESOURCE_ID,SETUP_MATRIX_ID,INITIAL_SETUP_STATE,CAPACITY,START_MIN",
        "RESOURCE|TYPES,int,int,int,int,int",
        f"RESOURCE,0,0,{initial},1,0",
        "SETUP_MATRIX|NAMES,SETUP_MATRIX_ID,FROM_STATE,TO_STATE,SETUP_TIME,SETUP_COST",
        *(("SETUP_MATRIX", 0, i, j, setup_time[i, j], setup_cost[i, j]) for i in range(3) for j in range(3)),
        "ACTIVITY|NAMES,ACTIVITY_ID,SETUP_STATE,PERFORMED_STATUS",
        *(("ACTIVITY", job, family[job], "PerformedOrUnperformed") for job in range(4)),
        "DUE_DATE|NAMES,ACTIVITY_ID,DUE_TIME,TYPE,EARLINESS_VARIABLE_COST,TARDINESS_VARIABLE_COST",
        *(("DUE_DATE", job, DUE[job] + 6, "End", 1, WEIGHTS[job]) for job in range(4)),
        "MODE|NAMES,ACTIVITY_ID,MODE_COST,PROCESSING_TIME,START_MIN,END_MAX,UNPERFORMED_COST",
        *(("MODE", job, making[job], TIMES[job], release[job], end_max[job], unperformed[job]) for job in range(4)),
        separator=",",
    )
    return Sample("STC.csv", text, min(map(cost, sequences(4))))


WRITERS = (pisinger, orlib_wt, orlib_wt_tardiness, orlib_cap, jobshop, jobshop_makespan, fjsp, oas, masclib, wtsds)
SAMPLES = {write.__name__.replace("_", "-"): cache(write) for write in WRITERS}
