"""Solves a Program in a child process, which is killed if it overruns or the solve is cancelled."""

from __future__ import annotations

import math
import queue
import time
from dataclasses import dataclass
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike, NDArray

from makebuy._interfaces.context import Context
from makebuy._schema.errors import InputError, unknown_name
from makebuy.mip._child import Child
from makebuy.mip._program import Program
from makebuy.mip._wire import Arrays, Message

BACKENDS = ("cbc", "highs")
"""The names of the MIP solvers."""
POLL = 0.02
PATIENCE = 0.4
"""Seconds that a back end gets to hand over its best solution once it should stop."""


@dataclass(frozen=True)
class Outcome:
    """What a back end found. Its arithmetic has tolerances: round the values, and let the evaluator judge."""

    status: Literal["optimal", "feasible", "infeasible", "unbounded", "unknown"]
    """``optimal``, ``feasible``, ``infeasible``, ``unbounded`` or ``unknown``."""
    values: NDArray[np.float64] | None = None
    """A value for each variable; None without a solution."""
    objective: float | None = None
    """The objective of those values."""
    bound: float | None = None
    """A proven limit on the objective; None if there is none."""
    duals: NDArray[np.float64] | None = None
    """For an LP solved to the end: the change in the objective for each unit more on a row's limit."""
    seconds: float = 0.0
    """Spent in the child on building and solving, without the child's own start."""
    message: str = ""
    """Why there is no answer, if the back end failed."""


class Session:
    """Keeps a Program in a child process, so that it can grow and be solved again from its last basis.

    Use it in a ``with`` block.

    Args:
        program: The program.
        context: The solve that this is part of. Its deadline, cancellation, seed, gap and thread count then apply.
        backend: "cbc" or "highs".
        threads: The back end's threads; by default the context's, or 1.

    Raises:
        InputError: The back end is unknown.
    """

    def __init__(
        self, program: Program, context: Context | None = None, *, backend: str = "cbc", threads: int | None = None
    ) -> None:
        if backend not in BACKENDS:
            raise InputError(unknown_name("back end", backend, BACKENDS))
        self._program = program
        self._context = context
        self._backend = backend
        self._threads = threads or (context.threads if context else 1)
        self._child: Child | None = Child.acquire(self._backend, self._threads)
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
        """Solve the program as it stands now.

        Args:
            time_limit: Seconds, within what the context has left.
            relax: Solve only the LP relaxation.
            start: A solution to begin from, with a value for every variable.
            gap: The relative gap to stop at; by default the context's, or 0.
            nodes: The most branch-and-bound nodes: a limit by work, not by the clock.

        Returns:
            The best solution and bound. A back end that fails gives a ``message``, and no error.

        Raises:
            ValueError: The start has the wrong length.
        """
        context = self._context
        seconds = min(time_limit, context.remaining() if context else math.inf)
        if seconds <= 0:
            return Outcome("unknown")
        if start is not None and np.size(start) != self._program.variable_count:
            raise ValueError("a start needs a value for every variable")
        if gap is None:
            gap = context.gap if context else 0.0
        # A relative gap is a share of the whole objective, so the back end must then know the constant.
        shared_constant = self._program.constant if gap > 0 else 0.0
        child = self._updated_child()
        request = {
            "do": "solve",
            "sense": self._program.sense,
            "until": time.time() + seconds,
            "relax": relax,
            "gap": gap,
            "constant": shared_constant,
            "seed": context.seed % 2**31 if context else 0,
            "nodes": nodes,
        }
        child.requests.put((request, {} if start is None else {"start": np.asarray(start, np.float64).ravel()}))

        self._child = None  # Unless it answers, the child is beyond use.
        try:
            header, arrays = self._await(child, time.monotonic() + seconds)
        finally:
            if self._child is None:
                child.kill()

        outcome = self._outcome(header, arrays, self._program.constant - shared_constant)
        unfinished = outcome.status in ("feasible", "unknown") and header.get("stopped")
        if context and outcome.message:
            context.note(outcome.message)
        elif context and unfinished and seconds < time_limit and not context.should_stop():
            # A back end is stopped a little early, so the context may not have seen its deadline pass.
            context._record_time_limit_reached()
        return outcome

    def _updated_child(self) -> Child:
        """Send the child what is new in the program; a fresh child gets all of it."""
        if self._child is None:
            self._child = Child.acquire(self._backend, self._threads)
            self._sent = 0
        steps = self._program._steps
        for action, arrays in steps[self._sent :]:
            self._child.requests.put(({"do": action, "sense": self._program.sense}, arrays))
        self._sent = len(steps)
        return self._child

    def _await(self, child: Child, deadline: float) -> Message:
        """Wait for the final reply, and keep a child that gives a sound one; else return its interim reports."""
        interim: dict[str, Any] = {"status": "unknown"}
        interim_arrays: Arrays = {}
        asked = False
        while time.monotonic() < deadline + PATIENCE:
            if not asked and self._context is not None and self._context.should_stop():
                asked = True
                deadline = min(deadline, time.monotonic())
                child.interrupt()
            try:
                reply = child.replies.get(timeout=POLL)
            except queue.Empty:
                continue
            if reply is None:
                interim["message"] = f"The {self._backend} process died (exit status {child.process.returncode})."
                break
            header, arrays = reply
            if header.get("interim"):
                interim |= header
                interim_arrays |= arrays
                continue
            if not header.get("message"):
                self._child = child
            if header["status"] == "unknown" and "values" in interim_arrays:
                return header | interim, interim_arrays
            if header["status"] == "unknown" and header.get("bound") is None:
                header["bound"] = interim.get("bound")
            return header, arrays
        return interim, interim_arrays

    def _outcome(self, header: dict[str, Any], arrays: Arrays, constant: float) -> Outcome:
        def with_constant(value: float | None) -> float | None:
            return None if value is None else value + constant

        return Outcome(
            status=header["status"],
            values=arrays.get("values"),
            objective=with_constant(header.get("objective")),
            bound=with_constant(header.get("bound")),
            duals=arrays.get("duals"),
            seconds=header.get("seconds", 0.0),
            message=header.get("message", ""),
        )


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
    """Solve a program once.

    Args:
        program: The program.
        context: The solve that this is part of. Its deadline, cancellation, seed, gap and thread count then apply.
        backend: "cbc" or "highs".
        threads: The back end's threads; by default the context's, or 1.
        time_limit: Seconds, within what the context has left.
        relax: Solve only the LP relaxation.
        start: A solution to begin from, with a value for every variable.
        gap: The relative gap to stop at; by default the context's, or 0.
        nodes: The most branch-and-bound nodes: a limit by work, not by the clock.

    Returns:
        The best solution and bound. A back end that fails gives a ``message``, and no error.

    Raises:
        ValueError: The start has the wrong length.
        InputError: The back end is unknown.
    """
    with Session(program, context, backend=backend, threads=threads) as session:
        return session.solve(time_limit=time_limit, relax=relax, start=start, gap=gap, nodes=nodes)
