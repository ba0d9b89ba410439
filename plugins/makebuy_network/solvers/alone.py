"""Every firm optimised by itself."""

from dataclasses import dataclass

from makebuy import Context, Solver
from makebuy_network.problem import NetworkProblem


@dataclass(frozen=True)
class Alone(Solver[NetworkProblem]):
    """No trade, and each firm's own best rates and stops: what better planning earns without cooperation."""

    name = "alone"
    models = ("network",)
    supported_features = "all"

    def solve(self, problem: NetworkProblem, context: Context) -> None:
        """Offer the reference plan, and then each firm's best runs without trade."""
        from makebuy_network.solvers.lagrangian.pricing import Pricer
        from makebuy_network.solvers.primal.heuristics import without_trade
        from makebuy_network.solvers.solutions.data import SolverData

        context.offer(problem.network.as_plan(problem.reference.runs))
        data = SolverData(problem, context.threads, context.stop_flag)
        context.offer(without_trade(Pricer(data)).plan())
