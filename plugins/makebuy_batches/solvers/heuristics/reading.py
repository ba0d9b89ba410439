"""The two steps of the paper's knapsack heuristics that can be read in more than one way."""

from dataclasses import dataclass

from makebuy import option


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The options that the solvers built on the paper's knapsacks share."""

    release: str = option(
        "longest",
        "When the knapsacks free a supplier: after the longest production time, or when its actual batch ends.",
        choices=("longest", "actual"),
    )
    weighted: bool = option(False, "Value a supplier in the knapsacks at its profitability times its capacity.")
