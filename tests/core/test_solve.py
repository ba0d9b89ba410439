"""The one solve path, with solvers that misbehave."""

import threading

import pytest

import makebuy
from makebuy._plugins.registry import registry

PROBLEM = makebuy.load({"job": ["A", "B"], "processing_time": [2, 2], "due_date": [3, 3], "outsourcing_cost": [10, 4]})


def plan(a, b):
    return {"jobs": {"job": ["A", "B"], "source": [a, b]}}


def solve(*steps, **arguments):
    class Scripted(makebuy.Solver):
        name = "scripted"

        def solve(self, problem, context):
            for step in steps:
                step(context)

    return makebuy.solve(PROBLEM, Scripted(), **arguments)


def offer(a, b):
    return lambda context: context.offer(plan(a, b))


def bound(value):
    return lambda context: context.bound(value)


def wait(context):
    while not context.should_stop():
        threading.Event().wait(0.005)


@pytest.mark.parametrize(
    ("steps", "expected"),
    [
        ((), ("unknown", None, None, None)),
        ((offer("buy", "make"),), ("feasible", 10, None, None)),
        ((offer("make", "buy"), offer("buy", "buy"), bound(3), bound(1)), ("feasible", 4, 3, 0.25)),
        ((bound(4), offer("make", "buy")), ("optimal", 4, 4, 0)),
    ],
)
def test_the_best_plan_and_bound_decide_the_status(steps, expected):
    result = solve(*steps)
    assert (result.status, result.objective, result.bound, result.gap) == expected


@pytest.mark.parametrize(
    ("steps", "message"),
    [
        ((offer("make", "make"),), "breaks a rule: job B finishes at 4"),
        ((offer("make", "borrow"),), "malformed plan"),
        ((offer("make", "buy"), bound(5)), "claimed the bound 5"),
        ((bound(float("nan")),), "NaN"),
        ((offer("make", "buy"), lambda context: context.infeasible("none")), "a valid plan is known"),
        ((lambda context: 1 / 0,), "ZeroDivisionError"),
    ],
)
def test_a_dishonest_or_broken_solver_is_an_error_that_names_it(steps, message):
    with pytest.raises(makebuy.SolverError, match=f"'scripted'.*{message}"):
        solve(*steps)


def test_the_deadline_the_gap_and_cancellation_each_stop_a_solver():
    cancel = threading.Event()
    assert solve(offer("buy", "make"), wait, time_limit=0.05).stopped == "time-limit"
    assert solve(offer("make", "buy"), bound(3), wait, gap=0.3, time_limit=None).stopped == "gap"
    assert solve(lambda _: cancel.set(), wait, cancel=cancel, time_limit=None).stopped == "cancelled"


def test_a_solver_that_ignores_the_deadline_is_answered_without():
    release = threading.Event()
    result = solve(offer("buy", "make"), lambda _: release.wait(), time_limit=0.05)
    release.set()
    assert result.objective == 10
    assert "did not stop" in result.notes[0]


def test_a_valid_start_is_never_made_worse_and_an_invalid_one_is_explained():
    kept = solve(offer("buy", "buy"), start=plan("make", "buy"))
    assert (kept.objective, "starting plan is kept" in kept.notes[0]) == (4, True)
    assert not solve(offer("make", "buy"), start=plan("buy", "buy")).notes
    result = solve(offer("buy", "buy"), start=plan("make", "make"))
    assert (result.objective, "starting plan was not used" in result.notes[0]) == (14, True)


def test_progress_reports_each_improvement():
    seen = []
    result = solve(offer("buy", "buy"), offer("buy", "buy"), bound(2), offer("make", "buy"), progress=seen.append)
    assert [step[1:] for step in seen] == [(14, None), (14, 2), (4, 2)]
    assert list(result.history) == seen


def test_a_problem_cannot_be_changed():
    with pytest.raises(ValueError, match="read-only"):
        PROBLEM.tables["jobs"]["processing_time"][0] = 0
    with pytest.raises(AttributeError):
        PROBLEM.settings = {}


def test_a_bound_declared_exact_may_not_pass_the_plan_by_a_hair():
    assert solve(offer("make", "buy"), bound(4 + 1e-8)).status == "optimal"
    with pytest.raises(makebuy.SolverError, match="claimed the bound"):
        solve(offer("make", "buy"), lambda context: context.bound(4 + 1e-8, tolerance=1e-14))


def test_a_slow_observer_does_not_hold_up_the_answer():
    release = threading.Event()
    result = solve(offer("buy", "make"), time_limit=0.05, progress=lambda _: release.wait())
    release.set()
    assert result.objective == 10


def test_hooks_see_the_start_each_improvement_and_the_end():
    seen = []

    class Observer:
        @makebuy.hookimpl
        def makebuy_solve_started(self, solver):
            seen.append(solver.name)

        @makebuy.hookimpl
        def makebuy_solve_improved(self, progress):
            seen.append(progress.objective)

        @makebuy.hookimpl
        def makebuy_solve_finished(self, result):
            seen.append(result.plan["jobs"].to_pandas()["source"].tolist())

    manager = registry().manager
    manager.register(observer := Observer())
    try:
        solve(offer("buy", "buy"), offer("make", "buy"))
    finally:
        manager.unregister(observer)
    assert seen == ["scripted", 14, 4, ["make", "buy"]]


def test_a_solver_may_be_given_as_its_class():
    result = makebuy.solve(PROBLEM, makebuy.solvers("due-dates")["dp"], options={"memory_mb": 64})
    assert (result.status, result.objective, result.options["memory_mb"]) == ("optimal", 4, 64)
    with pytest.raises(makebuy.InputError, match="expected a solver's name"):
        makebuy.solve(PROBLEM, dict)


@pytest.mark.parametrize("start", [None, plan("buy", "buy")])
def test_what_the_progress_callback_raises_is_the_users_own_error_and_ends_the_solve(start):
    def progress(now):
        raise ZeroDivisionError("mine")

    with pytest.raises(ZeroDivisionError, match="mine"):
        solve(offer("make", "buy"), wait, progress=progress, start=start, time_limit=None)
