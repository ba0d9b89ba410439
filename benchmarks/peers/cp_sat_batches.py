"""OR-Tools CP-SAT on `batches`, with Han, Lee and Kim's model [P]."""

from collections import defaultdict
from dataclasses import dataclass
from typing import Any

from ortools.sat.python import cp_model

from makebuy import Context, InputError, Problem, Solver, hookimpl


def _whole(value: float) -> int:
    if value != int(value):
        raise InputError("cp-sat needs whole-number quantities and costs")
    return int(value)


class Published:
    """[P], with its big-B rows (4) to (6) as the implications that CP-SAT prefers."""

    def __init__(self, problem: Problem) -> None:
        self.model = model = cp_model.CpModel()
        self.made: dict[tuple[str, int, str], cp_model.IntVar] = {}
        self.bought: dict[tuple[int, str], cp_model.IntVar] = {}
        times = {row["product"]: row["production_time"] for row in problem.tables["products"]}
        suppliers = {row["supplier"]: row for row in problem.tables["suppliers"]}
        makers = defaultdict(list)
        for row in problem.tables["costs"]:
            cost = row["production_cost"] + row["transport_cost"] + suppliers[row["supplier"]]["purchase_cost"]
            makers[row["product"]].append((row["supplier"], _whole(cost)))

        costs, loads = [], defaultdict(list)
        for row in problem.tables["demand"]:
            product, start, demand = row["product"], row["period"] - times[row["product"]], _whole(row["quantity"])
            sources = [self.bought.setdefault((row["period"], product), model.new_int_var(0, demand, ""))]
            costs.append(_whole(row["outsourcing_cost"]) * sources[0])
            for supplier, cost in makers[product] if start >= 1 else ():
                sources.append(model.new_int_var(0, min(demand, _whole(suppliers[supplier]["capacity"])), ""))
                self.made[supplier, start, product] = sources[-1]
                loads[supplier, start].append(sources[-1])
                costs.append(cost * sources[-1])
            model.add(sum(sources) == demand)

        started = {batch: model.new_bool_var("") for batch in loads}
        for (supplier, start), load in loads.items():
            model.add(sum(load) <= _whole(suppliers[supplier]["capacity"]) * started[supplier, start])
            costs.append(_whole(suppliers[supplier]["setup_cost"]) * started[supplier, start])
        for (supplier, start, product), quantity in self.made.items():
            held = model.new_bool_var("")
            model.add(quantity == 0).only_enforce_if(~held)
            blocked = [(supplier, start + later + 1) for later in range(times[product])]
            idle = [~started[batch] for batch in blocked if batch in started]
            model.add_bool_and([started[supplier, start], *idle]).only_enforce_if(held)
        model.minimize(cp_model.LinearExpr.sum(costs))


@dataclass(frozen=True)
class CpSat(Solver[Problem]):
    """OR-Tools CP-SAT on the published model."""

    name = "cp-sat"
    models = ("batches",)

    def supports(self, problem: Problem) -> bool:
        """Decline unavailable periods and committed batches, which the published model lacks."""
        return super().supports(problem) and not (
            len(problem.tables["unavailable"]) or len(problem.tables["committed"])
        )

    def solve(self, problem: Problem, context: Context) -> None:
        """Offer the plan that buys everything, then solve the published model."""
        demand = problem.tables["demand"]
        context.offer({"purchases": {name: demand[name] for name in ("period", "product", "quantity")}})
        published, solver = Published(problem), cp_model.CpSolver()
        solver.parameters.num_workers = context.threads
        solver.parameters.random_seed = context.seed % 2**31
        solver.parameters.relative_gap_limit = context.gap
        solver.parameters.max_time_in_seconds = context.remaining()
        if solver.solve(published.model) not in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            return

        def columns(names: tuple[str, ...], variables: dict[Any, cp_model.IntVar]) -> dict[str, list[Any]]:
            rows = [(*key, solver.value(one)) for key, one in variables.items() if solver.value(one)]
            return {name: [row[place] for row in rows] for place, name in enumerate((*names, "quantity"))}

        batches = columns(("supplier", "start", "product"), published.made)
        context.offer({"batches": batches, "purchases": columns(("period", "product"), published.bought)})
        context.bound(solver.best_objective_bound)


@hookimpl
def makebuy_solvers() -> list[type[Solver[Any]]]:
    """Offer the peer to the worker that loads this file."""
    return [CpSat]
