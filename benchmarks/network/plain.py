"""The paper's decoding in plain Python: what the compiled decoder is timed, and tested, against.

Unlike the kernel it keeps no accounts of its own. It builds a plan, asks the evaluator, and mends what is broken.
"""

import math
from itertools import accumulate, pairwise

import numpy as np

from makebuy import Evaluation, PlanLike
from makebuy.numerics import TOLERANCE
from makebuy_network.evaluator import NetworkEvaluator
from makebuy_network.firms.plans import Deliveries, Runs
from makebuy_network.firms.reference import maintenance_interval
from makebuy_network.problem import NetworkProblem

Run = tuple[int, int, float]
"""Start, end and rate."""
Delivery = tuple[int, int, int, int]
"""Seller, buyer, day and units."""


def whole(quantity: float) -> int:
    """Round a quantity down to whole units."""
    return math.floor(max(quantity, 0.0) + TOLERANCE)


def output_so_far(runs: list[Run]) -> list[float]:
    """Return the units made by the end of each day."""
    made = [0.0]
    for start, end, rate in runs:
        made += [made[start] + rate * days for days in range(1, end - start + 1)]
    return made


class PlainDecoder:
    """Decodes one chromosome at a time, with lists and loops."""

    def __init__(self, problem: NetworkProblem) -> None:
        self.network = network = problem.network
        self.evaluator = NetworkEvaluator(problem)
        self.limit: list[float] = problem.reference.lost_unit_cost.tolist()
        self.buyers: list[int] = np.flatnonzero(network.outsourcer).tolist()
        self.sellers: list[int] = np.flatnonzero(~network.outsourcer).tolist()
        self.ends = [network.period_ends(firm) for firm in range(network.size)]
        self.owed: list[list[float]] = (network.demand.cumsum(axis=1) - network.initial_stock[:, None]).tolist()
        self.reference: list[list[Run]] = [[] for _ in range(network.size)]
        for firm, start, end, rate in zip(*(column.tolist() for column in problem.reference.runs), strict=True):
            self.reference[firm].append((start, end, rate))
        self.reference_made = [output_so_far(runs) for runs in self.reference]

    def evaluate(self, genes: list[float]) -> Evaluation:
        """Return the evaluation of the plan that a chromosome stands for."""
        unread = iter(genes)
        runs = [self.runs(firm, [next(unread) for _ in ends]) for firm, ends in enumerate(self.ends)]
        asking: dict[int, float] = {seller: self.network.least_quote[seller] for seller in self.sellers}
        while True:
            deliveries = self.allocate(runs, asking)
            evaluation = self.evaluator.evaluate(self.plan(runs, deliveries))
            firms = evaluation.details["firms"]
            losers = [f for f, gain in enumerate(firms["profit"] - firms["reference_profit"]) if gain < -TOLERANCE]
            dear = {seller for seller, buyer, _, _ in deliveries if firms["quote"][seller] > self.limit[buyer]}
            if not losers and not dear:
                return evaluation
            asking |= {seller: firms["quote"][seller] for seller in dear}
            # Outsourcers wait for the subcontractors to settle, since that changes what they pay.
            losing_sellers = [firm for firm in losers if firm in self.sellers]
            reverting = losing_sellers if dear or losing_sellers else losers
            for firm in reverting:
                runs[firm] = self.reference[firm]
                asking.pop(firm, None)

    def runs(self, firm: int, genes: list[float]) -> list[Run]:
        """Return a firm's runs, with stops at the optimal interval (the paper's Algorithm 1 and Heuristic 1)."""
        max_rate, selling = float(self.network.max_rate[firm]), firm in self.sellers
        reference, runs = self.reference_made[firm], []
        start, made = 0, 0.0
        for gene, due in zip(genes, self.ends[firm], strict=True):
            if start >= due:
                continue
            least = max(0.0, reference[due] - min(made, reference[start])) / (due - start) if selling else 0.0
            rate = min(max_rate, gene * max_rate + least)
            days = maintenance_interval(self.network, firm, rate) or due - start
            while start < due:
                end = min(start + days, self.network.horizon)
                if selling:
                    end = self.safe_end(firm, (start, end, rate), made, due)
                runs.append((start, end, rate))
                start, made = end, made + rate * (end - start)
        return runs

    def safe_end(self, firm: int, run: Run, made: float, due: int) -> int:
        """Return the run's end, or the last due day before going on at its rate would put an order out of reach."""
        start, end, rate = run
        max_rate, ends = float(self.network.max_rate[firm]), self.ends[firm]
        for previous, following in pairwise(ends):
            if due <= previous < end:
                day = min(following, end)
                needed = max(
                    self.owed[firm][later] - max_rate * (later - day) for later in [day, *ends] if later >= day
                )
                if made + rate * (day - start) < needed:
                    return previous
        return end

    def allocate(self, runs: list[list[Run]], asking: dict[int, float]) -> list[Delivery]:
        """Share spare output among the outsourcers, the nearest due day first (the paper's Heuristic 2)."""
        wanted: dict[int, dict[int, int]] = {}
        for buyer in self.buyers:
            made, lost = output_so_far(runs[buyer]), 0.0
            for day in self.ends[buyer]:
                missing = max(0.0, self.owed[buyer][day] - made[day] - lost)
                wanted.setdefault(day, {})[buyer] = whole(missing)
                lost += missing
        deliveries = []
        for seller, quote in asking.items():
            stock = [made - owed for made, owed in zip(output_so_far(runs[seller]), self.owed[seller], strict=True)]
            spare, sold = list(accumulate(stock[::-1], min))[::-1], 0
            for day in sorted(wanted):
                bids = {buyer: units for buyer, units in wanted[day].items() if units and quote <= self.limit[buyer]}
                total = sum(bids.values())
                left = min(whole(spare[day]) - sold, total)
                for buyer, bid in bids.items():
                    units = left * bid // total
                    total, left, sold = total - bid, left - units, sold + units
                    wanted[day][buyer] -= units
                    if units:
                        deliveries.append((seller, buyer, day, units))
        return deliveries

    def plan(self, runs: list[list[Run]], deliveries: list[Delivery]) -> PlanLike:
        """Return the plan's tables."""
        rows = [(firm, *run) for firm, own in enumerate(runs) for run in own]
        seller, buyer, day, units = np.array(deliveries, np.intp).reshape(-1, 4).T
        return self.network.as_plan(
            Runs._make(map(np.array, zip(*rows, strict=True))), Deliveries(seller, buyer, day, units.astype(float))
        )
