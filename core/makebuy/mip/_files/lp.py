"""Writes CPLEX's LP format."""

import math
from collections.abc import Iterable, Iterator

import numpy as np

from makebuy.mip._files.assembly import OBJECTIVE, Assembled, number

# A line is broken before the term that would pass this. With the longest names it stays within the format's 255.
LINE_WIDTH = 100


def lp_lines(program: Assembled, title: str) -> Iterator[str]:
    """Yield the lines of the file."""
    yield f"\\ {title}"
    yield "Maximize" if program.maximise else "Minimize"
    # A variable exists only if it is in the objective or a row.
    in_no_row = np.bincount(program.matrix.col, minlength=len(program.cost)) == 0
    listed = np.flatnonzero((program.cost != 0) | in_no_row)
    yield from _wrapped([f"{OBJECTIVE}:", *_terms(program, listed.tolist(), program.cost[listed].tolist())])
    yield "Subject To"
    yield from _rows(program)
    yield "Bounds"
    for name, lower, upper in zip(program.variable_names, program.lower.tolist(), program.upper.tolist(), strict=True):
        if lower != 0 or upper != math.inf:
            yield f" {_bounds(name, lower, upper)}"
    if program.integer.any():
        yield "General"
        yield from _wrapped(program.variable_names[variable] for variable in np.flatnonzero(program.integer))
    yield "End"


def _rows(program: Assembled) -> Iterator[str]:
    matrix = program.matrix.tocsr()
    for row, name in enumerate(program.row_names):
        entries = slice(matrix.indptr[row], matrix.indptr[row + 1])
        terms = list(_terms(program, matrix.indices[entries].tolist(), matrix.data[entries].tolist()))
        # The format has no way to write a row without a variable.
        terms = terms or [f"0 {program.variable_names[-1]}"]
        yield from _wrapped([f"{name}:", *terms, f"{program.relation[row]} {number(program.limit[row])}"])


def _terms(program: Assembled, variables: list[int], coefficients: list[float]) -> Iterator[str]:
    for variable, coefficient in zip(variables, coefficients, strict=True):
        sign = "-" if coefficient < 0 else "+"
        factor = "" if abs(coefficient) == 1 else f"{number(abs(coefficient))} "
        yield f"{sign} {factor}{program.variable_names[variable]}"


def _bounds(name: str, lower: float, upper: float) -> str:
    if lower == upper:
        return f"{name} = {number(lower)}"
    if upper < math.inf:
        return f"{number(lower)} <= {name} <= {number(upper)}"
    return f"{name} free" if lower == -math.inf else f"{name} >= {number(lower)}"


def _wrapped(parts: Iterable[str]) -> Iterator[str]:
    line = ""
    for part in parts:
        if line and len(line) + len(part) >= LINE_WIDTH:
            yield line
            line = "  "
        line += f" {part}"
    yield line
