"""The two file formats, on programs whose optimum is worked out by hand."""

from dataclasses import replace

import numpy as np
import pytest

import makebuy
from makebuy.mip import Program
from tests.core.export.outside import cbc, highs

every_reader = pytest.mark.parametrize("solve", [highs, cbc])
every_format = pytest.mark.parametrize("suffix", [".mps", ".lp"])


def written(program, path):
    example = makebuy.example("due-dates")
    model = replace(example.model, formulations={"mine": lambda _: program})
    makebuy.export(makebuy.load({**example.settings, **example.tables}, model), path)
    return path


@every_reader
@every_format
@pytest.mark.parametrize(("sense", "sign"), [("min", 1), ("max", -1)])
def test_every_kind_of_bound_row_and_step_survives(solve, suffix, sense, sign, tmp_path):
    program = Program(sense, constant=sign * 100.5)
    lower = [-np.inf, -np.inf, -7, 2.5, 0, 0, 0, -np.inf]
    upper = [np.inf, -3, -2, np.inf, np.inf, 9, 1, np.inf]
    cost = sign * np.array([1, -1, 1, 1, -1, -1, 0, 1])
    x = program.add_variables(8, cost=cost, lower=lower, upper=upper, integer=[0, 0, 1, 0, 1, 0, 1, 1])
    program.add_rows(2, [0, 1], x[[0, 7]], 1, lower=[-4.25, -2.5])
    (shared,) = program.add_rows(1, 0, x[4], 2, upper=11)
    program.add_rows(1, (), (), (), upper=0)
    program.set_bounds(x[5], 4, 4)
    (late,) = program.add_variables(1, entries=(shared, 0, 1))
    program.add_rows(1, 0, late, 1 / 3, lower=1 / 3 * 4, upper=1 / 3 * 4)
    objective, _ = solve(written(program, tmp_path / f"p{suffix}"))
    assert objective == pytest.approx(sign * (100.5 - 4.25 + 3 - 7 + 2.5 - 3 - 4 - 2))


@every_reader
@every_format
def test_any_names_become_legal_and_distinct(solve, suffix, tmp_path):
    labels = ["Crème brûlée", "a b", "a-b", "工件", "订单", "x" * 300, "x" * 301, "1+2<=3:\\\n*"]
    program = Program()
    x = program.add_variables(14, cost=1, lower=np.arange(1, 15), integer=True)
    program.name_variables(x[:8], "make", labels, 2.0)
    for variable, name in zip(x[8:], ("constant", "free", "e1", "inflow", "x13"), strict=False):
        program.name_variables(variable, name)
    program.name_rows(program.add_rows(2, [0, 1], x[:2], 1, upper=50), "objective")
    objective, values = solve(written(program, tmp_path / f"p{suffix}"))
    assert objective == 105
    assert sorted(values.values()) == [1, *range(1, 15)]
    assert (values["make(Creme_brulee,2)"], values["make(a_b,2)"], values["make(a_b,2)#2"]) == (1, 2, 3)
