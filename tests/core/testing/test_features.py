"""A solver that ignores a feature fails the check of that name. One that declares its own is refused others."""

import dataclasses
from dataclasses import dataclass

import numpy as np
import pytest
from click.testing import CliRunner

import makebuy
from makebuy import Case, Feature, Solver
from makebuy._cli import main
from makebuy.testing import ConformanceError, check_conformance, conformance_checks
from makebuy.testing._evidence import default_result
from makebuy.testing._features import problem_of, problem_without

MODELS = makebuy.models()
DUE_DATES = MODELS["due-dates"]
ANSWERS = {}


def check_named(name, solver, model):
    checks = conformance_checks(solver, [problem_of(model, model.features[0].cases[0])], features=True)
    return next(check for check in checks if check.name == name)


def answer(problem):
    if problem.digest not in ANSWERS:
        ANSWERS[problem.digest] = default_result(problem)
    return ANSWERS[problem.digest]


class Blind(Solver):
    """The default solver, except that it sees one case without its feature."""

    name = "blind"
    supported_features = "all"

    def __init__(self, model, case, *, claims):
        self.models, self.claims = (model.name,), claims
        self.seen = {problem_of(model, case).digest: problem_without(model, case)}

    def solve(self, problem, context):
        result = answer(self.seen.get(problem.digest, problem))
        if result.plan:
            context.offer(result.plan)
        if self.claims and result.bound is not None:
            context.bound(result.bound)


@pytest.mark.parametrize("claims", [True, False], ids=["with-bounds", "heuristic"])
@pytest.mark.parametrize(
    ("model", "feature", "case"),
    [
        pytest.param(model, feature, case, id=f"{model.name}-{feature.name}-{number}")
        for model in MODELS.values()
        for feature in model.features
        for number, case in enumerate(feature.cases, 1)
        if case.without
    ],
)
def test_a_solver_that_ignores_a_feature_fails_its_check(model, feature, case, claims, monkeypatch):
    monkeypatch.setattr("makebuy.testing._features.SEEDS", (0,))
    with pytest.raises(ConformanceError, match=f"^blind on {model.name}: feature:{feature.name}: "):
        check_named(f"feature:{feature.name}", Blind(model, case, claims=claims), model)()


@dataclass(frozen=True)
class FromTheColumns(Solver):
    """Exact for plain order books, which is all that it knows of."""

    name = "from-the-columns"
    models = ("due-dates",)

    def solve(self, problem, context):
        jobs = problem.tables["jobs"]
        best = {0.0: (0.0, ())}
        for job in np.argsort(jobs["due_date"], kind="stable"):
            for load, (saved, made) in list(best.items()):
                end, more = load + jobs["processing_time"][job], saved + jobs["outsourcing_cost"][job]
                if end <= jobs["due_date"][job] and more >= best.get(end, (0,))[0]:
                    best[end] = (more, (*made, job))
        saved, made = max(best.values())
        context.offer(
            {"jobs": {"job": jobs["job"], "source": ["make" if job in made else "buy" for job in range(len(jobs))]}}
        )
        context.bound(jobs["outsourcing_cost"].sum() - saved)


@dataclass(frozen=True)
class Modest(FromTheColumns):
    supported_features = ()


def failing(solver):
    failures = {}
    for check in conformance_checks(solver):
        try:
            check()
        except ConformanceError as error:
            failures[check.name] = str(error)
    return failures


def test_the_features_are_tried_by_default_and_each_failure_says_what_to_do():
    failures = failing(FromTheColumns)
    assert set(failures) == {f"feature:{name}" for name in ("pins", "calendar", "project-deadline", "decimal-times")}
    assert "claimed the optimum 13.0, but the optimum is 0" in failures["feature:project-deadline"]
    assert "supported_features without 'pins'" in failures["feature:pins"]


def test_the_same_solver_passes_once_it_declares_what_it_supports():
    assert failing(Modest) == {}


def test_an_instance_with_another_feature_is_refused_with_the_reason():
    problem = makebuy.generate(DUE_DATES, {"jobs": 12})
    assert makebuy.solve(problem, Modest).objective == makebuy.solve(problem).objective
    with pytest.raises(makebuy.InputError, match=r"project-deadline: The jobs are a chain .* such as 'dp'"):
        makebuy.solve(problem.replace(settings={"project_deadline": 30}), Modest)


def test_a_feature_added_since_a_solver_was_written_is_refused_it_but_not_a_general_one():
    (case,) = next(feature.cases for feature in DUE_DATES.features if feature.name == "missing-due-dates")
    problem = problem_of(DUE_DATES, case)
    with pytest.raises(makebuy.InputError, match="missing-due-dates: A job has no due date"):
        makebuy.solve(problem, FromTheColumns)
    assert {makebuy.solve(problem, solver).objective for solver in ("dp", "mip", "ga")} == {case.optimum}


def test_a_solver_that_lacks_a_feature_of_the_example_is_checked_on_a_case():
    class Plain(Solver):
        name, models, supported_features = "plain", ("network",), ()

        def solve(self, problem, context):
            context.offer(problem.view.plan(zip(*problem.reference.runs, strict=True)))

    check_conformance(Plain)


@dataclass(frozen=True)
class BuysAllItMay(Solver):
    """Written for release 1.0: right, though it looks at no price."""

    name = "buys"
    models = ("late-jobs",)

    def solve(self, problem, context):
        jobs = problem.tables["jobs"]
        if problem.settings["start"] is not None:
            raise makebuy.InputError("no calendars, please")
        context.offer({"jobs": {"job": jobs["job"], "source": np.where(jobs["pin"] == "make", "make", "buy")}})


def test_a_rough_heuristic_that_claims_nothing_or_declines_still_passes():
    check_conformance(BuysAllItMay)


def test_a_feature_that_is_declared_may_not_be_declined():
    class Boastful(BuysAllItMay):
        supported_features = ("calendar",)

    with pytest.raises(ConformanceError, match="declares the feature, but declines it: no calendars"):
        check_named("feature:calendar", Boastful, MODELS["late-jobs"])()


@pytest.mark.parametrize(("declared", "message"), [(("pin",), "did you mean 'pins'"), ("pins", "must be a tuple")])
def test_a_misspelt_declaration_is_pointed_out(declared, message):
    class Misspelt(FromTheColumns):
        supported_features = declared

    with pytest.raises(makebuy.InputError, match=message):
        conformance_checks(Misspelt)


@pytest.mark.parametrize(
    ("changes", "used_by", "message"),
    [
        ({"optimum": 9}, None, "claimed the optimum 10.0, but the optimum is 9"),
        ({"optimum": 11}, None, "beyond the optimum 11"),
        ({"feasible": False}, None, "ends a case as optimal"),
        ({}, lambda problem: False, "does not use the feature"),
    ],
)
def test_a_model_with_a_wrong_case_fails(changes, used_by, message):
    case = dataclasses.replace(Case(DUE_DATES.features[0].cases[0].instance, 10), **changes)
    model = dataclasses.replace(DUE_DATES, features=(Feature("wrong", "It is wrong.", (case,), used_by),))
    with pytest.raises(ConformanceError, match=f"feature:wrong: .*{message}"):
        conformance_checks(model)[-1]()


def test_list_shows_the_features():
    assert "project-deadline " in CliRunner().invoke(main, ["list", "due-dates"]).output
