"""Each check fails for a plugin with the fault that it looks for."""

import dataclasses
import itertools
import sys
import time
from dataclasses import dataclass

import numpy as np
import pytest

import makebuy
from makebuy import Evaluation, Field, Generator, Solver, option
from makebuy._scaffold import write_plugin
from makebuy.testing import ConformanceError, check_conformance, conformance_checks

COUNTER = itertools.count()


@pytest.fixture(scope="module")
def parts(tmp_path_factory):
    """The scaffold's model as a module: sound until a test spoils it."""
    folder = tmp_path_factory.mktemp("plugin") / "makebuy-sound"
    write_plugin(folder, None, "sound")
    module = type(sys)("sound")
    exec((folder / "src" / "makebuy_sound" / "model.py").read_text(), vars(module))
    return module


def failing(subject, problems=None):
    failures = {}
    for check in conformance_checks(subject, problems, features=False):
        try:
            check()
        except ConformanceError as error:
            failures[check.name] = str(error)
    return failures


@dataclass(frozen=True)
class Faulty(Solver):
    """Buys everything, after its fault."""

    name = "faulty"
    models = ("sound",)
    fault: str = option("", "The method to call first.")
    pause: float = option(1.0, "How long it is deaf.")

    def solve(self, problem, context):
        names = problem.tables["parts"]["part"]
        sources = ["buy"] * len(names)
        if not self.fault or getattr(self, self.fault)(problem, context, sources) is None:
            context.offer({"parts": {"part": names, "source": sources}})

    def overloads(self, problem, context, sources):
        sources[:] = ["make"] * len(sources)

    def gives_up(self, problem, context, sources):
        return True

    def boasts(self, problem, context, sources):
        context.bound(problem.tables["parts"]["buy_cost"].sum())

    def despairs(self, problem, context, sources):
        context.infeasible("It looks hard.")
        return True

    def ignores_the_clock(self, problem, context, sources):
        if context.remaining() < 1:
            time.sleep(self.pause)

    def watches_only_the_clock(self, problem, context, sources):
        time.sleep(min(self.pause, max(context.deadline - time.monotonic(), 0)))

    def has_its_own_dice(self, problem, context, sources):
        sources[next(COUNTER) % len(sources)] = "make"

    def follows_the_threads(self, problem, context, sources):
        sources[context.threads] = "make"

    def trips_on_a_start(self, problem, context, sources):
        if context.start is not None:
            context.start["jobs"]

    def scribbles(self, problem, context, sources):
        column = problem.tables["parts"]["hours"]
        column.flags.writeable = True
        column.sort()


@pytest.mark.parametrize(
    ("fault", "name", "message", "others"),
    [
        ("overloads", "valid-plans", "breaks a rule", None),
        ("gives_up", "valid-plans", "found no plan", set()),
        ("boasts", "honest-bounds", "claimed the optimum 2610", {"time-limit", "cancellation", "starting-plan"}),
        ("despairs", "honest-bounds", "called the problem infeasible", None),
        ("has_its_own_dice", "seed", "two runs gave different plans", set()),
        ("follows_the_threads", "seed", "1 and 2 threads gave different plans", set()),
        ("trips_on_a_start", "starting-plan", "KeyError", set()),
        ("scribbles", "untouched-problem", "changed the problem's table parts", set()),
    ],
)
def test_a_faulty_solver(fault, name, message, others, parts):
    failures = failing(Faulty(fault), [makebuy.example(parts.MODEL)])
    assert message in failures.pop(name)
    assert others is None or set(failures) == others


@pytest.mark.parametrize(
    ("fault", "name"), [("ignores_the_clock", "time-limit"), ("watches_only_the_clock", "cancellation")]
)
def test_a_solver_that_does_not_stop(fault, name, parts, monkeypatch):
    monkeypatch.setattr("makebuy._solving.supervision.GRACE", 0.1)
    checks = conformance_checks(Faulty(fault, pause=0.8), [makebuy.example(parts.MODEL)])
    with pytest.raises(ConformanceError, match="did not return"):
        next(check for check in checks if check.name == name)()


