"""The Lagrangian relaxation of the rule against overlaps, which leaves one subproblem for each period.

A multiplier w[t, i] >= 0 prices supplier i's period t, and a batch pays a *penalty*: the sum of w over the periods that
it occupies. Each period then chooses its cheapest *configuration*, or set of whole batches, and a lower bound is

    B(w) = sum over periods of the least (cost + penalties) of any configuration - sum of w.

The subproblems are integer programs, so this bound can pass the pattern LP's. At the multipliers that the demand
relaxation implies, it is already as good as that relaxation's.

Solving the subproblems is costly, so B is maximised by column generation with the boxstep method (Marsten, Hogan and
Blankenship 1975). The restricted master is B over the configurations met so far. The volume algorithm maximises it
within a box around the best multipliers, and only then are the subproblems solved, for a valid bound and more columns.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from makebuy.numerics import Floats, Indices
from makebuy_batches.horizon import Calendar, Horizon
from makebuy_batches.solvers.lagrangian.benders import BendersCuts
from makebuy_batches.solvers.lagrangian.configuration_pool import ConfigurationPool
from makebuy_batches.solvers.lagrangian.volume import VolumeAlgorithm
from makebuy_ext.batches.period_subproblem import CUT_COUNT, PeriodSubproblems
from makebuy_threads import in_slices

# The cuts and the flows may take this much memory. A larger instance would be too slow for this relaxation anyway.
MAX_BYTES = 200 * 2**20

# The shares below are empirical. They are of the gap between the best plan and the demand relaxation's bound.

# Per period: how near the cheapest a configuration must be to join the pool, and half the first box's side.
POOL_SLACK = 0.02
FIRST_BOX = 0.03
# As with a trust region, the box grows after a step that made this much of its predicted gain, and shrinks after one
# that made none.
GOOD_PREDICTION = 0.6
BOX_GROWTH = 1.5
BOX_SHRINKAGE = 0.8
# Of the whole gap: what the master's first step aims at, and a predicted gain too small to solve the subproblems for.
FIRST_TARGET = 0.01
MIN_PREDICTED_GAIN = 5e-4
# The volume algorithm on the master. It need not converge, since the next solve goes on from its direction.
MASTER_STEPS = 100
MASTER_SMOOTHING = 0.05
MASTER_PATIENCE = 6

# The factor by which a subproblem's trial limit moves away from its lower bound. The effort grows steeply with it.
DEEPENING = 1.2
# A period may take this many times its even share of the budget. If over one in ten need more, the step is given up.
PERIOD_OVERDRAFT = 2
PERIODS_PER_FAILURE = 10
# What Python adds to the kernels' effort. A step is not begun on a budget of less than a few times that.
EFFORT_PER_MASTER_STEP = 15_000
EFFORT_PER_PERIOD = 50_000
MIN_BUDGET_PER_PERIOD = 4 * EFFORT_PER_PERIOD


class SubproblemResult(NamedTuple):
    """What one period's branch and bound gave.

    Attributes:
        solved: Whether it ended within its budget.
        bound: No configuration costs less with its penalties, solved or not.
        configurations: Some of the cheapest, for the pool.
        costs: Their costs without penalties.
    """

    solved: bool
    bound: float
    configurations: NDArray[np.intc]
    costs: Floats


class StepResult(NamedTuple):
    """Whether a step's budget was enough, and the effort that all workers together made."""

    finished: bool
    effort: int


class ReducedCosts(NamedTuple):
    """What the exact dynamic programme needs in order to prune with this relaxation.

    Attributes:
        of_choices: By period, supplier and pattern, a batch's Lagrangian cost plus its penalty. An idle period costs
            its multiplier, so that every calendar pays for all periods.
        least_excess: By period, the least that its batches' reduced costs and its duality gap can total.
    """

    of_choices: Floats
    least_excess: Floats


