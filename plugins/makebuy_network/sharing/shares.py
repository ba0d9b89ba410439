"""What each firm could earn alone, and its share of the Lagrangian bound on the whole network."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import islice

import numpy as np

from makebuy import Context, Solver
from makebuy.numerics import Floats
from makebuy_network.problem import NetworkProblem
from makebuy_network.solvers.decomposition.stages import (
    COARSE_ITERATIONS,
    FINE_ITERATIONS,
    MASTER_ITERATIONS,
    MOST_FOR_MASTER,
)
from makebuy_network.solvers.lagrangian.master import RestrictedMaster
from makebuy_network.solvers.lagrangian.pricing import Pricer
from makebuy_network.solvers.lagrangian.subgradient import SubgradientMethod
from makebuy_network.solvers.primal.heuristics import without_trade
from makebuy_network.solvers.solutions.data import SolverData, Trades


@dataclass(frozen=True)
class DualShares(Solver[NetworkProblem]):
    """Reports the table ``shares``, unless it is stopped before it has them. It is a solver for the sake of its limits.

    The column ``alone`` is the profit of the best plan found for a firm without trade, and ``most_alone`` a bound on
    that. No group of firms can earn more by itself than its sum of the column ``share``.
    """

    name = "dual-shares"
    models = ("network",)
    supported_features = "all"

    def solve(self, problem: NetworkProblem, context: Context) -> None:
        """Find the firms' plans alone, their shares, and then the bounds for each alone."""
        data = SolverData(problem, context.threads, context.stop_flag)
        pricer = Pricer(data)
        alone = without_trade(pricer).profits
        if data.stopped:
            return

        def report(share: Floats, most_alone: Floats) -> None:
            if np.isfinite(share).all():
                context.detail("shares", {"alone": alone, "most_alone": most_alone, "share": share})

        share = _least_shares(pricer, data.trades, context)
        report(share, share)
        no_trades = data.trades.take(np.zeros(0, np.intp))
        report(share, np.fmin(share, _least_shares(pricer, no_trades, context)))


def _least_shares(pricer: Pricer, trades: Trades, context: Context) -> Floats:
    """Minimise the Lagrangian without participation constraints, and return its terms; infinite if there is no time."""
    data = pricer.data
    subgradient = SubgradientMethod(pricer, trades, participation=False)
    rough = subgradient.cold_start(COARSE_ITERATIONS)
    found = [np.full(data.network.size, np.inf), pricer.shares(rough.duals, trades)[0]]
    fine = subgradient.refine(FINE_ITERATIONS)
    found.append(pricer.shares(fine.duals, trades)[0])
    if len(trades.order) + len(data.orders.firm) <= MOST_FOR_MASTER and not context.should_stop():
        master = RestrictedMaster(pricer, trades, participation=False)
        master.add([data.reference_schedule, *fine.schedules])
        for fractional in islice(master.iterate(context, fine.duals), MASTER_ITERATIONS):
            found.append(pricer.shares(fractional.duals, trades)[0])
    return min(found, key=np.sum)
