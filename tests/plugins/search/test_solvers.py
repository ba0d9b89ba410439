import threading

import numpy as np
import pytest

import makebuy
from makebuy_search import objective
from makebuy_search.solvers import cma_es
from tests.plugins.search.bowl import CALLS, ELEVATION, bowl

SOLVERS = ["ga", "differential-evolution", "cma-es"]
every_solver = pytest.mark.parametrize("solver", SOLVERS)


def solve(problem, solver, *, iterations=150, **arguments):
    return makebuy.solve(problem, solver, options={"iterations": iterations}, **{"time_limit": None} | arguments)


@every_solver
@pytest.mark.parametrize("sense", ["min", "max"])
def test_it_gets_far_nearer_the_optimum_than_as_many_random_vectors(solver, sense):
    problem = bowl(12, sense)
    result = solve(problem, solver)
    blind = np.random.default_rng(0).random((sum(CALLS), 12)) - problem.tables["points"]["target"]
    assert abs(result.objective - ELEVATION) < (blind**2).sum(axis=1).min() / 4
    assert (result.status, result.bound) == ("feasible", None)


@every_solver
@pytest.mark.parametrize("size", [0, 1, 2])
def test_the_shortest_vectors(solver, size):
    assert solve(bowl(size), solver).objective == pytest.approx(ELEVATION, abs=1e-3)


@every_solver
def test_the_seed_alone_decides_the_plan_and_nothing_else_is_touched(solver, tmp_path, monkeypatch, capfd):
    monkeypatch.chdir(tmp_path)
    global_state = np.random.get_state()[1].tolist()
    first, again, other = (solve(bowl(8), solver, iterations=9, seed=s, threads=t) for s, t in ((1, 1), (1, 3), (2, 1)))
    assert first.plan == again.plan != other.plan
    assert np.random.get_state()[1].tolist() == global_state
    assert (list(tmp_path.iterdir()), *capfd.readouterr()) == ([], "", "")


@every_solver
def test_the_search_builds_on_the_starting_plan(solver):
    problem = bowl(30)
    start = {"points": {"place": problem.tables["points"]["target"] + np.eye(30)[0] * 0.8}}
    options = {"iterations": 60} | ({"step": 0.05} if solver == "cma-es" else {})
    cold, warm = (makebuy.solve(problem, solver, options=options, start=plan) for plan in (None, start))
    assert warm.objective < makebuy.check(problem, start).objective
    assert warm.plan != cold.plan


@every_solver
def test_invalid_plans_are_avoided_and_never_offered(solver):
    assert solve(bowl(4, fence=0.3), solver).objective == pytest.approx(ELEVATION, abs=0.01)
    assert solve(bowl(4, fence=-1), solver, iterations=5).status == "unknown"


@every_solver
def test_a_slow_fitness_is_stopped_within_a_generation(solver):
    cancel = threading.Event()
    options = {"population": 500}
    result = makebuy.solve(bowl(3, delay=0.01), solver, options=options, cancel=cancel, progress=lambda _: cancel.set())
    assert (result.status, result.stopped) == ("feasible", "cancelled")
    assert sum(CALLS) < 500


@every_solver
def test_no_time_at_all_still_gives_a_plan(solver):
    result = solve(bowl(50), solver, time_limit=0)
    assert (result.status, result.stopped) == ("feasible", "time-limit")


@every_solver
def test_long_vectors_shrink_the_population_and_then_are_declined(solver, monkeypatch):
    monkeypatch.setattr(objective, "MAX_GENES", 3000)
    assert any("cut from" in note for note in solve(bowl(300), solver, iterations=2).notes)
    assert max(CALLS) <= 10
    with pytest.raises(makebuy.InputError, match="2,000 genes, too many"):
        solve(bowl(2000), solver)


def test_cma_es_learns_only_a_diagonal_for_long_vectors_and_declines_longer_ones(monkeypatch):
    monkeypatch.setattr(cma_es, "MAX_GENES", 500)
    assert "diagonal" in solve(bowl(500), "cma-es", iterations=2).notes[0]
    with pytest.raises(makebuy.InputError, match="at most 500 genes"):
        solve(bowl(501), "cma-es")


def test_ga_scores_all_but_the_elites_of_each_generation():
    solve(bowl(20), "ga", iterations=7)
    assert sum(CALLS) == 80 + 7 * (80 - 12)


def test_ga_stops_when_it_stalls():
    problem = bowl(5)
    makebuy.solve(problem, "ga", options={"stall": 4}, start={"points": {"place": problem.tables["points"]["target"]}})
    assert sum(CALLS) == 80 + 4 * (80 - 12)


@pytest.mark.parametrize("population", [2, 3, 7])
@pytest.mark.parametrize(("elite", "random"), [(0, 0), (1, 0), (0, 1), (0.5, 0.5)])
def test_ga_takes_any_shares(population, elite, random):
    options = {"population": population, "elite": elite, "random": random, "iterations": 5}
    assert makebuy.solve(bowl(3), "ga", options=options).status == "feasible"


def test_ga_refuses_shares_that_overlap():
    with pytest.raises(makebuy.InputError, match="more than 1"):
        makebuy.solve(bowl(3), "ga", options={"elite": 0.6, "random": 0.6})


@pytest.mark.parametrize("solver", ["differential-evolution", "cma-es"])
def test_the_adapters_come_close_to_a_proven_optimum(solver):
    problem = makebuy.generate("due-dates", {"jobs": 30})
    assert solve(problem, solver).objective <= 1.1 * makebuy.solve(problem, "dp").objective
