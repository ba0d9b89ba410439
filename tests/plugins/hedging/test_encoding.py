import numpy as np
import pytest

import makebuy
from makebuy_hedging.model import MODEL
from tests.plugins.hedging.plants import paper_plant, short_plant


@pytest.mark.parametrize(
    "problem",
    [paper_plant(), makebuy.generate("hedging", {"facilities": 4, "generic_load": 0.01, "horizon": 20_000})],
    ids=["paper", "generated"],
)
def test_every_kind_decodes_to_a_valid_plan_that_costs_its_fitness(problem):
    evaluator = MODEL.evaluator(problem, seed=1)
    vectors = np.array([(0, 0, 0, 0), (0.1, 0.7, 0, 0), (0.3, 0, 0, 0), (0.6, 0, 0, 0.6), (2, 0.5, 0.3, 0.5)])
    plans = [evaluator.encoding.decode(vector) for vector in vectors]
    judged = [makebuy.check(problem, plan, seed=2, threads=1) for plan in plans]
    assert all(evaluation.feasible for evaluation in judged)
    assert {plan["policy"]["policy"][0] for plan in plans} == set(problem.policies)
    costs = [evaluation.objective for evaluation in judged]
    assert evaluator.encoding.fitness(vectors) == pytest.approx(costs, rel=evaluator.encoding.tolerance)


def test_fitness_depends_on_neither_threads_nor_the_rest_of_the_population():
    population = np.random.default_rng(1).random((20, 4))
    one, three = (MODEL.evaluator(paper_plant(horizon=5000), threads=threads).encoding for threads in (1, 3))
    assert three.fitness(population).tolist() == [one.fitness(vector)[0] for vector in population]


@pytest.mark.parametrize("kind", [0.1, 0.3, 0.6, 0.9])
def test_a_decoded_plan_is_encoded_again(kind):
    problem = paper_plant(horizon=3000)
    encoding = MODEL.evaluator(problem).encoding
    plan = encoding.decode(np.array([kind, 0.6, 0.3, 0.7]))
    again = encoding.decode(encoding.encode(makebuy.check(problem, plan).plan))
    assert makebuy.Table(again["policy"]) == makebuy.Table(plan["policy"])


@pytest.mark.parametrize("solver", ["ga", "differential-evolution", "cma-es"])
def test_generic_solvers_come_close_to_the_default(solver):
    problem = short_plant(policy="regular")
    result = makebuy.solve(problem, solver, options={"iterations": 3}, time_limit=None, threads=1)
    assert result.status == "feasible"
    assert result.objective < 1.005 * makebuy.solve(problem, time_limit=None, threads=1).objective
