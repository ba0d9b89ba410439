"""The paper's separate problem."""

from dataclasses import dataclass

from makebuy import Context, Solver
from makebuy_network.problem import NetworkProblem


@dataclass(frozen=True)
class Separate(Solver[NetworkProblem]):
    """The reference plan: no trade, and each firm runs just fast enough for its next order."""

    name = "separate"
    models = ("network",)
    supported_features = "all"

    def solve(self, problem: NetworkProblem, context: Context) -> None:
        """Offer the reference plan."""
        context.offer(problem.network.as_plan(problem.reference.runs))
