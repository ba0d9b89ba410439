"""Each firm's profit under a plan, and the rules that the plan breaks."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from makebuy import Evaluation, Evaluator, Plan, Table, format_number
from makebuy.numerics import TOLERANCE, Floats
from makebuy_network.firms.operations import Operations, operate
from makebuy_network.firms.plans import Deliveries
from makebuy_network.problem import NetworkProblem
from makebuy_network.violations import UNIT_TOLERANCE, read_deliveries, read_runs


class NetworkEvaluator(Evaluator[NetworkProblem]):
    """Adds up the outsourcers' and the subcontractors' profits (the paper's equations 9, 25 and 29)."""

    def judge(self, plan: Plan) -> Evaluation:
        """Return the total profit and the violations, with each firm's accounts in the table ``firms``."""
        network, reference = self.problem.network, self.problem.reference
        runs, bad_runs = read_runs(network, plan["runs"])
        deliveries, bad_deliveries = read_deliveries(network, plan["deliveries"])
        operations = operate(network, runs, deliveries)

        delivered = network.by_firm(deliveries.seller, deliveries.quantity)
        received = network.by_firm(deliveries.buyer, deliveries.quantity)
        quote = self._quotes(operations, delivered)
        payment = quote[deliveries.seller] * deliveries.quantity
        trade = network.by_firm(deliveries.seller, payment) - network.by_firm(deliveries.buyer, payment)

        # Rates that just cover an order can miss it in the last digit.
        lost = operations.lost.round(9)
        ordered = network.demand.sum(axis=1)
        sales = reference.price * (ordered - operations.lost)
        shortage = reference.lost_unit_cost * operations.lost
        profit = sales - shortage - operations.cost + trade
        costs = {
            "production": operations.production,
            "holding": operations.holding,
            "maintenance": operations.maintenance,
            "shortage": shortage,
        }
        parts = {"sales": float(sales.sum())}
        for name, cost in costs.items():
            # Subtracting from 0 keeps a cost of nothing from showing as −0.
            parts[name] = 0.0 - float(cost.sum())
        firms = {
            "firm": network.names,
            "role": self.problem.tables["firms"]["role"],
            "profit": profit,
            "reference_profit": reference.profit,
            "price": reference.price,
            "quote": np.where(network.outsourcer | (delivered == 0), np.nan, quote),
            "sales": sales,
            "trade": trade,
            **costs,
            "reference_cost": reference.operations.cost,
            "units_made": operations.made,
            "units_traded": delivered + received,
            "units_lost": lost,
        }
        return Evaluation(
            objective=sum(parts.values()),
            parts=parts,
            metrics={
                "reference_profit": float(reference.profit.sum()),
                "units_delivered": float(delivered.sum()),
                "units_lost": float(lost.sum()),
                "maintenance_stops": float((runs.end < network.horizon).sum()),
            },
            violations=[
                *bad_runs,
                *bad_deliveries,
                *self._stockouts(operations, ordered + delivered),
                *self._participation(profit, sales + shortage + operations.cost),
                *self._reservation_prices(deliveries, quote),
            ],
            details={"firms": Table(firms)},
        )

    def _quotes(self, operations: Operations, delivered: Floats) -> Floats:
        network = self.problem.network
        extra_cost = operations.cost - self.problem.reference.operations.cost
        per_unit = np.divide(extra_cost, delivered, out=np.zeros(network.size), where=delivered > 0)
        derived = (1 + network.margin) * np.maximum(network.unit_cost.min(axis=1), per_unit)
        return np.where(np.isnan(network.given_quote), derived, network.given_quote)

    def _stockouts(self, operations: Operations, shipped: Floats) -> Iterator[str]:
        forgiven = np.maximum(UNIT_TOLERANCE, TOLERANCE * shipped)
        short = operations.stock < -forgiven[:, None]
        for firm in np.flatnonzero(short.any(axis=1)):
            day = int(short[firm].argmax())
            missing = format_number(-operations.stock[firm, day])
            yield f"{self.problem.network.names[firm]} is {missing} units short of what it must ship by day {day}."

    def _participation(self, profit: Floats, turnover: Floats) -> Iterator[str]:
        """No firm earns less than its reference profit: the paper's constraint 30, for subcontractors too."""
        floor = self.problem.reference.profit
        forgiven = TOLERANCE * np.nan_to_num(turnover, posinf=0.0)
        # Written this way round, a profit that is NaN fails too.
        participates = profit >= floor - forgiven
        for firm in np.flatnonzero(~participates):
            yield (
                f"{self.problem.network.names[firm]} earns {format_number(profit[firm])}, which is "
                f"{format_number(floor[firm] - profit[firm])} less than under its reference plan."
            )

    def _reservation_prices(self, deliveries: Deliveries, quote: Floats) -> Iterator[str]:
        """No outsourcer pays more for a unit than losing it would cost: the paper's constraint 31."""
        names = self.problem.network.names
        limit = self.problem.reference.lost_unit_cost
        too_dear = quote[deliveries.seller] > limit[deliveries.buyer] * (1 + TOLERANCE)
        dear = deliveries.take((deliveries.quantity > 0) & too_dear)
        pairs = set(zip(dear.seller.tolist(), dear.buyer.tolist(), strict=True))
        for seller, buyer in sorted(pairs):
            yield (
                f"{names[buyer]} buys from {names[seller]} at {format_number(quote[seller])} a unit, "
                f"more than the {format_number(limit[buyer])} that a lost unit costs it."
            )
