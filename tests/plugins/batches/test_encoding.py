import numpy as np
import pytest
from hypothesis import assume, given, settings

import makebuy
from tests.plugins.batches.instances import drawn, load, small


@settings(max_examples=50)
@given(small())
def test_every_vector_is_a_valid_plan_whose_cost_is_its_fitness(data):
    problem = load(data)
    assume(not list(problem.conflicts()))
    evaluator = problem.model.evaluator(problem, threads=2)
    population = np.random.default_rng(0).uniform(-0.2, 1.2, (5, evaluator.encoding.size))
    for vector, fitness in zip(population, evaluator.encoding.fitness(population), strict=True):
        evaluation = evaluator.evaluate(evaluator.encoding.decode(vector))
        assert evaluation.feasible
        assert evaluation.objective == fitness


def test_the_best_plan_can_be_encoded():
    problem = drawn(6, 9)
    best, encoding = makebuy.solve(problem), problem.model.evaluator(problem).encoding
    assert encoding.fitness(encoding.encode(best.plan)).tolist() == [best.objective]


@pytest.mark.parametrize("solver", ["ga", "differential-evolution", "cma-es"])
def test_generic_solvers_beat_random_vectors(solver):
    problem = drawn(5, 6)
    encoding = problem.model.evaluator(problem).encoding
    luck = encoding.fitness(np.random.default_rng(0).random((20, encoding.size))).min()
    assert makebuy.solve(problem, solver, options={"iterations": 40}, time_limit=60, threads=1).objective < luck
