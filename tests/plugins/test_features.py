"""Each case's optimum against brute force or a closed form, and each model's view against its cases."""

import math
from itertools import permutations, product

import numpy as np
import pytest

import makebuy
from makebuy.testing._features import problem_of, problem_without
from tests.plugins.batches import brute_force as batches
from tests.plugins.hedging import closed_forms
from tests.plugins.network import brute_force as network

MODELS = makebuy.models()


def cases(*names):
    return [
        pytest.param(MODELS[name], feature, number, case, id=f"{name}-{feature.name}-{number + 1}")
        for name in names
        for feature in MODELS[name].features
        for number, case in enumerate(feature.cases)
    ]


def every_case(*names):
    return pytest.mark.parametrize(("model", "feature", "number", "case"), cases(*names))


def least(problem, plans):
    """The evaluator's best over these plans; infinite if none is valid."""
    evaluator = problem.model.evaluator(problem)
    return min((found.objective for found in map(evaluator.evaluate, plans) if found.feasible), default=math.inf)


def subsets(count):
    return (np.array(flags, bool) for flags in product((False, True), repeat=count))


def fits(book, made):
    jobs = book.by_due_date[made[book.by_due_date]]
    return (book.times[jobs].cumsum() <= book.latest_finish[jobs]).all()


@pytest.mark.parametrize("model", MODELS.values(), ids=str)
def test_a_case_uses_its_feature_and_a_basic_one_uses_none(model):
    optional = [feature for feature in model.features if feature.used_by]
    for feature in model.features:
        assert feature.used_by is None or any(case.without for case in feature.cases)
        for case in feature.cases:
            problem = problem_of(model, case)
            used = [one.name for one in optional if one.used_by(problem)]
            assert feature.name in used if feature.used_by else used == []
            assert not case.without or problem_without(model, case).digest != problem.digest


@every_case("due-dates")
def test_due_dates(model, feature, number, case):
    problem = problem_of(model, case)
    book = problem.view
    assert least(problem, map(book.plan, subsets(len(book.names)))) == pytest.approx(case.optimum)
    for made in subsets(len(book.names)):
        found = makebuy.check(problem, book.plan(made))
        assert found.feasible == (fits(book, made) and not (book.must_make & ~made | book.must_buy & made).any())
        assert found.objective == pytest.approx(book.prices[~made].sum())


@every_case("late-jobs")
def test_late_jobs(model, feature, number, case):
    problem = problem_of(model, case)
    book, count = problem.view, len(problem.jobs)

    def plan(made, order):
        sequence = [job for job in order if made[job]]
        finish = np.full(count, np.nan)
        finish[sequence] = problem.times[sequence].cumsum()
        return problem.plan(made, finish - problem.times, finish)

    every_plan = (plan(made, order) for made in subsets(count) for order in permutations(range(count)))
    assert least(problem, every_plan) == pytest.approx(case.optimum)

    def cost(on_time):
        return np.where(on_time, book.on_time_cost, np.minimum(book.late_cost, book.bought_cost)).sum()

    best = min((on_time for on_time in subsets(count) if fits(book, on_time)), key=cost)
    assert cost(best) == least(problem, [book.plan(best)]) == pytest.approx(case.optimum)


@every_case("batches")
def test_batches(model, feature, number, case):
    """Brute force takes whole numbers, so it gets the case in half units."""
    problem = problem_of(model, case)
    halves = 2 if feature.name == "decimal-quantities" else 1
    counted, priced = (
        ("quantity", "capacity"),
        ("outsourcing_cost", "purchase_cost", "production_cost", "transport_cost"),
    )

    def rescaled(name, value):
        return int(value * halves) if name in counted else value / halves if name in priced else value

    data = {
        table: [{name: rescaled(name, value) for name, value in row.items()} for row in rows]
        for table, rows in problem.tables.items()
    }
    assert batches.optimum(data) == pytest.approx(case.optimum)

    view, costs = problem.view, []
    cells = np.argwhere(view.allowed)
    amounts = [np.arange(0, view.demand[start, item] + 0.1, 1 / halves) for start, _, item in cells]
    for units in product(*amounts):
        made = np.zeros(view.allowed.shape)
        made[tuple(cells.T)] = units
        bought, loads = view.demand - made.sum(axis=1), made.sum(axis=2)
        ends = view.starts[:, None] + np.where(made > 0, view.production_time, 0).max(axis=2, initial=0)
        apart = all((view.starts[on][1:] > ends[on, who][:-1]).all() for who, on in enumerate((loads > 0).T))
        if apart and (bought >= 0).all() and (loads <= view.capacity).all():
            making = (made * np.where(view.allowed, view.unit_cost, 0)).sum() + ((loads > 0) * view.setup_cost).sum()
            costs.append((view.fixed_cost + making + (bought * view.outsourcing_cost).sum(), made))
    cost, made = min(costs, key=lambda pair: pair[0])
    assert cost == pytest.approx(least(problem, [view.plan(made)])) == pytest.approx(case.optimum)


@every_case("network")
def test_network(model, feature, number, case):
    problem = problem_of(model, case)
    assert network.best_profit(problem) == pytest.approx(case.optimum)
    view = problem.view
    alone = makebuy.check(problem, view.plan(zip(*problem.reference.runs, strict=True)))
    assert alone.details["firms"]["profit"] == pytest.approx(view.reference_profit)


def test_a_networks_view_writes_deliveries():
    problem = problem_of(MODELS["network"], MODELS["network"].features[0].cases[0])
    assert least(problem, [problem.view.plan([(0, 0, 1, 0), (1, 0, 1, 2)], [(1, 0, 1, 2)])]) == 18


def test_hedging():
    known = closed_forms.optima()
    declared = {feature.name: [case.optimum for case in feature.cases] for feature in MODELS["hedging"].features}
    assert declared == {name: pytest.approx(figures, rel=1e-3, abs=1e-9) for name, figures in known.items()}


@every_case("hedging")
def test_the_default_solver_comes_to_hedgings_closed_forms(model, feature, number, case):
    problem = problem_of(model, case)
    result = makebuy.solve(problem, options={"iterations": 4}, time_limit=None, threads=1)
    assert result.objective == pytest.approx(case.optimum, rel=case.tolerance, abs=case.tolerance)
    row = result.plan["policy"][0]
    figures = {name: row[name] for name in ("brand_threshold", "generic_threshold", "regular_rate")}
    assert least(problem, [problem.view.plan(row["policy"], **figures)]) == result.objective


@every_case("shop")
def test_shop(model, feature, number, case):
    """Every source, mode and unit, and every whole start at which the machine is open."""
    problem = problem_of(model, case)
    shop = problem.view
    hours = range(5) if shop.clock.start is None else range(0, 48, 4)

    def ways(index):
        for choice, mode in enumerate(shop.steps[index].modes):
            units = 1 if mode.machine is None else shop.machines[mode.machine].units
            yield from (
                (index, choice, unit, hour * shop.clock.ticks_per_unit) for unit in range(units) for hour in hours
            )

    routes = [[(), *product(*map(ways, job.steps))] for job in shop.jobs]
    plans = (shop.plan([step for route in chosen for step in route]) for chosen in product(*routes))
    assert least(problem, plans) == pytest.approx(case.optimum if case.feasible else math.inf)
