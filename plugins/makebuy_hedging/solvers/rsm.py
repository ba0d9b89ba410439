"""The paper's method (sections 3, 6.2 and 7): designed experiments, analysis of variance and response surfaces."""

from dataclasses import dataclass

from makebuy import Context, Solver, option
from makebuy_hedging.problem import HedgingProblem

DESIGNS = 4
"""Each design halves the region, and after four its ranges are a few percent of the thresholds."""


@dataclass(frozen=True)
class ResponseSurfaces(Solver[HedgingProblem]):
    """The paper's method: factorial designs, ANOVA, quadratic surfaces, their constrained optimum, confirming runs."""

    name = "rsm"
    models = ("hedging",)
    iterations: int | None = option(
        None,
        f"Three-level designs for each policy, each around the last optimum; if not given, {DESIGNS} as time allows.",
        minimum=1,
    )
    replications: int = option(5, "Replications of each point of a three-level design.", minimum=2, maximum=1000)
    levels: str | None = option(
        None,
        "The low and high levels of factors, such as 'Z1=2000:18000 Z2=17000:30000'. There is then one design, "
        "unless iterations asks for more.",
    )

    def solve(self, problem: HedgingProblem, context: Context) -> None:
        """Optimise each kind of policy by response surface methodology, and offer the cheapest."""
        from makebuy_hedging.solvers.response_surfaces.experiments import run_experiments
        from makebuy_hedging.solvers.response_surfaces.levels import read_levels

        levels = read_levels(self.levels or "", problem)
        designs = self.iterations or (1 if levels else DESIGNS)
        run_experiments(problem, context, designs, self.replications, levels=levels, timed=self.iterations is None)