class PeriodRelaxation:
    """The search for the best multipliers, beginning from the demand relaxation's and from a good calendar.

    Attributes:
        bound: The best lower bound so far.
    """

    def __init__(
        self, horizon: Horizon, demand_multipliers: Floats, calendar: Calendar, stop: NDArray[np.uint8], threads: int
    ) -> None:
        self._horizon = horizon
        self._periods = horizon.shape.periods
        self._stop = stop
        self._cuts = BendersCuts(horizon, demand_multipliers, CUT_COUNT)
        self._best_product = _best_products(horizon, demand_multipliers)
        self._pool = ConfigurationPool(horizon, calendar)
        max_batches = self._pool.options.shape[1]
        self._workers = [
            PeriodSubproblems(horizon.instance, self._cuts.coefficient, self._cuts.constant, stop, max_batches)
            for _ in range(threads)
        ]
        self._ever_solved = np.zeros(self._periods, np.bool_)
        self._gap_per_period = 0.0

        # The best multipliers, which are the centre of the box, and what they proved.
        self._centre = _implied_multipliers(horizon, self._cuts.lagrangian_cost)
        self._period_bounds = np.full(self._periods, -np.inf)
        self.bound = -np.inf
        self._box = FIRST_BOX
        # What the master proposes next.
        self._trial = self._centre
        self._predicted_gain = np.inf
        self._direction: Floats | None = None

    @staticmethod
    def fits_in_memory(horizon: Horizon) -> bool:
        """Return whether this relaxation's tables are small enough for the instance."""
        cut_bytes = np.dtype(np.float64).itemsize * CUT_COUNT * horizon.undominated.size
        flow_bytes = horizon.shape.periods * horizon.unit_cost.nbytes
        return cut_bytes + flow_bytes <= MAX_BYTES

    @property
    def converged(self) -> bool:
        """Whether the master predicts next to no gain."""
        return self._predicted_gain < MIN_PREDICTED_GAIN * self._gap_per_period * self._periods

    def step(self, budget: int, gap: float) -> StepResult:
        """Solve the subproblems at the trial multipliers, and then the master for the next ones.

        Args:
            budget: The effort that all workers together may make.
            gap: The best plan's cost less the demand relaxation's bound, which sets the scale of all moves.

        Returns:
            Whether the step was made, and its effort.
        """
        self._gap_per_period = gap / self._periods
        if budget < MIN_BUDGET_PER_PERIOD * self._periods:
            return StepResult(finished=False, effort=0)
        effort_before = self._subproblem_effort()
        results = self._solve_subproblems(budget)
        if results is None:
            # How far the threads got depends on their timing, so a fixed effort is reported.
            return StepResult(finished=False, effort=budget // 2)

        self._ever_solved |= [result.solved for result in results]
        self._move_box(np.array([result.bound for result in results]))
        self._pool.add([result.configurations for result in results], [result.costs for result in results])
        self._solve_master()

        subproblem_effort = self._subproblem_effort() - effort_before + EFFORT_PER_PERIOD * self._periods
        master_effort = MASTER_STEPS * (self._pool.options.size + EFFORT_PER_MASTER_STEP)
        return StepResult(finished=True, effort=subproblem_effort + master_effort)

    def reduced_costs(self) -> ReducedCosts:
        """Return the reduced costs at the best multipliers."""
        of_choices = self._cuts.lagrangian_cost + self._penalties(self._centre)
        of_choices[:, :, 0] = self._centre
        return ReducedCosts(of_choices, least_excess=self._period_bounds - self._cuts.constant[:, 0])

    def _subproblem_effort(self) -> int:
        return sum(worker.effort for worker in self._workers)

    def _penalties(self, multipliers: Floats) -> Floats:
        """Return the penalty of each batch, by period, supplier and pattern."""
        total_before = np.concatenate([np.zeros_like(multipliers[:1]), multipliers.cumsum(axis=0)])
        by_pattern_first = total_before[self._horizon.next_free] - total_before[:-1, None]
        penalties: Floats = by_pattern_first.transpose(0, 2, 1).copy()
        penalties[:, :, 0] = 0
        return penalties

    def _solve_subproblems(self, budget: int) -> list[SubproblemResult] | None:
        """Solve every period at the trial multipliers. Return None if too many of them run out of budget."""
        penalties = self._penalties(self._trial)
        _, upper_bounds = self._pool.cheapest(penalties)
        order = self._branching_order(penalties)
        period_budget = min(budget, PERIOD_OVERDRAFT * budget // self._periods)
        max_failures = self._periods // PERIODS_PER_FAILURE
        # The threads share these three.
        waiting = iter(range(self._periods))
        results: dict[int, SubproblemResult] = {}
        failed: list[int] = []

        def work(share: slice) -> None:
            worker = self._workers[share.start]
            for period in waiting:
                if len(failed) > max_failures:
                    return
                results[period] = self._solve_period(
                    worker, period, penalties[period], order[period], upper_bounds[period], period_budget
                )
                if not results[period].solved:
                    failed.append(period)

        in_slices(work, len(self._workers), len(self._workers))
        if len(failed) > max_failures:
            return None
        return [results[period] for period in range(self._periods)]

    def _branching_order(self, penalties: Floats) -> Indices:
        """Order each period's options by their best product, slowest first, and then by cost.

        The search then settles one product at a time, so that the cuts see a shortage or a surplus early.

        Returns:
            By period, the numbers of the options.
        """
        cost = (self._cuts.lagrangian_cost + penalties).reshape(self._periods, -1)
        best_product = self._best_product.reshape(self._periods, -1)
        return np.lexsort((cost, -best_product))

    def _solve_period(
        self, worker: PeriodSubproblems, period: int, penalties: Floats, order: Indices, upper_bound: float, budget: int
    ) -> SubproblemResult:
        """Solve one subproblem, given the cost of its cheapest configuration in the pool."""
        slack = POOL_SLACK * self._gap_per_period
        effort_limit = worker.effort + budget
        best_choices = (self._cuts.lagrangian_cost[period] + penalties).min(axis=1)
        lower_bound = self._cuts.constant[period, 0] + best_choices.sum()
        # At first the pool has only the calendar's own configuration, and the effort explodes with so loose a limit.
        # So the limit is raised from the lower bound by iterative deepening.
        increment = np.inf if self._ever_solved[period] else slack
        while True:
            limit = min(upper_bound, lower_bound + increment)
            least, configurations, costs = worker.solve(
                period, penalties, order, upper_bound=limit, slack=slack, budget=effort_limit - worker.effort
            )
            if least is None:
                return SubproblemResult(False, lower_bound, configurations, costs)
            if least < limit or limit == upper_bound:
                return SubproblemResult(True, least, configurations, costs)
            lower_bound = limit
            increment *= DEEPENING

    def _move_box(self, period_bounds: Floats) -> None:
        """Centre the box on the trial multipliers if they gave a better bound, and resize it."""
        bound = float(period_bounds.sum() - self._trial.sum())
        if bound <= self.bound:
            self._box *= BOX_SHRINKAGE
            return
        if bound - self.bound > GOOD_PREDICTION * self._predicted_gain:
            self._box *= BOX_GROWTH
        self.bound = bound
        self._centre = self._trial
        self._period_bounds = period_bounds

    def _solve_master(self) -> None:
        """Choose the next trial multipliers, by maximising the restricted master within the box."""
        radius = self._box * self._gap_per_period
        volume = VolumeAlgorithm(
            self._evaluate_master,
            self._centre,
            lower=np.maximum(self._centre - radius, 0),
            upper=self._centre + radius,
            target_gain=FIRST_TARGET * self._gap_per_period * self._periods,
            patience=MASTER_PATIENCE,
        )
        if self._direction is not None:
            volume.direction = self._direction
        for _ in range(MASTER_STEPS):
            if self._stop[0]:
                break
            volume.step(MASTER_SMOOTHING)
        self._trial = volume.point
        self._direction = volume.direction
        self._predicted_gain = volume.value - self.bound

    def _evaluate_master(self, multipliers: Floats) -> tuple[float, Floats]:
        """Return B over the pool alone, and a subgradient: by how many batches each supplier's period is overbooked."""
        rows, least = self._pool.cheapest(self._penalties(multipliers))
        overbooking = self._pool.occupancy(rows).astype(np.float64) - 1
        return float(least.sum() - multipliers.sum()), overbooking


def _best_products(horizon: Horizon, demand_multipliers: Floats) -> Indices:
    """Return, by period, supplier and pattern, the product of widest margin that the batch may hold."""
    margins = demand_multipliers[:, None, 1:] - horizon.unit_cost[:, 1:]
    # Pattern 0 allows no product and is never branched on, so any will do for it.
    product_counts = np.maximum(horizon.column_end - 1, 1)
    return np.stack([margins[:, :, :count].argmax(axis=2) for count in product_counts], axis=2)


def _implied_multipliers(horizon: Horizon, lagrangian_cost: Floats) -> Floats:
    """Return what each period adds to each supplier's profit in the demand relaxation.

    The differences of a shortest-path subproblem's distances are optimal duals of its rows against overlaps, whether
    the distances are from the first period or to the last. The mean of the two spreads the profit more evenly.

    Returns:
        The multipliers, by period and supplier.
    """
    periods, suppliers, _ = horizon.shape
    cost_to_go = np.zeros((periods + 1, suppliers))
    for period in reversed(range(periods)):
        after_each_pattern = cost_to_go[horizon.next_free[period]].T
        cost_to_go[period] = (lagrangian_cost[period] + after_each_pattern).min(axis=1)

    cost_so_far = np.zeros((periods + 1, suppliers))
    for period in range(periods):
        for pattern, next_free in enumerate(horizon.next_free[period]):
            with_this_batch = cost_so_far[period] + lagrangian_cost[period, :, pattern]
            cost_so_far[next_free] = np.minimum(cost_so_far[next_free], with_this_batch)
    return np.diff(cost_to_go - cost_so_far, axis=0) / 2
