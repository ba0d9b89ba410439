"""What a planner does by hand."""

from dataclasses import dataclass

from makebuy import Context, Solver
from makebuy_shop.problem import ShopProblem


@dataclass(frozen=True)
class Dispatch(Solver[ShopProblem]):
    """Earliest due date first, each step in its earliest gap; a late job is bought where that pays."""

    name = "dispatch"
    models = ("shop",)
    repairs_start = True

    def solve(self, problem: ShopProblem, context: Context) -> None:
        """Offer the rule's one plan, or say which jobs it leaves late."""
        from makebuy_shop.schedules.incumbent import Incumbent
        from makebuy_shop.schedules.packing import PackedShop

        Incumbent(PackedShop(problem.shop), context).conclude()
