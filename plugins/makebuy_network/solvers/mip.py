"""The whole model as one MIP."""

from dataclasses import dataclass

import numpy as np

from makebuy import Context, Solver, option
from makebuy_network.problem import NetworkProblem
from makebuy_network.programs import check_size


@dataclass(frozen=True)
class Mip(Solver[NetworkProblem]):
    """python-mip on runs as arcs: exact, derived quotes included, but only for a few firms and weeks."""

    name = "mip"
    models = ("network",)
    supported_features = "all"
    backend: str = option("highs", "The MIP solver.", choices=("cbc", "highs"))
    nodes: int | None = option(None, "The most branch-and-bound nodes.", minimum=1)

    def solve(self, problem: NetworkProblem, context: Context) -> None:
        """Solve the arc-flow MIP over all runs, unless there are too many."""
        from makebuy_network.solvers.formulation.arcs import every_arc, union
        from makebuy_network.solvers.formulation.exact import MIP_TOLERANCE, solve_over
        from makebuy_network.solvers.primal.repair import repaired
        from makebuy_network.solvers.solutions.data import SolverData

        network = problem.network
        check_size(problem, "solver 'mip'; use 'column-generation'")
        context.offer(network.as_plan(problem.reference.runs))
        data = SolverData(problem, context.threads, context.stop_flag)
        arcs = union(every_arc(data, firm) for firm in range(network.size))
        no_values = np.zeros_like(network.demand)
        for result in solve_over(data, arcs, context, backend=self.backend, threads=context.threads, nodes=self.nodes):
            if result.solution is not None:
                context.offer(repaired(result.solution, no_values, data.reference_schedule).plan())
            if result.bound is not None:
                context.bound(result.bound, tolerance=MIP_TOLERANCE)
