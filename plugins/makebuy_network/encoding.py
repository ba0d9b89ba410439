"""The paper's chromosome: a gene for each firm and period. Every vector decodes to a plan that obeys every rule."""

from __future__ import annotations

import threading
from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from makebuy import Encoding, Evaluator, Plan, PlanLike
from makebuy.numerics import TOLERANCE, Floats, Indices
from makebuy_network.firms.machines import Machines
from makebuy_network.firms.network import Network
from makebuy_network.firms.plans import Deliveries, Runs, Schedule, most_from_each_day, starts_of
from makebuy_network.problem import NetworkProblem
from makebuy_threads import in_slices

if TYPE_CHECKING:
    from makebuy_ext.network.decoder import Decoder

FIRM_DAYS_PER_THREAD = 100_000
"""Decoding this many firm-days takes about half a millisecond, which repays starting a thread."""


class Firms(NamedTuple):
    """What the decoder needs of each firm. The fields that are not listed are the network's and the reference plan's.

    Attributes:
        buyers: The outsourcers.
        sellers: The subcontractors.
        first_period: The position of each firm's first gene, and at the end the number of genes.
        fixed_profit: The profit if every order were served from nothing: sales, less holding that no rate changes.
        interval_factor: By level; the optimal maintenance interval is scale × (this / rate)^(1 / shape) days.
        owed: By day, the orders so far less the initial stock.
        least_made: By day, the output so far below which not even the max rate would serve a later order.
        reference_made: By day, the reference plan's output so far.
    """

    buyers: Indices
    sellers: Indices
    first_period: Indices
    shape: Floats
    holding_cost: Floats
    margin: Floats
    price: Floats
    lost_unit_cost: Floats
    given_quote: Floats
    least_quote: Floats
    fixed_profit: Floats
    reference_profit: Floats
    scale: Floats
    interval_factor: Floats
    owed: Floats
    least_made: Floats
    reference_made: Floats


class Periods(NamedTuple):
    """The stretches between a firm's due days, one for each gene.

    Attributes:
        owner: The firm.
        end: The due day, or the horizon.
        reference_shortfall: The whole units that the reference plan loses on that day.
    """

    owner: Indices
    end: Indices
    reference_shortfall: Floats


class DeliveryDays(NamedTuple):
    """The days on which an outsourcer has an order.

    Attributes:
        day: The days, in order.
        first_order: Where each day's orders begin in ``order_period``, and at the end their number.
        order_period: The period that each order ends.
    """

    day: Indices
    first_order: Indices
    order_period: Indices


class NetworkEncoding(Encoding):
    """An outsourcer's gene is its rate as a share of the max rate. A subcontractor's is the share made for sale."""

    def __init__(self, evaluator: Evaluator[NetworkProblem]) -> None:
        self._problem = problem = evaluator.problem
        self._threads = evaluator.threads
        self._machines = Machines.of(problem.network)
        self._periods = _periods(problem)
        self._firms = _firms(problem, self._periods)
        self._delivery_days = _delivery_days(problem.network, self._periods)
        self._idle_decoders: list[Decoder] = []
        self._lock = threading.Lock()
        self.size = len(self._periods.owner)

    def fitness(self, population: Floats) -> Floats:
        """Return the total profit of each vector's plan."""
        genes = self.genes(population)
        profits = np.empty(len(genes))

        def evaluate(rows: slice) -> None:
            with self._lock:
                decoder = self._idle_decoders.pop() if self._idle_decoders else self._decoder()
            decoder.fitness(genes[rows], profits[rows])
            self._idle_decoders.append(decoder)

        firm_days = len(genes) * self._problem.network.demand.size
        useful_threads = 1 + firm_days // FIRM_DAYS_PER_THREAD
        in_slices(evaluate, len(genes), min(self._threads, useful_threads))
        return profits

    def decode(self, vector: Floats) -> PlanLike:
        """Return the plan of a vector."""
        (genes,) = self.genes(vector)
        run_rate, reverted, sold = self._decoder().decode(genes)
        reference = self._problem.reference.runs
        followed = reverted[reference.firm]
        run_rate[reverted] = np.nan
        run_rate[reference.firm[followed], reference.end[followed]] = reference.rate[followed]
        runs = Schedule(run_rate, ends=~np.isnan(run_rate)).runs()
        deliveries = Deliveries(sold["seller"], sold["buyer"], self._periods.end[sold["period"]], sold["quantity"])
        return self._problem.network.as_plan(runs, deliveries)

    def encode(self, plan: Plan) -> Floats:
        """Return the vector with a plan's mean rate in each period."""
        network = self._problem.network
        owner, end = self._periods.owner, self._periods.end
        made = _output_so_far(network.runs_of(plan))
        made[self._firms.sellers] -= self._firms.reference_made[self._firms.sellers]
        start = starts_of(owner, end)
        capacity = (end - start) * network.max_rate[owner]
        share = (made[owner, end] - made[owner, start]) / capacity
        return np.asarray(share.clip(0, 1))

    def _decoder(self) -> Decoder:
        from makebuy_ext.network.decoder import Decoder

        return Decoder(self._machines, self._firms, self._periods, self._delivery_days)


def _output_so_far(runs: Runs) -> Floats:
    return Schedule.of(runs).rate.cumsum(axis=1)


def _owed(network: Network) -> Floats:
    return np.asarray(network.demand.cumsum(axis=1) - network.initial_stock[:, None])


def _periods(problem: NetworkProblem) -> Periods:
    ends = problem.network.due.copy()
    ends[:, -1] = True
    owner, end = map(np.ascontiguousarray, np.nonzero(ends))
    behind = _owed(problem.network) - _output_so_far(problem.reference.runs)
    lost_so_far = np.maximum.accumulate(np.maximum(behind, 0.0), axis=1)
    lost = np.diff(lost_so_far, prepend=0.0)
    return Periods(owner, end, reference_shortfall=np.floor(lost[owner, end] + TOLERANCE))


def _firms(problem: NetworkProblem, periods: Periods) -> Firms:
    network, reference = problem.network, problem.reference
    owed = _owed(network)
    capacity_so_far = network.max_rate[:, None] * np.arange(network.horizon + 1)
    wear = (network.shape[:, None] - 1) * network.repair_cost / network.max_rate[:, None]
    never_stops = np.full_like(wear, np.inf)
    sales = reference.price * network.demand.sum(axis=1)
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
        fixed_profit=sales + network.holding_cost * owed[:, :-1].sum(axis=1),
        reference_profit=reference.profit,
        scale=network.scale,
        interval_factor=np.divide(network.maintenance_cost, wear, out=never_stops, where=wear > 0),
        owed=owed,
        least_made=most_from_each_day(owed - capacity_so_far) + capacity_so_far,
        reference_made=_output_so_far(reference.runs),
    )


def _delivery_days(network: Network, periods: Periods) -> DeliveryDays:
    can_buy = network.outsourcer[periods.owner] & network.due[periods.owner, periods.end]
    orders = np.flatnonzero(can_buy)
    orders = orders[np.argsort(periods.end[orders], kind="stable")]
    day, first = np.unique(periods.end[orders], return_index=True)
    return DeliveryDays(day, first_order=np.append(first, len(orders)), order_period=orders)
