"""Runs the compiled simulator: many policies on the same failures, with replications shared among threads."""

from __future__ import annotations

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from makebuy_ext.hedging import simulator
from makebuy_hedging.policy import TRIGGERED, Policy
from makebuy_hedging.problem import HedgingProblem
from makebuy_hedging.runs import Run
from makebuy_threads import in_slices

Floats = NDArray[np.float64]


class StoppedError(Exception):
    """The stop flag was raised before a run had ended."""


@dataclass(frozen=True)
class Averages:
    """One product's figures per day, each an array over (batch, policy). Its shortfall is threshold less stock."""

    shortfall: Floats
    backlog: Floats
    out_of_stock: Floats
    made: Floats
    making_cost: Floats
    delivered: Floats
    last_shortfall: Floats
    levels: Floats
    above: Floats
    """Over (batch, policy, level), if asked for: the share of time that the shortfall, less the gap, was higher."""


class Simulator:
    """A plant made ready for the kernel."""

    def __init__(self, problem: HedgingProblem, threads: int = 1, stop: NDArray[np.uint8] | None = None) -> None:
        self.problem = problem
        self.threads = threads
        self._stop = np.zeros(1, np.uint8) if stop is None else stop
        rates = [problem.rates(kind) for kind in ("brand", "generic")]
        costs = [problem.tables["facilities"][f"{kind}_cost"] for kind in ("brand", "generic")]
        self._capacities = np.column_stack([*rates, rates[0] * costs[0], rates[1] * costs[1]])
        self._laws, self._observed = _laws(problem)

    def simulate(self, policies: Sequence[Policy], run: Run, *, tails: bool = False) -> tuple[Averages, Averages]:
        """The brand's averages and the generic's. They are the same at any thread count."""
        # The brand does not notice subcontracting, so policies that share its threshold share its ledger.
        thresholds, ledger_of = np.unique([float(policy.brand_threshold) for policy in policies], return_inverse=True)
        rules = np.array(
            [(p.generic_threshold, p.regular_rate, p.gap, p.order_quantity, p.name == TRIGGERED) for p in policies],
            dtype=np.float64,
        )
        demands = (self.problem.brand.demand, self.problem.generic.demand)
        levels = [simulator.edges(demand, run.days) for demand in demands]
        shape = (run.batches, len(thresholds) + len(rules))
        totals = np.empty((*shape, len(simulator.TOTALS)))
        above = np.empty((*shape, len(levels[0]) if tails else 0))

        def work(rows: slice) -> bool:
            plant = (self._capacities, self._laws, self._observed, demands, run.days)
            batches = (run.key, rows.start, run.batch, totals[rows], above[rows])
            return simulator.simulate(*plant, thresholds, rules, *batches, self._stop)

        if not all(in_slices(work, run.batches, self.threads)):
            raise StoppedError
        totals /= run.days * run.batch
        above /= run.days * run.batch

        def averages(ledgers: NDArray[np.intp] | slice, levels: Floats) -> Averages:
            figures = dict(zip(simulator.TOTALS, np.moveaxis(totals[:, ledgers], 2, 0), strict=True))
            return Averages(out_of_stock=figures.pop("days_out"), levels=levels, above=above[:, ledgers], **figures)

        brand = ledger_of if len(thresholds) > 1 or not tails else slice(1)
        return averages(brand, levels[0]), averages(slice(len(thresholds), None), levels[1])

    def draws(self, law: int, key: int, replication: int, count: int) -> Floats:
        """What a replication draws: laws 2f and 2f + 1 are facility f's up and down times, and the last the delays."""
        return simulator.draws(self._laws, self._observed, law, key, replication, count)


def _laws(problem: HedgingProblem) -> tuple[Floats, Floats]:
    """Every distribution as the kernel's row of four numbers, and the values that empirical ones point into."""
    spells = [law for pair in zip(problem.lifetimes, problem.repairs, strict=True) for law in pair]
    rows, observed = [], list[float]()
    for law in [*spells, problem.delay]:
        parameters = law.parameters
        if law.kind == "empirical":
            parameters = (len(observed), len(parameters))
            observed.extend(law.parameters)
        elif law.kind == "lognormal":
            variance = math.log1p((law.sd / law.mean) ** 2)
            parameters = (math.log(law.mean) - variance / 2, math.sqrt(variance))
        rows.append((simulator.KINDS.index(law.kind), *parameters, 0, 0)[:4])
    return np.array(rows, dtype=np.float64), np.array(observed, dtype=np.float64)
