"""Programs for the runner's tests, and a way to run one inside a real solve."""

from dataclasses import dataclass

import numpy as np
import pytest

import makebuy
from makebuy.mip import BACKENDS, Program
from tests.plugins.search.bowl import bowl

every_backend = pytest.mark.parametrize("backend", BACKENDS)


def dense(costs, matrix, limits, sense="max", constant=0.0, **variables):
    """Optimise costs · x with matrix · x ≤ limits."""
    program = Program(sense, constant=constant)
    x = program.add_variables(len(costs), cost=costs, **variables)
    program.add_rows(len(limits), np.arange(len(limits))[:, None], x, matrix, upper=limits)
    return program


def knapsacks(items, rows, seed=0):
    """Chu and Beasley's recipe. With 250 items and 30 rows, solutions come at once and a proof takes years."""
    rng = np.random.default_rng(seed)
    matrix = rng.integers(1, 1000, (rows, items))
    return matrix.sum(axis=0) // rows + rng.integers(1, 500, items), matrix, matrix.sum(axis=1) // 4


def inside_a_solve(work, **arguments):
    """What ``work(context)`` returns, and the solve's result."""
    answers = []

    @dataclass(frozen=True)
    class Host(makebuy.Solver):
        name = "host"

        def solve(self, problem, context):
            answers.append(work(context))

    result = makebuy.solve(bowl(1), Host(), threads=1, **arguments)
    return answers[0], result
