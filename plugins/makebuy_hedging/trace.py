"""A stretch of simulated stock, for charts."""

from itertools import islice

from makebuy import Table
from makebuy_hedging.policy import Policy
from makebuy_hedging.runs import Run
from makebuy_hedging.simulation import Simulator
from makebuy_hedging.twin import Twin

FAILURES = 7
WAITS = 15
"""The stretch has room for that many failures, and for this many repairs and deliveries end to end."""
STEPS = 1000


def stock_trace(simulator: Simulator, policy: Policy, run: Run) -> Table:
    """The corners of both stocks' paths at the start of the first replication."""
    problem = simulator.problem
    days = min(run.days, max(FAILURES / problem.failures_a_day, WAITS * problem.longest_wait))
    corners: list[tuple[float, float, float, int]] = []
    for step in islice(Twin(simulator, policy, run.key, 0).steps(days), STEPS):
        if not corners or corners[-1][1:] != (*step.before, step.broken):
            corners.append((step.day, *step.before, step.broken))
        if step.days > 0:
            corners.append((step.day + step.days, *step.after, step.broken))
    names = ("day", "brand_stock", "generic_stock", "facilities_down")
    return Table(dict(zip(names, zip(*corners, strict=True), strict=True)))
