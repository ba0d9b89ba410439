"""Writes free-format MPS."""

import math
from collections.abc import Iterator

from makebuy.mip._files.assembly import OBJECTIVE, Assembled, number

ROW_TYPES = {"<=": "L", ">=": "G", "=": "E"}


def mps_lines(program: Assembled, title: str) -> Iterator[str]:
    """Yield the lines of the file."""
    yield f"* {title}"
    # Without FREE, CBC guesses from each line whether its fields are in fixed columns.
    yield "NAME makebuy FREE"
    if program.maximise:
        yield "OBJSENSE"
        yield "    MAX"
    yield "ROWS"
    yield f" N {OBJECTIVE}"
    for name, relation in zip(program.row_names, program.relation, strict=True):
        yield f" {ROW_TYPES[relation]} {name}"
    yield "COLUMNS"
    yield from _columns(program)
    yield "RHS"
    for name, limit in zip(program.row_names, program.limit.tolist(), strict=True):
        if limit:
            yield f" RHS {name} {number(limit)}"
    yield "BOUNDS"
    for variable, name in enumerate(program.variable_names):
        yield from _bounds(name, program.lower[variable], program.upper[variable], program.integer[variable])
    yield "ENDATA"


def _columns(program: Assembled) -> Iterator[str]:
    matrix = program.matrix.tocsc()
    # The last variable is the constant, which is not an integer, so a run of integers is always closed.
    among_integers = False
    for variable, name in enumerate(program.variable_names):
        if program.integer[variable] != among_integers:
            among_integers = not among_integers
            yield " MARKER 'MARKER' 'INTORG'" if among_integers else " MARKER 'MARKER' 'INTEND'"
        entries = slice(matrix.indptr[variable], matrix.indptr[variable + 1])
        rows = matrix.indices[entries].tolist()
        # A variable exists only if it has a line here.
        if program.cost[variable] or not rows:
            yield f" {name} {OBJECTIVE} {number(program.cost[variable])}"
        for row, value in zip(rows, matrix.data[entries].tolist(), strict=True):
            yield f" {name} {program.row_names[row]} {number(value)}"


def _bounds(name: str, lower: float, upper: float, integer: bool) -> Iterator[str]:
    if lower == upper:
        yield f" FX BOUND {name} {number(lower)}"
        return
    if lower == -math.inf and upper == math.inf:
        yield f" FR BOUND {name}"
        return
    if lower == -math.inf:
        yield f" MI BOUND {name}"
    elif lower != 0 or upper < 0:
        yield f" LO BOUND {name} {number(lower)}"
    if upper < math.inf:
        yield f" UP BOUND {name} {number(upper)}"
    elif integer:
        # Some readers would otherwise take the variable for a binary.
        yield f" PL BOUND {name}"
