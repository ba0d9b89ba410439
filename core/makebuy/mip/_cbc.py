"""CBC's progress callback, which python-mip does not declare. It is the only way to end a search and keep its best.

CBC shows no solution before its search ends: its incumbent callback gives the root LP's values.
"""

from __future__ import annotations

import math
import time
from collections.abc import Callable
from typing import Any

_DECLARATIONS = """typedef struct {
    int size, kind; double seconds, primal_bound, dual_bound, gap; int nodes, has_incumbent, has_bound;
} SearchProgress;
void Cbc_setProgressCallback(void* model, int (*callback)(void*, SearchProgress*, void*), void* data);"""
_FINAL = 3
HEARTBEAT = b"0.01"
"""Seconds between calls while the search makes no progress."""
REPORT_SECONDS = 0.2


class ProgressCallback:
    """Calls ``report(None, bound)`` during the model's next search, and ends it once ``should_stop()``.

    Keep it alive meanwhile.
    """

    def __init__(self, model: Any, report: Callable[[Any, float], None], should_stop: Callable[[], bool]) -> None:
        from mip.cbc import cbclib, ffi

        if "SearchProgress" not in ffi.list_types()[0]:
            ffi.cdef(_DECLARATIONS)
        self.bound = -math.inf
        """The last from before the stop. CBC takes an LP that is cut short for an infeasible one, and then gives its
        incumbent as the bound, or even calls the model infeasible."""
        self._report = report
        self._should_stop = should_stop
        self._next_report = 0.0
        self._callback = ffi.callback("int(void*, SearchProgress*, void*)", self._relay)
        cbclib.Cbc_setProgressCallback(model.solver._model, self._callback, ffi.NULL)
        cbclib.Cbc_setParameter(model.solver._model, b"progressInterval", HEARTBEAT)

    def _relay(self, _model: Any, progress: Any, _data: Any) -> bool:
        if progress.kind == _FINAL:
            return False
        if self._should_stop():
            return True
        if progress.has_bound and (not progress.has_incumbent or progress.dual_bound < progress.primal_bound):
            self.bound = progress.dual_bound
            if time.monotonic() > self._next_report:
                self._next_report = time.monotonic() + REPORT_SECONDS
                self._report(None, self.bound)
        return False