def test_the_function_lists_every_failure_and_passes_a_sound_solver(parts):
    problems = [makebuy.example(parts.MODEL)]
    check_conformance(Faulty, problems)
    check_conformance(Faulty("scribbles"), problems, skip=["untouched-problem"])
    with pytest.raises(ConformanceError, match=r"(?s)^faulty on sound: honest-bounds: .*\nfaulty on sound: time-limit"):
        check_conformance(Faulty("boasts"), problems)


def test_nothing_to_check_is_an_error_and_no_pass(parts):
    with pytest.raises(makebuy.InputError, match="no problem to check"):
        check_conformance(Faulty)
    with pytest.raises(makebuy.InputError, match="did you mean 'fitness'"):
        check_conformance(parts.MODEL, skip=["fitnes"])


def evaluator_that(parts, spoil):
    class Spoilt(parts.PartsEvaluator):
        def judge(self, plan):
            return spoil(super().judge, plan)

    return {"evaluator": Spoilt}


def encoding_that(parts, spoil):
    class Spoilt(parts.PartsEncoding):
        def __init__(self, evaluator):
            super().__init__(evaluator)
            self.threads = evaluator.threads

        def fitness(self, population):
            return spoil(self, population, super().fitness(population))

    return {"encoding": Spoilt}


def without_parts(judge, plan):
    return dataclasses.replace(judge(plan), parts={"making": 1.0})


def blind_to_names(judge, plan):
    found = judge(plan)
    return dataclasses.replace(found, violations=[text for text in found.violations if "hours" in text])


def surprised_by_names(judge, plan):
    if "no such name" in plan["parts"]["part"]:
        raise KeyError("no such name")
    return judge(plan)


def with_a_spoilt_plan(judge, plan):
    """The plan that it hands back as completed is another one."""
    found = judge(plan)
    other = makebuy.Table({**plan["parts"].columns, "source": ["make"] * len(plan["parts"])})
    return Evaluation(found.objective, found.parts, violations=found.violations, plan={"parts": other})


def with_a_setting_named_like_the_format(parts):
    return {
        "settings": (*parts.MODEL.settings, Field("format", "integer", "Clashes with the files' own key.", default=7))
    }


MODEL_FAULTS = [
    (lambda m: evaluator_that(m, without_parts), "evaluation", "the parts add up to 1.0"),
    (with_a_setting_named_like_the_format, "instance-files", "format 7"),
    (lambda m: evaluator_that(m, with_a_spoilt_plan), "plan-files", "breaks a rule when it is read from"),
    (lambda m: encoding_that(m, lambda e, x, fitness: fitness + 1), "fitness", "but its plan the objective"),
    (lambda m: encoding_that(m, lambda e, x, fitness: fitness + (e.threads > 1)), "fitness", "thread count"),
    (lambda m: encoding_that(m, lambda e, x, fitness: fitness + (x > 1).sum(axis=1)), "fitness", "outside [0, 1]"),
    (lambda m: evaluator_that(m, blind_to_names), "broken-plans", "went unnoticed"),
    (lambda m: evaluator_that(m, surprised_by_names), "broken-plans", "must be a violation"),
    (
        lambda m: {"generator": Generator((), lambda settings, rng: m.draw({"parts": 9}, np.random.default_rng()))},
        "generator",
        "two different instances",
    ),
    (lambda m: {"summary": lambda problem, result: "Buy."}, "reports", "must return a Summary"),
]


@pytest.mark.parametrize(("changes", "name", "message"), MODEL_FAULTS, ids=[name for _, name, _ in MODEL_FAULTS])
def test_a_faulty_model(changes, name, message, parts):
    failures = failing(dataclasses.replace(parts.MODEL, **changes(parts)))
    assert message in failures.pop(name)
    assert set(failures) <= ({"evaluation", "broken-plans"} if name == "plan-files" else set())


def test_every_check_has_a_faulty_model_here(parts):
    assert {check.name for check in conformance_checks(parts.MODEL, features=False)} == {
        name for _, name, _ in MODEL_FAULTS
    }
