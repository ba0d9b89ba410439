"""The whole model as one MIP."""

from dataclasses import dataclass

import numpy as np

from makebuy import Context, InputError, Solver, option
from makebuy_network.problem import NetworkProblem

MOST_ENTRIES = 30_000_000
"""The limit on firms × days³ / 6: the days covered by all runs of the lowest level, which nothing prunes."""


@dataclass(frozen=True)
class Mip(Solver[NetworkProblem]):
    """python-mip on runs as arcs: exact, derived quotes included, but only for a few firms and weeks."""

    name = "mip"
    models = ("network",)
    backend: str = option("highs", "The MIP solver.", choices=("cbc", "highs"))
    nodes: int | None = option(None, "The most branch-and-bound nodes.", minimum=1)

    def solve(self, problem: NetworkProblem, context: Context) -> None:
        from makebuy_network.solvers.arcs import every_arc, joined
        from makebuy_network.solvers.exact import MIP_TOLERANCE, solve_over
        from makebuy_network.solvers.repair import made_valid
        from makebuy_network.solvers.workspace import Workspace

        network = problem.network
        if network.size * network.horizon**3 / 6 > MOST_ENTRIES:
            size = f"{network.size:,} firms over {network.horizon:,} days"
            raise InputError(f"{size} have too many possible runs for solver 'mip'; use 'column-generation'")
        context.offer(network.as_plan(problem.reference.runs))
        space = Workspace(problem, context.threads, context.stop_flag)
        arcs = joined(every_arc(space, firm) for firm in range(network.size))
        for draft, bound, _ in solve_over(space, arcs, context, backend=self.backend, nodes=self.nodes):
            if draft is not None:
                context.offer(made_valid(draft, np.zeros_like(network.demand), space.reference_schedule).plan())
            if bound is not None:
                context.bound(bound, tolerance=MIP_TOLERANCE)
