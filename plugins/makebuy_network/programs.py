"""The mixed-integer program that `makebuy export` writes, and the limit on its size."""

from __future__ import annotations

from typing import TYPE_CHECKING

from makebuy import InputError
from makebuy_network.problem import NetworkProblem

if TYPE_CHECKING:
    from makebuy.mip import Program

MOST_ENTRIES = 30_000_000
"""The limit on firms × days³ / 6: the days covered by all runs of the lowest level, which nothing prunes."""


def check_size(problem: NetworkProblem, purpose: str) -> None:
    """Refuse a network whose program over all runs would not fit in memory."""
    network = problem.network
    if network.size * network.horizon**3 / 6 > MOST_ENTRIES:
        size = f"{network.size:,} firms over {network.horizon:,} days"
        raise InputError(f"{size} have too many possible runs for {purpose}")


def _arc_flow(problem: NetworkProblem) -> Program:
    from makebuy_network.solvers.formulation.arcs import every_arc, union
    from makebuy_network.solvers.formulation.exact import formulate
    from makebuy_network.solvers.solutions.data import SolverData

    check_size(problem, "one program")
    data = SolverData(problem)
    arcs = union(every_arc(data, firm) for firm in range(problem.network.size))
    return formulate(data, arcs, exact_quotes=True).flows.program


PROGRAMS = {"arc-flow": _arc_flow}
