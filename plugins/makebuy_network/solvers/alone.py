"""Every firm optimised by itself."""

from dataclasses import dataclass

from makebuy import Context, Solver
from makebuy_network.problem import NetworkProblem


@dataclass(frozen=True)
class Alone(Solver[NetworkProblem]):
    """No trade, and each firm's own best rates and stops: what better planning earns without cooperation."""

    name = "alone"
    models = ("network",)

    def solve(self, problem: NetworkProblem, context: Context) -> None:
        from makebuy_network.solvers.pricing import Pricer
        from makebuy_network.solvers.proposals import without_trade
        from makebuy_network.solvers.workspace import Workspace

        context.offer(problem.network.as_plan(problem.reference.runs))
        draft = without_trade(Pricer(Workspace(problem, context.threads, context.stop_flag)))
        context.offer(draft.plan())
