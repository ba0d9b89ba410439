"""The child process: the only place that imports python-mip. Its arguments are the back end and the thread count."""

from __future__ import annotations

import gc
import math
import os
import queue
import sys
import threading
import time
from collections.abc import Iterator
from itertools import pairwise
from typing import IO, Any

import mip
import numpy as np

from makebuy.mip._cbc import Watch
from makebuy.mip._highs import report_improvements, run_time
from makebuy.mip._wire import Arrays, Message, receive, send

INFEASIBLE = ("INFEASIBLE", "INT_INFEASIBLE")
HAND_OVER = 0.1
"""Seconds before the deadline at which the back end is told to stop."""
CBC_SHARE, CBC_MOST = 0.05, 3.0
"""CBC is told sooner, by this share of its time up to these seconds: its heuristics overrun, and a kill loses all."""


class Holder:
    """One model. It always minimises, since the back ends disagree on the signs of a maximum's duals and bounds."""

    def __init__(self, backend: str, threads: int, sense: str, replies: IO[bytes], stop: threading.Event) -> None:
        self.backend, self.replies, self.stop = backend, replies, stop
        self.sign = 1.0 if sense == "min" else -1.0
        self.model = mip.Model(solver_name=mip.CBC if backend == "cbc" else mip.HIGHS)
        self.model.verbose = 0
        if backend == "highs" or threads > 1:
            self.model.threads = threads
        self.variables: list[Any] = []
        self.rows: list[Any] = []
        self.costs: list[float] = []
        self.integers = 0
        self.zero: Any = None
        self.callback: Any = None
        self.seconds = 0.0
        self.deadline = math.inf

    def add_variables(self, data: Arrays) -> None:
        costs = (self.sign * data["cost"]).tolist()
        self.costs += costs
        self.integers += int(data["integer"].sum())
        vectors = (data[name].tolist() for name in ("lower", "upper", "integer"))
        for (rows, values), cost, lower, upper, integer in zip(_entries(data), costs, *vectors, strict=True):
            column = mip.Column([self.rows[row] for row in rows], values) if rows else None
            kind = mip.INTEGER if integer else mip.CONTINUOUS
            self.variables.append(self.model.add_var(lb=lower, ub=upper, obj=cost, var_type=kind, column=column))

    def add_rows(self, data: Arrays) -> None:
        limits = zip(data["lower"].tolist(), data["upper"].tolist(), strict=True)
        for (indices, values), (lower, upper) in zip(_entries(data), limits, strict=True):
            sense = mip.EQUAL if lower == upper else mip.LESS_OR_EQUAL if upper < math.inf else mip.GREATER_OR_EQUAL
            terms = {self.variables[index]: value for index, value in zip(indices, values, strict=True)}
            limit = upper if upper < math.inf else lower
            row = mip.LinExpr(expr=terms or {self._zero(): 1.0}, const=-limit, sense=sense)
            self.rows.append(self.model.add_constr(row))

    def set_bounds(self, data: Arrays) -> None:
        for index, lower, upper in zip(*(data[name].tolist() for name in ("indices", "lower", "upper")), strict=True):
            self.variables[index].lb, self.variables[index].ub = lower, upper

    def solve(self, request: dict[str, Any], data: Arrays) -> Message:
        model = self.model
        if not model.num_cols:
            self._zero()
        linear = request["relax"] or not self.integers
        model.max_mip_gap, model.max_mip_gap_abs, model.seed = request["gap"], 1e-9, request["seed"]
        if "start" in data and not linear:
            model.start = list(zip(self.variables, data["start"].tolist(), strict=True))
        seconds = request["until"] - time.time() - HAND_OVER
        if self.backend == "cbc" and not linear:
            self.deadline = time.monotonic() + max(seconds - min(CBC_SHARE * seconds, CBC_MOST), 0.01)
            return self._search_with_cbc(request["nodes"])
        seconds = max(seconds, 0.01)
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
        return self.stop.is_set() or time.monotonic() >= self.deadline

    def _search_with_cbc(self, nodes: int | None) -> Message:
        self.callback = watch = Watch(self.model, self.report, self.should_stop)
        status = self._optimise(self.deadline - time.monotonic(), nodes)
        if status in INFEASIBLE and not self.should_stop():
            self.model.preprocess = 0  # CBC's preprocessing has called feasible models infeasible.
            status = self._optimise(self.deadline - time.monotonic(), nodes)
        if not self.should_stop() and status not in ("FEASIBLE", "NO_SOLUTION_FOUND"):
            return self._reply(status, linear=False)
        header, arrays = self._reply("FEASIBLE" if status in ("OPTIMAL", "FEASIBLE") else "ERROR", linear=False)
        bound = watch.bound
        if arrays:
            objective, last = self.sign * header["objective"], self.model.objective_bound
            # The last bound holds if no node was cut short, unless it is the mark of that: the incumbent's own value.
            whole = not self.should_stop() or bound == -math.inf
            bound = last if whole and last < objective - 1e-6 * (1 + abs(objective)) else min(bound, objective)
        return header | {"bound": self._signed(bound)}, arrays

    def _optimise(self, seconds: float, nodes: int | None, relax: bool = False) -> str:
        limits = {"max_seconds": min(max(seconds, 0.01), 1e8), "max_nodes": nodes or mip.INT_MAX}
        return str(self.model.optimize(relax=relax, **limits).name)

    def report(self, values: Any, bound: float) -> None:
        """Send a solution found on the way, which stands if the process has to be killed."""
        header: dict[str, Any] = {"interim": True, "bound": self._signed(bound)}
        if values is not None:
            header |= {"status": "feasible", "objective": self._objective(values)}
        send(self.replies, header, {} if values is None else {"values": values})

    def _reply(self, status: str, linear: bool) -> Message:
        """The status comes first: after a failed solve, python-mip still shows the previous values."""
        if status in (*INFEASIBLE, "UNBOUNDED"):
            return {"status": "unbounded" if status == "UNBOUNDED" else "infeasible"}, {}
        if status != "OPTIMAL" and (linear or status not in ("FEASIBLE", "TRUNCATED") or not self.model.num_solutions):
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
        return self.sign * float(np.dot(self.costs, values))

    def _signed(self, value: float | None) -> float | None:
        return None if value is None or not abs(value) < 1e49 else self.sign * value

    def _zero(self) -> Any:
        """A variable fixed at 0, for rows without entries and models without variables, which python-mip refuses."""
        if self.zero is None:
            self.zero = self.model.add_var(lb=0, ub=0)
        return self.zero


