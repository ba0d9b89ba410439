"""The one runner for MIPs and LPs: sparse arrays in, python-mip in a child process, under a hard deadline.

>>> program = Program("max")
>>> x = program.add_variables(2, cost=[3, 2], upper=4, integer=True)
>>> _ = program.add_rows(1, [0, 0], x, [2, 1], upper=7)
>>> solve(program).objective
12.0

A search that is stopped keeps its best solution and bound. One limit: CBC hands its solution over only when it notices
the stop, which inside a heuristic on a large model can take longer than the runner waits. The bound then stands alone.
"""

from makebuy.mip._program import Program
from makebuy.mip._session import BACKENDS, Outcome, Session, solve

__all__ = ["BACKENDS", "Outcome", "Program", "Session", "solve"]
