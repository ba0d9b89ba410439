"""A subgradient method on the Lagrangian dual, which finds nearly optimal duals without an LP.

Each order has a price. An order that the firms' answers leave short raises its price, and one with a surplus lowers it.
The firms' daily values follow from the prices by the recursion in stock_values.pyx, with a log-sum-exp for its max.
The mean of the last answers is a fractional primal solution, as in the volume algorithm.
"""

from __future__ import annotations

from typing import NamedTuple

import numpy as np

from makebuy.numerics import Floats, Indices
from makebuy_ext.network.stock_values import ship_stock, value_stock
from makebuy_network.firms.plans import Schedule
from makebuy_network.solvers.lagrangian.pricing import Duals, Paths, Pricer
from makebuy_network.solvers.solutions.data import Trades

COARSE_STEP = 0.2
"""Steps are fractions of a price. From a cold start they are this large, so a price doubles in four iterations."""
FINE_STEP = 0.03
"""From prices that are roughly right, they begin at this size."""
LAST_STEP = 1e-4
"""They shrink geometrically to this, which is about the relative gap that is left in the end."""
AVERAGED = 0.2
"""The last share of the iterations, whose answers are averaged."""
SAMPLED_SCHEDULES = 100
"""Of the averaged iterations, every (1 + iterations // SAMPLED_SCHEDULES)th keeps its schedule: about 20 at most."""
MOST_WEIGHT = 1000.0
"""The cap on a firm's weight. Where a participation constraint cannot be met, it would grow without end."""
WEIGHT_INTERVAL = 8
"""While no participation constraint binds, the weights are updated only once in this many iterations."""
GRADIENT_FORGETTING = 0.2
SQUARE_FORGETTING = 0.05
"""Adam's 1 − β₁ and 1 − β₂. They are larger than usual, because a run has only a few hundred iterations."""


class Destinations(NamedTuple):
    """The orders that each firm may serve, its own or by trade, sorted by firm and day.

    Attributes:
        first: The position of each firm's first destination, and at the end their number.
        day: The due day of each.
        holding_cost: By firm.
        initial_stock: By firm.
    """

    first: Indices
    day: Indices
    holding_cost: Floats
    initial_stock: Floats


class FractionalSolution(NamedTuple):
    """A convex combination of schedules, which no machine could follow as it is.

    Attributes:
        duals: The duals that support it.
        output: By firm and day.
        traded: The units on each of the possible trades.
        schedules: Some of the schedules in the combination.
    """

    duals: Duals
    output: Floats
    traded: Floats
    schedules: list[Schedule]


class Response(NamedTuple):
    """The firms' answer to the prices: their daily values, their runs, and the flow to each destination."""

    value: Floats
    paths: Paths
    flow: Floats


class Adam:
    """Kingma and Ba's direction (2015): a running mean of the gradient, divided by its running root mean square."""

    def __init__(self, size: int) -> None:
        self._mean = np.zeros(size)
        self._square = np.zeros(size)
        self._bias_correction = 0.0

    def direction(self, gradient: Floats) -> Floats:
        """Take in a gradient, and return a direction whose entries are about 1 in size."""
        self._mean += GRADIENT_FORGETTING * (gradient - self._mean)
        self._square += SQUARE_FORGETTING * (gradient**2 - self._square)
        self._bias_correction += SQUARE_FORGETTING * (1 - self._bias_correction)
        return self._mean / np.sqrt(self._square / self._bias_correction + 1e-300)


class RunningMean:
    """The mean of some arrays, which is the initial one until the first is added."""

    def __init__(self, initial: Floats) -> None:
        self.value = initial.copy()
        self.count = 0

    def add(self, array: Floats) -> None:
        """Take one more array into the mean."""
        self.count += 1
        self.value += (array - self.value) / self.count