STEPS = {"variables": Holder.add_variables, "rows": Holder.add_rows, "bounds": Holder.set_bounds}


def _entries(data: Arrays) -> Iterator[tuple[list[int], list[float]]]:
    indices, values = data["indices"].tolist(), data["values"].tolist()
    return ((indices[first:last], values[first:last]) for first, last in pairwise(data["starts"].tolist()))


def _listen(requests: queue.SimpleQueue[Message], stop: threading.Event) -> None:
    while (message := receive(sys.stdin.buffer)) is not None:
        if message[0]["do"] == "stop":
            stop.set()
        else:
            stop.clear()
            requests.put(message)
    os._exit(0)  # The parent has gone, perhaps killed: do not finish a search for nobody.


def main(backend: str, threads: int) -> None:
    # A model's finaliser needs cffi's lock, and deadlocks if the collector runs while that is held. So it runs only
    # between requests.
    gc.disable()
    # CBC prints whatever its verbosity, so the replies move off standard output.
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests: queue.SimpleQueue[Message] = queue.SimpleQueue()
    stop = threading.Event()
    threading.Thread(target=_listen, args=(requests, stop), daemon=True).start()
    mip.Model(solver_name=mip.CBC if backend == "cbc" else mip.HIGHS)  # Loads the library off any solve's clock.
    gc.collect()
    gc.freeze()
    holder = None
    while True:
        request, data = requests.get()
        if request["do"] == "clear":
            holder = None
            gc.collect()
            continue
        began = time.perf_counter()
        try:
            holder = holder or Holder(backend, threads, request["sense"], replies, stop)
            if request["do"] == "solve":
                header, arrays = holder.solve(request, data)
                timing = {"seconds": holder.seconds + time.perf_counter() - began, "stopped": holder.should_stop()}
                send(replies, header | timing, arrays)
                holder.seconds = 0.0
                gc.collect(0)
            else:
                STEPS[request["do"]](holder, data)
                holder.seconds += time.perf_counter() - began
        except Exception as error:
            send(replies, {"status": "unknown", "message": f"The {backend} back end failed: {error!r}."}, {})
            os._exit(1)


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]))
