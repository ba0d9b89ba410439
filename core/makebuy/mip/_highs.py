"""What HiGHS offers and python-mip does not pass on: the seed, the clock, and solutions during the search."""

from __future__ import annotations

import os
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np

REPORT_SECONDS = 0.2
_IMPROVING_SOLUTION = 4
_MIP_INTERRUPT = 6
# HighsCallbackDataOut of the HiGHS versions that pyproject.toml allows. python-mip declares an older one.
_PROGRESS = """typedef struct {
    void* data; int log_type; double running_time; int simplex_iterations, ipm_iterations, pdlp_iterations;
    double objective; int64_t nodes, lp_iterations; double primal_bound, dual_bound, gap;
    double* solution; int solution_size;
} Progress;"""


def pin_library() -> None:
    """Have python-mip load highsbox's HiGHS. It prefers any installed highspy, whose callback data may differ."""
    import highsbox

    name = {"win32": "bin/highs.dll", "darwin": "lib/libhighs.dylib"}.get(sys.platform, "lib/libhighs.so")
    os.environ["PMIP_HIGHS_LIBRARY"] = str(Path(highsbox.highs_dist_dir(), name))


def set_seed(model: Any, seed: int) -> None:
    """Give HiGHS the seed, which python-mip's wrapper ignores."""
    model.solver._set_int_option_value("random_seed", seed)


def run_time(model: Any) -> float:
    """Return the seconds spent on the model so far: an LP's time limit counts from its first solve."""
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
        elif kind == _MIP_INTERRUPT and time.monotonic() > last + REPORT_SECONDS:
            last = time.monotonic()
            report(None, progress.dual_bound)

    callback = ffi.callback("void(int, char*, void*, void*, void*)", relay)
    library, handle = model.solver._lib, model.solver._model
    library.Highs_setCallback(handle, ffi.cast("HighsCCallbackType", callback), ffi.NULL)
    library.Highs_startCallback(handle, _IMPROVING_SOLUTION)
    library.Highs_startCallback(handle, _MIP_INTERRUPT)
    return callback
