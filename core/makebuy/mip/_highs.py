"""Two things that HiGHS offers and python-mip declares but does not wrap."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import Any

import numpy as np

_IMPROVING_SOLUTION, _MIP_INTERRUPT = 4, 6
# HighsCallbackDataOut of HiGHS 1.10 and later. python-mip declares an older one.
_PROGRESS = """typedef struct {
    void* data; int log_type; double running_time; int simplex_iterations, ipm_iterations, pdlp_iterations;
    double objective; int64_t nodes, lp_iterations; double primal_bound, dual_bound, gap;
    double* solution; int solution_size;
} Progress;"""


def run_time(model: Any) -> float:
    """An LP's time limit counts from the model's first solve, not from this one."""
    return float(model.solver._lib.Highs_getRunTime(model.solver._model))


def report_improvements(model: Any, indices: list[int], report: Callable[[Any, float], None]) -> object:
    """Have ``report(values or None, bound)`` called during the search. Keep the returned object alive meanwhile."""
    from mip.highs import ffi

    if "Progress" not in ffi.list_types()[0]:
        ffi.cdef(_PROGRESS)
    last = time.monotonic()

    def relay(kind: int, _message: Any, data: Any, _answer: Any, _user: Any) -> None:
        nonlocal last
        progress = ffi.cast("Progress*", data)
        if kind == _IMPROVING_SOLUTION and progress.solution_size == model.num_cols:
            values = np.frombuffer(ffi.buffer(progress.solution, 8 * progress.solution_size))
            report(values[indices], progress.dual_bound)
        elif kind == _MIP_INTERRUPT and time.monotonic() > last + 0.2:
            last = time.monotonic()
            report(None, progress.dual_bound)

    callback = ffi.callback("void(int, char*, void*, void*, void*)", relay)
    library, handle = model.solver._lib, model.solver._model
    library.Highs_setCallback(handle, ffi.cast("HighsCCallbackType", callback), ffi.NULL)
    library.Highs_startCallback(handle, _IMPROVING_SOLUTION)
    library.Highs_startCallback(handle, _MIP_INTERRUPT)
    return callback
