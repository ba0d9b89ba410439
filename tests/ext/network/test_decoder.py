import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import makebuy
from benchmarks.network.plain import PlainDecoder
from tests.plugins.network.instances import QUOTES, case, document, networks


def vectors(size, seed):
    """The corners of the cube, and points inside it."""
    population = np.random.default_rng(seed).random((5, size))
    population[:4] = np.zeros(size), np.ones(size), population[2].round(), 0.3 * population[3]
    return population


@pytest.mark.parametrize("quotes", QUOTES)
@settings(max_examples=40)
@given(data=st.data())
def test_every_vector_decodes_to_a_valid_plan_worth_its_fitness(quotes, data):
    problem = data.draw(networks(quotes))
    evaluator = problem.model.evaluator(problem)
    population = vectors(evaluator.encoding.size, data.draw(st.integers(0, 999)))
    for vector, fitness in zip(population, evaluator.encoding.fitness(population), strict=True):
        evaluation = evaluator.evaluate(evaluator.encoding.decode(vector))
        assert evaluation.violations == []
        assert evaluation.objective == pytest.approx(fitness, rel=1e-9, abs=1e-9)


@settings(max_examples=30)
@given(st.one_of(networks(), st.just(case("5x5"))), st.integers(0, 999))
def test_the_kernel_decodes_as_plain_python_does(problem, seed):
    encoding, plain = problem.model.evaluator(problem).encoding, PlainDecoder(problem)
    population = vectors(encoding.size, seed)
    expected = [plain.evaluate(vector).objective for vector in population.tolist()]
    assert encoding.fitness(population) == pytest.approx(expected)


def test_buyers_due_on_one_day_share_in_proportion():
    data = document("tiny")
    data["firms"].append(data["firms"][0] | {"firm": "O2"})
    data["levels"] += [level | {"firm": "O2"} for level in data["levels"][:2]]
    data["orders"].append({"firm": "O2", "due_day": 6, "quantity": 120})
    problem = makebuy.load(data)
    deliveries = problem.model.evaluator(problem).encoding.decode(np.array([1, 0.25, 1]))["deliveries"]
    # They lack 30 and 60 units, and a quarter of the seller's rate makes 30.
    assert dict(zip(deliveries["outsourcer"], deliveries["quantity"], strict=True)) == {"O1": 10, "O2": 20}


def test_threads_change_nothing():
    problem = case("5x5")
    one, three = (problem.model.evaluator(problem, threads=threads).encoding for threads in (1, 3))
    population = np.random.default_rng(0).random((301, one.size))
    assert np.array_equal(one.fitness(population), three.fitness(population))


def test_encoding_a_plan_recovers_its_genes():
    problem = case("tiny")
    evaluator, genes = problem.model.evaluator(problem), np.array([0.5, 0.5])
    plan = {name: makebuy.Table(columns) for name, columns in evaluator.encoding.decode(genes).items()}
    assert evaluator.encoding.encode(plan) == pytest.approx(genes)
