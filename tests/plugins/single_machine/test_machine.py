import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from makebuy_single_machine.scaling import exact_scale
from tests.plugins.due_dates.truth import PINS, least_cost, order_books, problem_of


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
