"""The paper's chromosome: a gene for each firm and period. Every vector decodes to a plan that obeys every rule."""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from makebuy import Encoding, Evaluator, Plan, PlanLike
from makebuy_network.machines import Machines
from makebuy_network.network import Deliveries, Floats, Ints, Runs
from makebuy_network.problem import NetworkProblem
from makebuy_network.schedule import Schedule
from makebuy_threads import in_slices

if TYPE_CHECKING:
    from makebuy_ext.network.decoder import Decoder

CELLS_PER_THREAD = 100_000
"""Firm-days of decoding that make it worth starting another thread."""


class Firms(NamedTuple):
    buyers: Ints
    sellers: Ints
    first_period: Ints
    shape: Floats
    holding_cost: Floats
    margin: Floats
    price: Floats
    lost_unit_cost: Floats
    given_quote: Floats
    least_quote: Floats
    fixed_profit: Floats
    """Profit if every order were served from nothing: all sales, less the holding that no rate changes."""
    reference_profit: Floats
    scale: Floats
    interval_factor: Floats
    """By level: Algorithm 1 gives runs of scale × (this / rate)^(1 / shape) days."""
    owed: Floats
    """By day: orders so far, less the initial stock."""
    least_made: Floats
    """By day: the output so far below which a later order could not be served even at the max rate."""
    reference_made: Floats


class Periods(NamedTuple):
    owner: Ints
    end: Ints
    reference_request: Floats
    """The whole units that the reference plan loses."""


class Market(NamedTuple):
    day: Ints
    first_order: Ints
    order_period: Ints


class NetworkEncoding(Encoding):
    """An outsourcer's gene is its rate as a share of the max rate. A subcontractor's is the share made for sale."""

    def __init__(self, evaluator: Evaluator[NetworkProblem]) -> None:
        self._problem, self._threads = evaluator.problem, evaluator.threads
        self._periods = _periods(self._problem)
        self._firms = _firms(self._problem, self._periods)
        self._arrays: tuple[Any, ...] = (
            Machines.of(self._problem.network),
            self._firms,
            self._periods,
            _market(self._problem, self._periods),
        )
        self._idle: list[Decoder] = []
        self._lock = threading.Lock()
        self.size = len(self._periods.owner)

    def fitness(self, population: Floats) -> Floats:
        genes = self.genes(population)
        profits = np.empty(len(genes))

        def work(rows: slice) -> None:
            with self._lock:
                decoder = self._idle.pop() if self._idle else self._decoder()
            decoder.fitness(genes[rows], profits[rows])
            self._idle.append(decoder)

        useful = 1 + len(genes) * self._problem.network.demand.size // CELLS_PER_THREAD
        in_slices(work, len(genes), min(self._threads, useful))
        return profits

    def decode(self, vector: Floats) -> PlanLike:
        (genes,) = self.genes(vector)
        run_rate, reverted, seller, period, quantity = self._decoder().decode(genes)
        reference = self._problem.reference.runs
        kept = reverted[reference.firm]
        run_rate[reverted] = np.nan
        run_rate[reference.firm[kept], reference.end[kept]] = reference.rate[kept]
        deliveries = Deliveries(seller, self._periods.owner[period], self._periods.end[period], quantity)
        return self._problem.network.as_plan(Schedule(run_rate, ~np.isnan(run_rate)).runs(), deliveries)

    def encode(self, plan: Plan) -> Floats:
        network, (owner, end, _) = self._problem.network, self._periods
        made = _made(self._problem, network.read_plan(plan)[0])
        made[~network.outsourcer] -= self._firms.reference_made[~network.outsourcer]
        start = np.where(np.diff(owner, prepend=-1) == 0, np.roll(end, 1), 0)
        share: Floats = (made[owner, end] - made[owner, start]) / ((end - start) * network.max_rate[owner])
        return share.clip(0, 1)

    def _decoder(self) -> Decoder:
        from makebuy_ext.network.decoder import Decoder

        return Decoder(*self._arrays)


def _made(problem: NetworkProblem, runs: Runs) -> Floats:
    return Schedule.of(problem.network, runs).rate.cumsum(axis=1)


def _periods(problem: NetworkProblem) -> Periods:
    network = problem.network
    ends = network.due.copy()
    ends[:, -1] = True
    owner, end = map(np.ascontiguousarray, np.nonzero(ends))
    behind = network.demand.cumsum(axis=1) - network.initial_stock[:, None] - _made(problem, problem.reference.runs)
    lost = np.diff(np.maximum.accumulate(np.maximum(behind, 0.0), axis=1), prepend=0.0)
    return Periods(owner, end, np.floor(lost[owner, end] + 1e-9))


def _firms(problem: NetworkProblem, periods: Periods) -> Firms:
    network, reference = problem.network, problem.reference
    days = np.arange(network.horizon + 1)
    owed = network.demand.cumsum(axis=1) - network.initial_stock[:, None]
    capacity = network.max_rate[:, None] * days
    wear = (network.shape[:, None] - 1) * network.repair_cost / network.max_rate[:, None]
    return Firms(
        buyers=np.flatnonzero(network.outsourcer),
        sellers=np.flatnonzero(~network.outsourcer),
        first_period=np.searchsorted(periods.owner, np.arange(network.size + 1)),
        shape=network.shape,
        holding_cost=network.holding_cost,
        margin=network.margin,
        price=reference.price,
        lost_unit_cost=reference.lost_unit_cost,
        given_quote=network.given_quote,
        least_quote=network.least_quote,
        fixed_profit=reference.price * network.demand.sum(axis=1) + network.holding_cost * owed[:, :-1].sum(axis=1),
        reference_profit=reference.profit,
        scale=network.scale,
        interval_factor=np.divide(network.maintenance_cost, wear, out=np.full_like(wear, np.inf), where=wear > 0),
        owed=owed,
        least_made=np.maximum.accumulate((owed - capacity)[:, ::-1], axis=1)[:, ::-1] + capacity,
        reference_made=_made(problem, reference.runs),
    )


def _market(problem: NetworkProblem, periods: Periods) -> Market:
    network = problem.network
    orders = np.flatnonzero(network.outsourcer[periods.owner] & network.due[periods.owner, periods.end])
    orders = orders[np.argsort(periods.end[orders], kind="stable")]
    day, first = np.unique(periods.end[orders], return_index=True)
    return Market(day, np.append(first, len(orders)), orders)
