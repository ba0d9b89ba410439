"""The default solver: search the subcontracting decisions, and read the thresholds off the shortfalls' quantiles."""

from dataclasses import dataclass

from makebuy import Context, Solver, option
from makebuy_hedging.problem import HedgingProblem


@dataclass(frozen=True)
class Quantile(Solver[HedgingProblem]):
    """Searches only the subcontracting; the best thresholds for each candidate are quantiles of its shortfalls."""

    name = "quantile"
    models = ("hedging",)
    iterations: int | None = option(
        None, "Rounds of search for each policy. If given, the clock does not cut a search short.", minimum=0
    )

    def solve(self, problem: HedgingProblem, context: Context) -> None:
        """Optimise each kind of policy by compass search on a fixed sample, and offer the cheapest."""
        from makebuy_hedging.solvers.compass_search.policies import SampleAverageOptimiser

        SampleAverageOptimiser(problem, context, self.iterations).run()
