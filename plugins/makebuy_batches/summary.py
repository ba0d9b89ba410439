"""What a plan means, for the planner."""

from makebuy import Result, Section, Summary, format_names, format_number
from makebuy_batches.problem import BatchesProblem


def summarise(problem: BatchesProblem, result: Result) -> Summary:
    suppliers = result.details["by_supplier"]
    unused = suppliers["supplier"][suppliers["batches"] == 0].tolist()
    text = "Fill is how full its batches are; utilisation is the share of all periods in which it is busy."
    if unused:
        text = f"Never used: {format_names(unused, 40)}. {text}"
    return Summary(
        _headline(result, len(suppliers)),
        [
            Section("by_product", "Made and bought", result.details["by_product"], percent=("share_bought",)),
            Section("by_supplier", "Suppliers", suppliers, text=text, percent=("fill", "utilisation")),
        ],
    )


def _headline(result: Result, suppliers: int) -> str:
    batches, used = int(result.metrics["batches"]), int(result.metrics["suppliers_used"])
    made, bought = result.metrics["made"], result.metrics["bought"]
    if not batches:
        return f"Start no batches, and buy all {format_number(bought)} units." if bought else "There is no demand."
    making = (
        f"Make {format_number(made)} units in {batches:,} batch{'es' * (batches > 1)} "
        f"at {used:,} of {suppliers:,} supplier{'s' * (suppliers > 1)}"
    )
    if not bought:
        return f"{making}, and buy nothing."
    return f"{making}, and buy {format_number(bought)} ({result.metrics['share_bought']:.1%} of the demand)."
