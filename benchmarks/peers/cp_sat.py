"""OR-Tools CP-SAT on `due-dates`, with the running-load model that CBC and HiGHS also get."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from ortools.sat.python import cp_model

from makebuy import Context, InputError, Problem, Solver, hookimpl, option


@dataclass(frozen=True)
class CpSat(Solver[Problem]):
    """OR-Tools CP-SAT: a Boolean for each job, and a variable for the machine's load after it."""

    name = "cp-sat"
    models = ("due-dates",)

    linearization: int = option(1, "CP-SAT's linearization_level.", minimum=0, maximum=2)

    def solve(self, problem: Problem, context: Context) -> None:
        """Build the running-load model, solve it, and hand in the plan and the bound."""
        jobs = problem.tables["jobs"]
        columns = np.array([jobs[name] for name in ("processing_time", "due_date", "outsourcing_cost")])
        if (columns != np.rint(columns)).any():
            raise InputError("cp-sat needs a whole-number time, due date and cost for every job")
        times, dues, costs = columns.astype(np.int64)
        order = np.argsort(dues, kind="stable")
        order = order[times[order] <= dues[order]]

        model = cp_model.CpModel()
        made = []
        load: cp_model.LinearExprT = 0
        for time, due in zip(times[order].tolist(), dues[order].tolist(), strict=True):
            if context.should_stop():
                return
            made.append(model.new_bool_var(""))
            before, load = load, model.new_int_var(0, due, "")
            model.add(load == before + time * made[-1])
        model.minimize(int(costs.sum()) - cp_model.LinearExpr.weighted_sum(made, costs[order].tolist()))

        solver = cp_model.CpSolver()
        solver.parameters.num_workers = context.threads
        solver.parameters.random_seed = context.seed % 2**31
        solver.parameters.relative_gap_limit = context.gap
        solver.parameters.linearization_level = self.linearization
        solver.parameters.max_time_in_seconds = context.remaining()
        # No callback for each solution: CP-SAT would be charged for our evaluator's time.
        if solver.solve(model) in (cp_model.OPTIMAL, cp_model.FEASIBLE):
            source = np.full(len(jobs), "buy", dtype=object)
            source[order[[solver.boolean_value(one) for one in made]] if made else []] = "make"
            context.offer({"jobs": {"job": jobs["job"], "source": source}})
            context.bound(solver.best_objective_bound)


@hookimpl
def makebuy_solvers() -> list[type[Solver[Any]]]:
    """Offer the peer to the worker that loads this file."""
    return [CpSat]
