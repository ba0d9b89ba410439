"""Puts the steps by which a program grew together into one matrix."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np

from makebuy.mip._files.names import legal_names
from makebuy.mip._program import Program
from makebuy.numerics import Floats, Indices, Mask

if TYPE_CHECKING:
    from scipy.sparse import coo_array

OBJECTIVE = "objective"
CONSTANT = "constant"


@dataclass(frozen=True, kw_only=True)
class Assembled:
    """A whole program. ``relation`` is, by row, one of ``<=``, ``>=`` and ``=``, and ``limit`` its right-hand side."""

    maximise: bool
    variable_names: list[str]
    cost: Floats
    lower: Floats
    upper: Floats
    integer: Mask
    row_names: list[str]
    relation: list[str]
    limit: Floats
    matrix: coo_array[np.float64, tuple[int, int]]


def assemble(program: Program) -> Assembled:
    """Assemble a program, with one more variable, fixed at 1, whose cost is the objective's constant.

    Solvers disagree on the sign of a constant in an MPS file, and some drop it from an LP file.

    Returns:
        The program's arrays and names.
    """
    from scipy.sparse import coo_array

    variable_count = program.variable_count
    variables = {name: np.zeros(variable_count + 1) for name in ("cost", "lower", "upper", "integer")}
    variables["cost"][variable_count] = program.constant
    variables["lower"][variable_count] = variables["upper"][variable_count] = 1
    row_lower = np.zeros(program.row_count)
    row_upper = np.zeros(program.row_count)
    entry_rows: list[Indices] = [np.zeros(0, np.intp)]
    entry_variables: list[Indices] = [np.zeros(0, np.intp)]
    entry_values = [np.zeros(0)]

    added = {"variables": 0, "rows": 0}
    for action, arrays in program._steps:
        if action == "bounds":
            variables["lower"][arrays["indices"]] = arrays["lower"]
            variables["upper"][arrays["indices"]] = arrays["upper"]
            continue
        new = added[action] + np.arange(len(arrays["lower"]))
        added[action] += len(new)
        owners = new.repeat(np.diff(arrays["starts"]))
        entry_values.append(arrays["values"])
        if action == "variables":
            for name, values in variables.items():
                values[new] = arrays[name]
            entry_rows.append(arrays["indices"])
            entry_variables.append(owners)
        else:
            row_lower[new] = arrays["lower"]
            row_upper[new] = arrays["upper"]
            entry_rows.append(owners)
            entry_variables.append(arrays["indices"])

    places = (np.concatenate(entry_rows), np.concatenate(entry_variables))
    inequality = np.where(np.isfinite(row_upper), "<=", ">=")
    return Assembled(
        maximise=program.sense == "max",
        variable_names=[*legal_names(variable_count, program._variable_names, "x", [CONSTANT]), CONSTANT],
        cost=variables["cost"],
        lower=variables["lower"],
        upper=variables["upper"],
        integer=variables["integer"] != 0,
        row_names=legal_names(program.row_count, program._row_names, "row", [OBJECTIVE]),
        relation=np.where(row_lower == row_upper, "=", inequality).tolist(),
        limit=np.where(np.isfinite(row_upper), row_upper, row_lower),
        matrix=coo_array((np.concatenate(entry_values), places), shape=(program.row_count, variable_count + 1)),
    )


def number(value: float) -> str:
    """Write a number with just the digits that read back exactly."""
    # Adding zero turns -0.0 into 0.0.
    return repr(float(value) + 0.0).removesuffix(".0")
