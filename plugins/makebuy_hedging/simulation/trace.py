"""A sample path of both stocks, for charts."""

from itertools import islice
from typing import NamedTuple

from makebuy import Table
from makebuy_hedging.plant.policy import Policy
from makebuy_hedging.simulation.plain import PlainSimulator
from makebuy_hedging.simulation.runs import Run
from makebuy_hedging.simulation.simulator import Simulator

FAILURES = 7
"""The path is long enough for about this many failures, which one chart can still tell apart."""
WAITS = 15
"""It is also long enough for this many repairs and deliveries, end to end."""
MOST_STEPS = 1000
"""It ends early at this many steps, since it is stored with every result."""


class Corner(NamedTuple):
    """A point of the path, which is straight between its corners."""

    day: float
    brand_stock: float
    generic_stock: float
    facilities_down: int


def stock_trace(simulator: Simulator, policy: Policy, run: Run) -> Table:
    """Return the corners of both stocks' paths at the start of the first replication."""
    plant = simulator.plant
    days = min(run.days, max(FAILURES / plant.failures_a_day, WAITS * plant.longest_wait))
    steps = PlainSimulator(simulator, policy, run.key, replication=0).steps(days)
    corners: list[Corner] = []
    for step in islice(steps, MOST_STEPS):
        start = Corner(step.day, *step.before, step.facilities_down)
        continues = bool(corners) and corners[-1]._replace(day=start.day) == start
        if not continues:
            corners.append(start)
        if step.days > 0:
            corners.append(Corner(step.day + step.days, *step.after, step.facilities_down))
    return Table({name: [getattr(corner, name) for corner in corners] for name in Corner._fields})
