"""The paper's repeated-perturbation algorithm."""

from dataclasses import dataclass

from makebuy import Context, Solver, option
from makebuy_batches.presolve import presolve
from makebuy_batches.problem import BatchesProblem
from makebuy_batches.solvers.heuristics.knapsacks import PAPER_PATIENCE
from makebuy_batches.solvers.heuristics.multistart import PAPER_STARTS, perturbed_multistart
from makebuy_batches.solvers.heuristics.reading import Reading


@dataclass(frozen=True)
class Perturbation(Reading, Solver[BatchesProblem]):
    """Han, Lee and Kim's best heuristic: iterative, repeated with the suppliers' profitability perturbed at random."""

    name = "perturbation"
    models = ("batches",)
    supported_features = "all"
    iterations: int = option(
        PAPER_STARTS, "Sets of profitability indices, the first unperturbed (the paper's N).", minimum=1
    )
    patience: int = option(PAPER_PATIENCE, "Tries in a row without a gain, for each set (the paper's G).", minimum=0)

    def solve(self, problem: BatchesProblem, context: Context) -> None:
        """Offer each plan that is better than those before it."""
        horizon = presolve(problem, context)
        if horizon is not None:
            perturbed_multistart(horizon, context, self.iterations, self.patience, reading=self)
