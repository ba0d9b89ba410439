"""The incremental kernels against the plain evaluator."""

import math
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import makebuy
from makebuy_ext.shop.annealing import Annealer
from makebuy_shop.schedules.dispatching import dispatch_by_due_date
from makebuy_shop.schedules.packing import PackedShop
from makebuy_shop.schedules.solutions import Solution, plan_of, schedule_of, solution_of
from makebuy_shop.solvers.lagrangian.subgradient import SubgradientMethod
from tests.plugins.shop.brute_force import TinyShop
from tests.plugins.shop.instances import tiny_shops

RUNNING = np.zeros(1, np.uint8)

# A failed bounds check inside a function without the GIL is only printed.
pytestmark = pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")


def packed_shop(data):
    problem = makebuy.load(data)
    assume(problem.shop.jobs)
    assume(all(job.can_be_bought for job in problem.shop.jobs if job.pin == "buy"))
    return problem, PackedShop(problem.shop)


def assert_agrees_with_the_evaluator(problem, packed, schedule):
    solution = Solution(*schedule.solution())
    evaluation = makebuy.check(problem, plan_of(packed, solution))
    assert (schedule.cost, schedule.valid) == (pytest.approx(evaluation.objective), evaluation.feasible)
    finishes = solution.finishes[solution.modes >= 0] * packed.grain / packed.shop.clock.ticks_per_unit
    assert finishes == pytest.approx(evaluation.plan["operations"]["finish"])
    return evaluation


@settings(max_examples=120)
@given(tiny_shops(most_steps=40), st.integers(0, 2**32))
def test_after_any_moves_the_schedule_is_what_the_evaluator_finds(data, seed):
    problem, packed = packed_shop(data)
    schedule = dispatch_by_due_date(packed)
    assert_agrees_with_the_evaluator(problem, packed, schedule)
    rng = np.random.default_rng(seed)
    time_values = rng.random((len(packed.machines), 9)).cumsum(axis=1)
    annealer = Annealer(schedule, seed, rng.random(len(packed.jobs)), time_values, 5.0)
    for large, temperature in ((True, 1e3), (False, 1e3), (True, 1.0), (False, 1.0)):
        annealer.run(large, 1_500, temperature, RUNNING)
        evaluation = assert_agrees_with_the_evaluator(problem, packed, schedule)
    if evaluation.feasible:
        assert schedule_of(packed, solution_of(packed, evaluation.plan)).cost == pytest.approx(schedule.cost)
    if annealer.best_cost < math.inf:
        best = makebuy.check(problem, plan_of(packed, Solution(*annealer.best())))
        assert (best.feasible, best.objective) == (True, pytest.approx(annealer.best_cost, abs=1e-7))


@settings(max_examples=40)
@given(tiny_shops(most_steps=20), st.integers(0, 2**32))
def test_fitness_is_the_evaluators_cost(data, seed):
    problem, _ = packed_shop(data)
    evaluator = problem.model.evaluator(problem)
    vectors = np.random.default_rng(seed).random((4, evaluator.encoding.size))
    for vector, fitness in zip(vectors, evaluator.encoding.fitness(vectors), strict=True):
        evaluation = evaluator.evaluate(evaluator.encoding.decode(vector))
        assert fitness == pytest.approx(evaluation.objective) if evaluation.feasible else fitness >= 1e100


@settings(max_examples=40)
@given(tiny_shops())
def test_both_calendars_count_the_hours_that_a_walk_through_them_does(data):
    _, packed = packed_shop(data)
    shop, walker = packed.shop, TinyShop(data)
    assume(walker.machines)
    hour = shop.clock.ticks_per_unit
    hours = np.arange(0, 900, packed.grain // hour)
    for index, machine in enumerate(shop.machines):
        walked = np.cumsum([0, *(walker.is_open(machine.name, time) for time in range(900))])[hours] * hour
        assert [machine.calendar.work_until(time * hour) for time in hours.tolist()] == walked.tolist()
        assert (packed.data.working_times(index, hours * hour // packed.grain) * packed.grain == walked).all()


def test_the_bound_is_the_same_on_any_number_of_threads():
    packed = PackedShop(makebuy.generate("shop", {"jobs": 30, "budget": 9000}).shop)
    values = set()
    for threads in (1, 3):
        method = SubgradientMethod(packed, np.arange(0, 300, 3), 50_000.0, threads)
        with ThreadPoolExecutor(threads) as pool:
            for done in range(20):
                method.iterate(done / 20, pool, RUNNING)
        values.add(method.best.value)
    assert len(values) == 1
    assert values.pop() > 0


def test_a_solution_that_is_out_of_order_is_refused():
    packed = PackedShop(makebuy.generate("shop", {"jobs": 3, "load": 0.1}).shop)
    solution = Solution(*dispatch_by_due_date(packed).solution())
    with pytest.raises(ValueError, match="ends before the step that precedes it"):
        schedule_of(packed, solution._replace(finishes=-solution.finishes))


@pytest.mark.parametrize("features", [{}, {"shifts": True, "families": 4}, {"due_dates": "hard", "families": 3}])
def test_sweeps_that_end_early_in_a_large_shop_leave_every_time_right(features):
    generated = makebuy.generate("shop", {"jobs": 120, "load": 0.6, "makespan_cost": 1} | features, seed=5)
    packed = PackedShop(generated.shop)
    schedule = dispatch_by_due_date(packed)
    annealer = Annealer(schedule, 1, np.ones(len(packed.jobs)), np.zeros((len(packed.machines), 9)), 5.0)
    annealer.run(False, 200_000, 30.0, RUNNING)
    assert annealer.small_moves_priced > 1_000
    assert_agrees_with_the_evaluator(generated, packed, schedule)
