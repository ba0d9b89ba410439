"""Reads anyone's plan into arrays, saying what is wrong with its rows."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from makebuy import Table, format_number
from makebuy.numerics import TOLERANCE, Indices
from makebuy_network.firms.network import Network, positions
from makebuy_network.firms.plans import Deliveries, Runs

UNIT_TOLERANCE = 1e-6
"""A quantity may be off by this many units, as a spreadsheet or an LP solver may leave it."""


def read_runs(network: Network, table: Table) -> tuple[Runs, list[str]]:
    """Return the runs that can be costed, and the rules that any of them break."""
    firm = positions(network.names, table["firm"])
    start, end, rate = table["start"], table["end"], table["rate"]
    whole = (start == np.rint(start)) & (end == np.rint(end))
    too_fast = (firm >= 0) & (rate > network.max_rate[firm] * (1 + TOLERANCE))
    unusable = {
        "names an unknown firm": firm < 0,
        "must start and end on whole days": ~whole,
        "must end after it starts": end <= start,
        f"lies outside days 0 to {network.horizon}": (start < 0) | (end > network.horizon),
        "has a negative rate": rate < 0,
    }

    def named(row: np.intp) -> str:
        return f"The run of {table['firm'][row]} from {start[row]:g} to {end[row]:g}"

    broken = [f"{named(row)} {rule}." for rule, rows in unusable.items() for row in np.flatnonzero(rows)]
    broken += [
        f"{named(row)} has rate {rate[row]:.10g}, above the max rate {network.max_rate[firm[row]]:.10g}."
        for row in np.flatnonzero(too_fast)
    ]
    usable = ~np.any(list(unusable.values()), axis=0)
    runs = Runs(firm[usable], start[usable].astype(np.intp), end[usable].astype(np.intp), rate[usable])
    return runs, [*broken, *_tiling_faults(network, runs)]


def read_deliveries(network: Network, table: Table) -> tuple[Deliveries, list[str]]:
    """Return the deliveries that can be costed, and the rules that any of them break."""
    seller = positions(network.names, table["subcontractor"])
    buyer = positions(network.names, table["outsourcer"])
    day, quantity = table["day"], table["quantity"]
    unusable = {
        "does not come from a known subcontractor": (seller < 0) | network.outsourcer[seller],
        "does not go to a known outsourcer": (buyer < 0) | ~network.outsourcer[buyer],
        f"must fall on a whole day from 1 to {network.horizon}": (day != np.rint(day).clip(1, network.horizon)),
        "has a negative quantity": quantity < 0,
    }
    usable = ~np.any(list(unusable.values()), axis=0)
    on_due_day = network.due[buyer, np.where(usable, day, 0).astype(np.intp)]
    improper = {
        "is not in whole units": np.abs(quantity - np.rint(quantity)) > UNIT_TOLERANCE,
        "is not on a due day of the outsourcer": usable & (quantity > 0) & ~on_due_day,
    }
    broken = [
        f"The delivery from {table['subcontractor'][row]} to {table['outsourcer'][row]} on day {day[row]:g} {rule}."
        for rule, rows in (unusable | improper).items()
        for row in np.flatnonzero(rows)
    ]

    deliveries = Deliveries(seller[usable], buyer[usable], day[usable].astype(np.intp), quantity[usable])
    received = np.zeros_like(network.demand)
    np.add.at(received, (deliveries.buyer, deliveries.day), deliveries.quantity)
    broken += [
        f"{network.names[firm]} receives {format_number(received[firm, when])} units on day {when}, "
        f"more than that day's order of {format_number(network.demand[firm, when])}."
        for firm, when in np.argwhere(network.due & (received > network.demand + UNIT_TOLERANCE))
    ]
    return deliveries, broken


def _tiling_faults(network: Network, runs: Runs) -> Iterator[str]:
    change = np.zeros((network.size, network.horizon + 1), np.intp)
    np.add.at(change, (runs.firm, runs.start), 1)
    np.add.at(change, (runs.firm, runs.end), -1)
    running = change.cumsum(axis=1)[:, :-1]
    for firm in np.flatnonzero((running != 1).any(axis=1)):
        idle = np.flatnonzero(running[firm] == 0)
        doubled = np.flatnonzero(running[firm] > 1)
        if len(idle):
            yield f"{network.names[firm]} has no run on {_days(idle + 1)}; an idle machine needs a run at rate 0."
        if len(doubled):
            yield f"The runs of {network.names[firm]} overlap on {_days(doubled + 1)}."


def _days(days: Indices) -> str:
    return f"day {days[0]}" if len(days) == 1 else f"{len(days)} days, the first being day {days[0]}"
