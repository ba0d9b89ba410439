import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import linprog

import makebuy
from makebuy_ext.scheduling.shedding import shed
from makebuy_single_machine import displacement, search
from makebuy_single_machine.scaling import exact_scale
from tests.plugins.due_dates.truth import PINS, least_cost, order_books, problem_of, textbook_cost


@pytest.mark.parametrize("seed", range(20))
def test_shedding_solves_the_lp(seed):
    rng = np.random.default_rng(seed)
    ticks, values = rng.integers(1, 20, (2, 30))
    room = np.sort(rng.integers(20, 200, 30))
    kept, _ = shed(ticks, room, values)
    lp = linprog(-values, np.tril(np.ones((30, 30))) * ticks, room, bounds=(0, 1))
    assert (np.cumsum(kept) <= room).all()
    assert values @ (kept / ticks) == pytest.approx(-lp.fun)


@pytest.mark.parametrize("dense_ticks", [0, 10**6], ids=["labels", "table"])
@pytest.mark.parametrize("seed", range(25))
def test_each_dp_alone_reaches_the_textbook_optimum(dense_ticks, seed, monkeypatch):
    monkeypatch.setattr(search, "DENSE_TICKS", dense_ticks)
    monkeypatch.setattr(search, "FIRST_JOBS", 2)
    monkeypatch.setattr(search, "CHEAP_TRAIL", 64)
    monkeypatch.setattr(search, "WINDOWS_FROM", 0)
    monkeypatch.setattr(search, "WINDOW_REACH", 1 + seed % 5)
    rng = np.random.default_rng(seed)
    recipe = {"jobs": 200, "sdd": rng.random(), "tf": rng.random(), "min_time": 1 + seed % 4 * 8, "max_time": 30}
    problem = makebuy.generate("due-dates", recipe | {"cost_offset": [None, 0, 7][seed % 3]}, seed=seed)
    result = makebuy.solve(problem)
    assert (result.status, result.objective) == ("optimal", textbook_cost(problem))


@settings(max_examples=100)
@given(order_books(PINS).filter(lambda rows: least_cost(rows) is not None), st.integers(0, 99))
def test_first_fit_gives_valid_plans_at_the_evaluators_cost(rows, seed):
    problem = problem_of(rows)
    evaluator = problem.model.evaluator(problem)
    population = np.random.default_rng(seed).random((4, len(rows)))
    judged = [evaluator.evaluate(evaluator.encoding.decode(vector)) for vector in population]
    assert all(evaluation.feasible for evaluation in judged)
    assert evaluator.encoding.fitness(population) == pytest.approx([evaluation.objective for evaluation in judged])


@pytest.mark.parametrize(
    ("numbers", "scale"), [([1, 2], 1), ([2.5, 19.99], 100), ([0.1 * 3], 10), ([1 / 3, 0.5], 6), ([np.pi], None)]
)
def test_the_least_scale_that_makes_numbers_whole(numbers, scale):
    assert exact_scale([np.array(numbers, float)]) == scale


@pytest.mark.parametrize("seed", range(12))
def test_pruned_break_even_prices_equal_two_solves_a_job(seed, monkeypatch):
    monkeypatch.setattr(displacement, "FIRST_MARGIN", [3, 0.01][seed % 2])
    monkeypatch.setattr(displacement, "PRUNE_EVERY", 1 + seed % 3)
    rng = np.random.default_rng(seed)
    recipe = {"jobs": 60, "sdd": rng.random(), "tf": rng.random(), "min_time": 0, "min_cost": 0}
    problem = makebuy.generate("due-dates", recipe, seed=seed)
    jobs = problem.tables["jobs"]

    def others_pay(job, price):
        prices = np.where(np.arange(60) == job, price, jobs["outsourcing_cost"])
        return textbook_cost(problem.replace(tables={"jobs": {**jobs.columns, "outsourcing_cost": prices}}))

    expected = [others_pay(job, 1e6) - others_pay(job, 0) for job in range(60)]
    assert np.nan_to_num(makebuy.explain(problem).sections[0].table["break_even"], nan=1e6).tolist() == expected