class SubgradientMethod:
    """Minimises the Lagrangian over one price for each order and one weight for each firm.

    Attributes:
        price: The present price of each order.
        weight: The present weight of each firm. Without ``participation`` it stays at 1.
    """

    def __init__(
        self, pricer: Pricer, trades: Trades, start: SubgradientMethod | None = None, *, participation: bool = True
    ) -> None:
        self._has_weights = participation and len(trades.order) > 0
        self.pricer = pricer
        self.trades = trades
        self.data = pricer.data
        network, orders = self.data.network, self.data.orders

        # Here the firms' own orders come first and then the trades; the kernels need them by firm and day.
        self._traded = slice(len(orders.firm), None)
        self._firm = np.concatenate([orders.firm, trades.seller])
        self._order = np.concatenate([np.arange(len(orders.firm)), trades.order])
        day = orders.day[self._order]
        self._to_kernel = np.lexsort((day, self._firm))
        self._from_kernel = np.argsort(self._to_kernel)
        first = np.searchsorted(self._firm[self._to_kernel], np.arange(network.size + 1))
        self._destinations = Destinations(first, day[self._to_kernel], network.holding_cost, network.initial_stock)
        self._days_left = network.horizon - np.arange(network.horizon + 1.0)
        self._days_left_at_destination = self._days_left[day]

        self._price_scale = self._unit_cost_scale()[orders.firm]
        self._highest_price = self.data.shortage_cost[orders.firm]
        self.price: Floats = start.price if start else np.minimum(self._price_scale, self._highest_price)
        self.weight: Floats = start.weight if start else np.ones(network.size)

    def cold_start(self, iterations: int) -> FractionalSolution:
        """Find the prices roughly. Steps stay large until a price could have climbed from cost to any useful height."""
        network = self.data.network
        dearest_shortage = self.data.shortage_cost[network.outsourcer].max(initial=0.0)
        highest = dearest_shortage + network.holding_cost.max() * network.horizon
        steps_to_climb = np.log1p(highest / self._price_scale.min(initial=np.inf)) / np.log1p(COARSE_STEP)
        climbing = np.full(int(min(steps_to_climb, iterations)), COARSE_STEP)
        shrinking = np.geomspace(COARSE_STEP, LAST_STEP, iterations)
        return self._descend(np.append(climbing, shrinking), tightening=0.0)

    def refine(
        self, iterations: int, first_step: float = FINE_STEP, tightening: Floats | float = 0.0
    ) -> FractionalSolution:
        """Go on from the present prices, with each participation constraint asking for ``tightening`` more."""
        return self._descend(np.geomspace(first_step, LAST_STEP, iterations), tightening)

    def duals(self) -> Duals:
        """Return the duals that the present prices stand for, without smoothing."""
        network = self.data.network
        value = np.empty_like(network.demand)
        value_stock(
            self._destinations,
            price=self._destination_prices(),
            temperature=np.zeros(network.size),
            value=value,
            share=np.empty(0),
            firms=slice(0, network.size),
        )
        return Duals(value, self.weight)

    def _unit_cost_scale(self) -> Floats:
        """Return roughly what a unit costs each firm, taking a run to last the square root of the horizon."""
        network, machines = self.data.network, self.data.machines
        stop_per_unit = machines.stop_cost.max(axis=1) / (network.max_rate * np.sqrt(network.horizon))
        scale = machines.cost_per_rate[:, :, 1].max(axis=1) + network.holding_cost + stop_per_unit
        return np.where(scale > 0, scale, scale.max() or 1.0)

    def _descend(self, steps: Floats, tightening: Floats | float) -> FractionalSolution:
        price_adam, weight_adam = Adam(len(self.price)), Adam(len(self.weight))
        output = RunningMean(np.zeros_like(self.data.network.demand))
        flow = RunningMean(np.zeros(len(self._order)))
        price, weight = RunningMean(self.price), RunningMean(self.weight)
        first_averaged = (1 - AVERAGED) * len(steps) - 1
        sampling_interval = 1 + len(steps) // SAMPLED_SCHEDULES
        schedules: list[Schedule] = []

        for iteration, step in enumerate(steps):
            price_step = step * (np.abs(self.price) + self._price_scale)
            # Orders whose prices are within about one step share a firm's stock.
            response = self._respond(temperature=float(price_step.mean()) if len(price_step) else 1.0)
            if self.data.stopped:
                break
            if iteration >= first_averaged:
                output.add(response.paths.schedule.rate)
                flow.add(response.flow)
                price.add(self.price)
                weight.add(self.weight)
                if output.count % sampling_interval == 0:
                    schedules.append(response.paths.schedule)

            surplus = np.bincount(self._order, response.flow, len(self.price)) - self.data.orders.quantity
            self.price = np.minimum(self.price - price_step * price_adam.direction(surplus), self._highest_price)
            if self._has_weights and (iteration % WEIGHT_INTERVAL == 0 or self._participation_binds()):
                slack = self._participation_slack(response, surplus) - tightening
                self.weight = (self.weight * (1 - step * weight_adam.direction(slack))).clip(1, MOST_WEIGHT)

        if output.count:
            self.price, self.weight = price.value, weight.value
        return FractionalSolution(self.duals(), output.value, flow.value[self._traded], schedules)

    def _participation_binds(self) -> bool:
        return bool((self.weight > 1).any())

    def _destination_prices(self) -> Floats:
        """Return what a unit for each destination is worth to the firm that serves it, in the kernels' order."""
        prices: Floats = self.price[self._order]
        if self._participation_binds():
            trades = self.trades
            buyer_gain = self.weight[trades.buyer] * (prices[self._traded] - trades.pays) + trades.pays
            prices[self._traded] = trades.earns + (buyer_gain - trades.earns) / self.weight[trades.seller]
        return prices[self._to_kernel]

    def _respond(self, temperature: float) -> Response:
        """Solve the smoothed subproblems at the present prices."""
        prices = self._destination_prices()
        # A firm's weight divides the differences between its prices, so it divides the temperature too.
        temperatures = temperature / self.weight
        value = np.empty_like(self.data.network.demand)
        share = np.empty_like(prices)
        flow = np.empty_like(prices)
        paths = self.pricer.empty_paths()

        def respond(firms: slice) -> None:
            destinations = self._destinations
            value_stock(destinations, price=prices, temperature=temperatures, value=value, share=share, firms=firms)
            self.pricer.fill(value, paths, firms)
            ship_stock(destinations, rate=paths.schedule.rate, share=share, flow=flow, firms=firms)

        self.data.over_firms(respond, parallel=self.pricer.parallel)
        return Response(value, paths, flow[self._from_kernel])

    def _participation_slack(self, response: Response, surplus: Floats) -> Floats:
        """Return how far each firm is above its reference profit, with its orders' surplus counted at their price."""
        data, network = self.data, self.data.network
        rate = response.paths.schedule.rate
        run_costs = np.einsum("ij,ij->i", response.value, rate) - response.paths.profit
        unit_days = network.initial_stock * network.horizon + np.einsum("ij,j->i", rate, self._days_left)
        unit_days -= network.by_firm(self._firm, response.flow * self._days_left_at_destination)
        cash = data.payments(self.trades, response.flow[self._traded])
        cash += network.by_firm(data.orders.firm, self.price * surplus)
        profit = data.full_sales + cash - run_costs - network.holding_cost * unit_days
        return np.asarray(profit - data.reference.profit)
