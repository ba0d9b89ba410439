"""The best plan of a solve, kept in the kernels' terms and offered when there is time."""

from __future__ import annotations

import math

from makebuy import Context, OfferThrottle
from makebuy_ext.shop.schedule import Schedule
from makebuy_shop.schedules.cost_unit import cost_unit, rounded_up
from makebuy_shop.schedules.dispatching import dispatch_by_due_date
from makebuy_shop.schedules.packing import PackedShop
from makebuy_shop.schedules.previous import PreviousPlan
from makebuy_shop.schedules.solutions import Solution, plan_of
from makebuy_shop.schedules.violations import describe_violations


class Incumbent:
    """Begins with the better of ``dispatch``'s plan and the user's.

    Attributes:
        packed: The shop.
        solution: The cheapest valid plan or, while there is none, the nearest attempt.
        cost: Its cost; infinite if it is not valid.
        previous: The user's starting plan; None without one.
        repaired: That plan with the jobs that it lacks, valid or not.
        cost_unit: The amount of which every cost is a multiple, or 0.
    """

    def __init__(self, packed: PackedShop, context: Context) -> None:
        self.packed = packed
        self.cost_unit = cost_unit(packed)
        self.cost = math.inf
        self._context = context
        self._throttle = OfferThrottle()
        self._offered_cost = math.inf
        self._bound = 0.0
        self.previous: PreviousPlan | None = None
        self.repaired: Solution | None = None
        dispatched = dispatch_by_due_date(packed)
        self.solution = Solution(*dispatched.solution())
        if len(packed.jobs) and (start := context.start or context.outdated_start):
            self.previous = PreviousPlan(packed, start)
            repaired = self.previous.repaired()
            self.repaired = Solution(*repaired.solution())
            self.consider(repaired)
        self.consider(dispatched)
        self.offer()

    @property
    def offer_seconds(self) -> float:
        """How long the last offer took."""
        return self._throttle.seconds

    def consider(self, schedule: Schedule) -> None:
        """Keep a schedule's plan if it is valid and the cheapest so far."""
        if schedule.valid:
            self.keep(Solution(*schedule.solution()), schedule.cost)

    def keep(self, solution: Solution, cost: float) -> None:
        """Keep a valid plan if it is the cheapest so far."""
        if cost < self.cost:
            self.solution, self.cost = solution, cost

    def bound(self, value: float, tolerance: float = 1e-9) -> None:
        """Hand in a lower bound, rounded up to the next cost that a plan can have."""
        self._bound = max(self._bound, rounded_up(value, self.cost_unit))
        self._context.bound(self._bound, tolerance=tolerance)

    def offer(self) -> None:
        """Have the plan evaluated, unless it has been. It first goes back to the user's wherever that costs nothing."""
        if self.cost < self._offered_cost:
            with self._throttle.offering():
                self._context.offer(plan_of(self.packed, self._calmed_solution()))
            self._offered_cost = self.cost

    def offer_if_due(self) -> None:
        """Offer the plan if offers have taken little time, or if it is near enough to the bound to end the solve."""
        if self._throttle.ready() or self.cost * (1 - self._context.gap - 1e-9) <= self._bound:
            self.offer()

    def conclude(self) -> None:
        """Offer the last plan, or say what stood in the way of one."""
        self.offer()
        if self.cost == math.inf:
            self._context.note(describe_violations(self.packed, self.solution))

    def _calmed_solution(self) -> Solution:
        if self.previous is None:
            return self.solution
        return Solution(*self.previous.calmed(self.solution, self._context.seed).solution())
