"""Runs CP-SAT within a solve's limits, and takes its plans and bounds as they come."""

from __future__ import annotations

import math
from concurrent.futures import ThreadPoolExecutor, wait

from ortools.sat.python import cp_model

from makebuy import Context, InputError, OfferThrottle
from makebuy_shop.schedules.incumbent import Incumbent
from makebuy_shop.schedules.solutions import schedule_of
from makebuy_shop.solvers.disjunctive.constraints import ConstraintProgram

POLL_SECONDS = 0.02
SCALING_TOLERANCE = 1e-7
"""CP-SAT scales costs that are not whole, and its bound then carries that rounding."""


class _LatestSolution(cp_model.CpSolverSolutionCallback):
    """Keeps the values of CP-SAT's last solution, so that its search is not held up while they are read."""

    def __init__(self) -> None:
        super().__init__()
        self.values: list[int] | None = None
        self.taken: list[int] | None = None

    def on_solution_callback(self) -> None:
        self.values = list(self.response_proto.solution)


def run_cp_sat(incumbent: Incumbent, context: Context, *, workers: int, conflicts: int | None) -> None:
    """Improve the incumbent and its bound with CP-SAT.

    Raises:
        InputError: The shop's numbers are too large for CP-SAT.
    """
    stated = ConstraintProgram(incumbent, context.should_stop)
    if context.should_stop():
        return
    if math.isfinite(incumbent.cost):
        stated.hint(incumbent.solution)
    solver = cp_model.CpSolver()
    solver.parameters.num_workers = workers
    solver.parameters.random_seed = context.seed % 2**31
    solver.parameters.relative_gap_limit = context.gap
    solver.parameters.absolute_gap_limit = 0
    solver.parameters.catch_sigint_signal = False
    if conflicts is not None:
        solver.parameters.max_number_of_conflicts = conflicts

    latest = _LatestSolution()
    throttle = OfferThrottle()
    with ThreadPoolExecutor(1) as pool:
        search = pool.submit(solver.solve, stated.model, latest)
        try:
            while wait([search], POLL_SECONDS).not_done and not context.should_stop():
                if throttle.ready():
                    with throttle.offering():
                        _take(latest, stated, incumbent)
        finally:
            while not search.done():
                solver.stop_search()
                wait([search], POLL_SECONDS)
    _take(latest, stated, incumbent)

    if search.result() == cp_model.MODEL_INVALID:
        raise InputError("this shop's times or costs have too many digits for cp-sat; use local-search")
    if search.result() == cp_model.INFEASIBLE and incumbent.cost == math.inf:
        context.infeasible("CP-SAT has proven that no plan keeps all the rules.")
    elif search.result() != cp_model.INFEASIBLE:
        incumbent.bound(solver.best_objective_bound * stated.money, SCALING_TOLERANCE)


def _take(latest: _LatestSolution, stated: ConstraintProgram, incumbent: Incumbent) -> None:
    values = latest.values
    if values is not None and values is not latest.taken:
        latest.taken = values
        incumbent.consider(schedule_of(incumbent.packed, stated.solution(values)))
        incumbent.offer()
