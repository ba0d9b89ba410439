"""What a planner does by hand."""

from dataclasses import dataclass

from makebuy import Context, Solver
from makebuy_shop.problem import ShopProblem


@dataclass(frozen=True)
class Dispatch(Solver[ShopProblem]):
    """Earliest due date first, each step in its earliest gap; a late job is bought where that pays."""

    name = "dispatch"
    models = ("shop",)

    def solve(self, problem: ShopProblem, context: Context) -> None:
        """Offer the rule's one plan, or say which jobs it leaves late."""
        from makebuy_shop.schedules.dispatching import dispatch_by_due_date
        from makebuy_shop.schedules.packing import PackedShop
        from makebuy_shop.schedules.solutions import Solution, plan_of
        from makebuy_shop.schedules.violations import describe_violations

        packed = PackedShop(problem.shop)
        schedule = dispatch_by_due_date(packed)
        solution = Solution(*schedule.solution())
        if schedule.valid:
            context.offer(plan_of(packed, solution))
        else:
            context.note(describe_violations(packed, solution))
