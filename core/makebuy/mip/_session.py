"""Solves a Program in a child process, which is killed if it overruns or the solve is cancelled."""

from __future__ import annotations

import math
import queue
import time
from dataclasses import dataclass
from typing import Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from makebuy._interfaces.context import Context
from makebuy._schema.errors import InputError, unknown_name
from makebuy.mip._child import Child
from makebuy.mip._program import Program
from makebuy.mip._wire import Message

BACKENDS = ("cbc", "highs")
POLL = 0.02
PATIENCE = 0.4
"""Seconds that a back end gets to hand over its best solution once it should stop."""


@dataclass(frozen=True)
class Outcome:
    """What a back end found. Its arithmetic has tolerances: round the values, and let the evaluator judge."""

    status: Literal["optimal", "feasible", "infeasible", "unbounded", "unknown"]
    values: NDArray[np.float64] | None = None
    objective: float | None = None
    bound: float | None = None
    duals: NDArray[np.float64] | None = None
    """For an LP solved to the end: the change in the objective for each unit more on a row's limit."""
    seconds: float = 0.0
    """Spent in the child on building and solving, without the child's own start."""
    message: str = ""
    """Why there is no answer, if the back end failed."""


class Session:
    """Keeps a Program in a child, so that it can grow and be solved again from its last basis.

    With a ``context``, its deadline, cancellation, seed, gap and thread count apply. Use it in a ``with`` block.
    """

    def __init__(
        self, program: Program, context: Context | None = None, *, backend: str = "cbc", threads: int | None = None
    ) -> None:
        if backend not in BACKENDS:
            raise InputError(unknown_name("back end", backend, BACKENDS))
        self._program = program
        self._context = context
        self._key = (backend, threads or (context.threads if context else 1))
        self._child: Child | None = Child.acquire(*self._key)
        self._sent = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        if self._child is not None:
            self._child.release()
            self._child = None

    def solve(
        self,
        *,
        time_limit: float = math.inf,
        relax: bool = False,
        start: ArrayLike | None = None,
        gap: float | None = None,
        nodes: int | None = None,
    ) -> Outcome:
        """Solve the program as it stands now, or with ``relax`` its LP relaxation.

        ``start`` gives a value for every variable. ``nodes`` limits the branch and bound by work, not by the clock.
        """
        context, program = self._context, self._program
        seconds = min(time_limit, context.remaining() if context else math.inf)
        if seconds <= 0:
            return Outcome("unknown")
        if start is not None and np.size(start) != program.variable_count:
            raise ValueError("a start needs a value for every variable")
        if self._child is None:
            self._child, self._sent = Child.acquire(*self._key), 0
        child = self._child
        for action, arrays in program._steps[self._sent :]:
            child.requests.put(({"do": action, "sense": program.sense}, arrays))
        self._sent = len(program._steps)
        request = {
            "do": "solve",
            "sense": program.sense,
            "until": time.time() + seconds,
            "relax": relax,
            "gap": gap if gap is not None else context.gap if context else 0.0,
            "seed": context.seed % 2**31 if context else 0,
            "nodes": nodes,
        }
        child.requests.put((request, {} if start is None else {"start": np.asarray(start, np.float64).ravel()}))

        self._child = None  # Unless it answers, the child is beyond use.
        try:
            reply, finished = self._await(child, time.monotonic() + seconds)
        except BaseException:
            child.kill()
            raise
        if finished:
            self._child = child
        else:
            child.kill()
        header, arrays = reply
        timed_out = seconds < time_limit and header["status"] in ("feasible", "unknown") and header.get("stopped")
        objective, bound = (
            None if header.get(k) is None else header[k] + program.constant for k in ("objective", "bound")
        )
        if header.get("message") and context:
            context.note(header["message"])
        elif context and timed_out and not context.should_stop():
            # A back end is stopped a little early, so the context may not have seen its deadline pass.
            context._blame_time_limit()
        values, duals = arrays.get("values"), arrays.get("duals")
        return Outcome(
            header["status"], values, objective, bound, duals, header.get("seconds", 0.0), header.get("message", "")
        )

    def _await(self, child: Child, deadline: float) -> tuple[Message, bool]:
        """The final reply, or else the last solution that the child reported on its way."""
        best: Message = ({"status": "unknown"}, {})
        asked = False
        while time.monotonic() < deadline + PATIENCE:
            if not asked and self._context is not None and self._context.should_stop():
                deadline, asked = min(deadline, time.monotonic()), True
                child.interrupt()
            try:
                reply = child.replies.get(timeout=POLL)
            except queue.Empty:
                continue
            if reply is None:
                best[0]["message"] = f"The {self._key[0]} process died (exit status {child.process.returncode})."
                break
            if not reply[0].get("interim"):
                if reply[0]["status"] == "unknown" and "values" in best[1]:
                    reply = ({**reply[0], **best[0]}, best[1])
                elif reply[0]["status"] == "unknown" and reply[0].get("bound") is None:
                    reply[0]["bound"] = best[0].get("bound")
                return reply, not reply[0].get("message")
            best = ({**best[0], **reply[0]}, {**best[1], **reply[1]})
        return best, False


def solve(
    program: Program,
    context: Context | None = None,
    *,
    backend: str = "cbc",
    threads: int | None = None,
    time_limit: float = math.inf,
    relax: bool = False,
    start: ArrayLike | None = None,
    gap: float | None = None,
    nodes: int | None = None,
) -> Outcome:
    """Solve a program once. The arguments are those of Session and its ``solve``."""
    with Session(program, context, backend=backend, threads=threads) as session:
        return session.solve(time_limit=time_limit, relax=relax, start=start, gap=gap, nodes=nodes)
