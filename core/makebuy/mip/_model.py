"""A program as a python-mip model, in the child process. It guards against each way in which a back end misreports."""

from __future__ import annotations

import math
import threading
import time
from collections.abc import Iterator
from itertools import pairwise
from typing import IO, Any

import mip
import numpy as np

from makebuy.mip._cbc import ProgressCallback
from makebuy.mip._highs import report_improvements, run_time, set_seed
from makebuy.mip._wire import Arrays, Message, send
from makebuy.numerics import TOLERANCE

INFEASIBLE = ("INFEASIBLE", "INT_INFEASIBLE")
HAND_OVER = 0.1
"""Seconds before the deadline at which the back end is told to stop."""
CBC_SHARE, CBC_MOST = 0.05, 3.0
"""CBC is told sooner, by this share of its time up to these seconds: its heuristics overrun, and a kill loses all."""
SHORTEST_LIMIT, LONGEST_LIMIT = 0.01, 1e8
"""The range of seconds that the back ends take as a time limit."""
INFINITE_BOUND = 1e49
"""CBC writes "no bound" as 1e50."""
SOLVER_NAMES = {"cbc": mip.CBC, "highs": mip.HIGHS}


class BackendModel:
    """One model. It always minimises, since the back ends disagree on the signs of a maximum's duals and bounds."""

    def __init__(self, backend: str, threads: int, sense: str, replies: IO[bytes], stop: threading.Event) -> None:
        self.backend = backend
        self.replies = replies
        self.stop = stop
        self.sign = 1.0 if sense == "min" else -1.0
        self.model = mip.Model(solver_name=SOLVER_NAMES[backend])
        self.model.verbose = 0
        if backend == "highs" or threads > 1:
            self.model.threads = threads
        self.variables: list[Any] = []
        self.rows: list[Any] = []
        self.costs: list[float] = []
        self.integers = 0
        self.zero: Any = None
        self.constant = 0.0
        self.constant_variable: Any = None
        self.callback: Any = None
        self.build_seconds = 0.0
        self.deadline = math.inf

    def add_variables(self, data: Arrays) -> None:
        """Carry out ``Program.add_variables``."""
        costs = (self.sign * data["cost"]).tolist()
        self.costs += costs
        self.integers += int(data["integer"].sum())
        vectors = (data[name].tolist() for name in ("lower", "upper", "integer"))
        for (rows, values), cost, lower, upper, integer in zip(_entries(data), costs, *vectors, strict=True):
            column = mip.Column([self.rows[row] for row in rows], values) if rows else None
            kind = mip.INTEGER if integer else mip.CONTINUOUS
            self.variables.append(self.model.add_var(lb=lower, ub=upper, obj=cost, var_type=kind, column=column))

    def add_rows(self, data: Arrays) -> None:
        """Carry out ``Program.add_rows``."""
        limits = zip(data["lower"].tolist(), data["upper"].tolist(), strict=True)
        for (indices, values), (lower, upper) in zip(_entries(data), limits, strict=True):
            sense, limit = _sense_and_limit(lower, upper)
            terms = {self.variables[index]: value for index, value in zip(indices, values, strict=True)}
            row = mip.LinExpr(expr=terms or {self._zero(): 1.0}, const=-limit, sense=sense)
            self.rows.append(self.model.add_constr(row))

    def set_bounds(self, data: Arrays) -> None:
        """Carry out ``Program.set_bounds``."""
        vectors = (data[name].tolist() for name in ("indices", "lower", "upper"))
        for index, lower, upper in zip(*vectors, strict=True):
            self.variables[index].lb, self.variables[index].ub = lower, upper

    def solve(self, request: dict[str, Any], data: Arrays) -> Message:
        """Solve the model within the request's limits, and return the reply."""
        model = self.model
        if not model.num_cols:
            self._zero()
        self._set_constant(self.sign * request["constant"])
        linear = request["relax"] or not self.integers
        model.max_mip_gap = request["gap"]
        model.max_mip_gap_abs = TOLERANCE
        model.seed = request["seed"]
        if self.backend == "highs":
            set_seed(model, request["seed"])
        if "start" in data and not linear:
            model.start = list(zip(self.variables, data["start"].tolist(), strict=True))
        seconds = request["until"] - time.time() - HAND_OVER
        if self.backend == "cbc" and not linear:
            reserve = min(CBC_SHARE * seconds, CBC_MOST)
            self.deadline = time.monotonic() + max(seconds - reserve, SHORTEST_LIMIT)
            return self._search_with_cbc(request["nodes"])
        seconds = max(seconds, SHORTEST_LIMIT)
        self.deadline = time.monotonic() + seconds
        if self.backend == "highs" and linear:
            seconds += run_time(model)
        elif self.backend == "highs":
            self.callback = report_improvements(model, [variable.idx for variable in self.variables], self.report)
        relax = linear and (self.backend == "cbc" or self.integers > 0)
        status = self._optimise(seconds, request["nodes"], relax)
        if status in INFEASIBLE and self.backend == "cbc" and self.should_stop():
            return {"status": "unknown"}, {}  # CBC calls an LP that it had to abandon infeasible.
        return self._reply(status, linear)

    def should_stop(self) -> bool:
        """Tell whether the parent has asked for a stop, or the deadline has passed."""
        return self.stop.is_set() or time.monotonic() >= self.deadline

    def _search_with_cbc(self, nodes: int | None) -> Message:
        self.callback = progress = ProgressCallback(self.model, self.report, self.should_stop)
        status = self._optimise(self.deadline - time.monotonic(), nodes)
        if status in INFEASIBLE and not self.should_stop():
            self.model.preprocess = 0  # CBC's preprocessing has called feasible models infeasible.
            status = self._optimise(self.deadline - time.monotonic(), nodes)
        if not self.should_stop() and status not in ("FEASIBLE", "NO_SOLUTION_FOUND"):
            return self._reply(status, linear=False)
        header, arrays = self._reply("FEASIBLE" if status in ("OPTIMAL", "FEASIBLE") else "ERROR", linear=False)
        bound = progress.bound
        if arrays:
            objective = self.sign * header["objective"]
            last = self.model.objective_bound
            # The last bound holds if no node was cut short, unless it is the mark of that: the incumbent's own value.
            no_node_cut_short = not self.should_stop() or bound == -math.inf
            below_incumbent = last < objective - 1e-6 * (1 + abs(objective))
            bound = last if no_node_cut_short and below_incumbent else min(bound, objective)
        return header | {"bound": self._signed(bound)}, arrays

    def _optimise(self, seconds: float, nodes: int | None, relax: bool = False) -> str:
        seconds = min(max(seconds, SHORTEST_LIMIT), LONGEST_LIMIT)
        status = self.model.optimize(relax=relax, max_seconds=seconds, max_nodes=nodes or mip.INT_MAX)
        return str(status.name)

    def report(self, values: Any, bound: float) -> None:
        """Send a solution found on the way, which stands if the process has to be killed."""
        header: dict[str, Any] = {"interim": True, "bound": self._signed(bound)}
        if values is not None:
            header |= {"status": "feasible", "objective": self._objective(values)}
        send(self.replies, header, {} if values is None else {"values": values})

    def _reply(self, status: str, linear: bool) -> Message:
        """Read the answer, status first: after a failed solve, python-mip still shows the previous values."""
        if status in (*INFEASIBLE, "UNBOUNDED"):
            return {"status": "unbounded" if status == "UNBOUNDED" else "infeasible"}, {}
        has_incumbent = not linear and status in ("FEASIBLE", "TRUNCATED") and self.model.num_solutions > 0
        if status != "OPTIMAL" and not has_incumbent:
            searched = status == "NO_SOLUTION_FOUND" and not linear and self.backend == "highs"
            return {"status": "unknown", "bound": self._signed(self.model.objective_bound) if searched else None}, {}
        solver = self.model.solver
        arrays = {"values": np.array([solver.var_get_x(variable) for variable in self.variables], np.float64)}
        if np.isnan(arrays["values"]).any():
            return {"status": "unknown"}, {}
        objective = self._objective(arrays["values"])
        if linear:
            arrays["duals"] = self.sign * np.array([solver.constr_get_pi(row) for row in self.rows], np.float64)
        proven = linear or (status == "OPTIMAL" and self.model.max_mip_gap == 0)
        bound = objective if proven else self._signed(self.model.objective_bound)
        if status == "OPTIMAL" and not proven and self.backend == "cbc":
            # Having stopped within the gap, CBC may give its objective as the bound.
            allowed = self.sign * objective - self.model.max_mip_gap * abs(objective)
            bound = self._signed(min(allowed, self.model.objective_bound))
        return {"status": "optimal" if proven else "feasible", "objective": objective, "bound": bound}, arrays

    def _objective(self, values: Any) -> float:
        return self.sign * (float(np.dot(self.costs, values)) + self.constant)

    def _signed(self, value: float | None) -> float | None:
        """Turn a bound back to the program's own sense; None if there is none."""
        if value is not None and abs(value) < INFINITE_BOUND:
            return self.sign * value
        return None

    def _set_constant(self, constant: float) -> None:
        """Add a constant to the objective, as a fixed variable, which both back ends count in their gap."""
        if constant == self.constant:
            return
        if self.constant_variable is None:
            self.constant_variable = self.model.add_var(lb=1, ub=1, obj=constant)
        else:
            self.constant_variable.obj = constant
        self.constant = constant

    def _zero(self) -> Any:
        """A variable fixed at 0, for rows without entries and models without variables, which python-mip refuses."""
        if self.zero is None:
            self.zero = self.model.add_var(lb=0, ub=0)
        return self.zero


def _sense_and_limit(lower: float, upper: float) -> tuple[str, float]:
    if lower == upper:
        return mip.EQUAL, upper
    if upper < math.inf:
        return mip.LESS_OR_EQUAL, upper
    return mip.GREATER_OR_EQUAL, lower


def _entries(data: Arrays) -> Iterator[tuple[list[int], list[float]]]:
    indices, values = data["indices"].tolist(), data["values"].tolist()
    return ((indices[first:last], values[first:last]) for first, last in pairwise(data["starts"].tolist()))
