from pathlib import Path

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

import makebuy
from tests.plugins.due_dates.truth import PINS
from tests.plugins.late_jobs.truth import WEIGHTS, least, order_books, outcomes, problem_of

CASES = Path(__file__).parents[2] / "cases"


@settings(max_examples=200)
@given(order_books(PINS), WEIGHTS, st.sampled_from(["cbc", "highs"]))
@example([], None, "cbc")
def test_dp_and_mip_equal_brute_force(jobs, weight, backend):
    problem, expected = problem_of(jobs, weight), float(least(jobs, weight))
    for result in (makebuy.solve(problem, "dp"), makebuy.solve(problem, "mip", options={"backend": backend})):
        assert result.status == "optimal"
        assert result.objective == pytest.approx(expected, rel=1e-12)


@settings(max_examples=100)
@given(order_books(PINS, most=7), WEIGHTS)
def test_the_printed_recurrence_is_the_best_plan_in_due_date_order(jobs, weight):
    result = makebuy.solve(problem_of(jobs, weight), "dp-as-published")
    expected = least(jobs, weight, lambda ours: [sorted(ours, key=lambda job: job.due_date)])
    assert result.objective == pytest.approx(float(expected), rel=1e-12)
    assert (result.status, result.bound) == ("feasible", None)


@pytest.mark.parametrize(
    ("case", "optimum", "printed"), [("late-jobs-order.csv", 0, 0.5), ("late-jobs-load.csv", 0.5, 1)]
)
def test_where_the_printed_recurrence_fails(case, optimum, printed):
    problem = makebuy.load(CASES / case)
    assert [makebuy.solve(problem, name).objective for name in ("dp", "mip")] == [optimum, optimum]
    assert makebuy.solve(problem, "dp-as-published").objective == printed


@pytest.mark.parametrize("solver", ["dp", "mip"])
def test_forty_jobs(solver):
    result = makebuy.solve(makebuy.load(CASES / "late-jobs-40.json"), solver)
    assert (result.status, result.objective) == ("optimal", pytest.approx(32.2))


@settings(max_examples=100)
@given(order_books(PINS, most=7), WEIGHTS, st.integers(0, 99))
def test_fitness_equals_the_evaluator(jobs, weight, seed):
    problem = problem_of(jobs, weight)
    evaluator = problem.model.evaluator(problem)
    population = np.random.default_rng(seed).random((4, len(jobs)))
    judged = [evaluator.evaluate(evaluator.encoding.decode(vector)) for vector in population]
    assert all(evaluation.feasible for evaluation in judged)
    assert evaluator.encoding.fitness(population) == pytest.approx([evaluation.objective for evaluation in judged])


@settings(max_examples=100)
@given(order_books(st.just("make")))
def test_a_plan_without_times_is_given_the_fewest_late_jobs(jobs):
    plan = {"jobs": [{"job": f"J{at}", "source": "make"} for at in range(len(jobs))]}
    assert makebuy.check(problem_of(jobs, 1), plan).objective == min(len(late) for _, late in outcomes(jobs))


def test_penalties_are_for_all_jobs_or_none():
    jobs = list(makebuy.example("late-jobs").tables["jobs"])
    jobs[2]["late_penalty"] = None
    with pytest.raises(makebuy.InputError, match="row 3, column late_penalty"):
        makebuy.load(jobs)
