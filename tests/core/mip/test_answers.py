import itertools
import sys

import numpy as np
import pytest
from scipy.optimize import linprog

import makebuy
from makebuy.mip import Program, Session, solve
from tests.core.mip.programs import dense, every_backend, knapsacks


@every_backend
@pytest.mark.parametrize("sense", ["min", "max"])
def test_small_programs_have_the_optimum_of_brute_force(backend, sense):
    points = np.array(list(itertools.product(range(-1, 3), repeat=5)))
    for seed in range(15):
        rng = np.random.default_rng(seed)
        costs, matrix, limits = rng.integers(-9, 10, 5), rng.integers(-9, 10, (4, 5)), rng.integers(-18, 6, 4)
        values = points[(points @ matrix.T <= limits).all(axis=1)] @ costs + 7
        outcome = solve(dense(costs, matrix, limits, sense, 7, lower=-1, upper=2, integer=True), backend=backend)
        if not len(values):
            assert (outcome.status, outcome.values) == ("infeasible", None)
            continue
        best = getattr(values, sense)()
        assert (outcome.status, outcome.objective, outcome.bound) == ("optimal", *[pytest.approx(best)] * 2)
        assert (matrix @ outcome.values.round() <= limits).all()
        assert costs @ outcome.values.round() + 7 == best


@every_backend
@pytest.mark.parametrize(("sense", "sign"), [("min", 1), ("max", -1)])
def test_a_relaxation_has_the_value_and_duals_of_another_lp_solver(backend, sense, sign):
    profits, matrix, limits = knapsacks(20, 4)
    truth = linprog(-profits, matrix, limits, bounds=(0, 1))
    with Session(dense(-sign * profits, matrix, limits, sense, upper=1, integer=True), backend=backend) as session:
        relaxed, whole = session.solve(relax=True), session.solve()
    assert relaxed.objective == relaxed.bound == pytest.approx(sign * truth.fun)
    assert relaxed.duals == pytest.approx(sign * truth.ineqlin.marginals)
    assert whole.values == pytest.approx(whole.values.round(), abs=1e-6)
    assert sign * whole.objective > sign * relaxed.objective + 1


@every_backend
def test_a_program_grows_and_changes_between_solves(backend):
    program = Program("max")
    x = program.add_variables(1, cost=2)
    row = program.add_rows(1, 0, x, 1, upper=10)
    with Session(program, backend=backend) as session:
        assert session.solve().objective == pytest.approx(20)
        y = program.add_variables(1, cost=9, entries=(row, 0, 2))
        assert session.solve().values == pytest.approx([0, 5])
        program.add_rows(1, 0, x, 1, lower=4, upper=4)
        assert session.solve().duals == pytest.approx([4.5, -2.5])
        program.set_bounds(y, 4, 5)
        failed = session.solve()
        assert (failed.status, failed.values, failed.objective) == ("infeasible", None, None)
        program.set_bounds(y, 0, 1)
        assert session.solve().objective == pytest.approx(17)


@every_backend
def test_programs_without_variables_rows_or_entries(backend):
    assert solve(Program(constant=3), backend=backend).objective == 3
    program = Program()
    program.add_variables(2, cost=[1, -1], upper=2.5, integer=[False, True])
    assert solve(program, backend=backend).values == pytest.approx([0, 2])
    program.add_rows(1, [], [], [], upper=0)
    assert solve(program, backend=backend).objective == pytest.approx(-2)
    program.add_rows(1, [], [], [], lower=1)
    assert solve(program, backend=backend).status == "infeasible"


@every_backend
@pytest.mark.parametrize("integer", [False, True])
def test_an_unbounded_program_is_never_called_optimal_or_infeasible(backend, integer):
    outcome = solve(dense([1, 1], [[1, -1]], [1], integer=integer), backend=backend)
    assert outcome.status in (("unbounded", "unknown") if integer else ("unbounded",))


@every_backend
def test_a_gap_gives_a_true_bound_and_does_not_outlast_its_solve(backend):
    with Session(dense(*knapsacks(25, 3), upper=1, integer=True), backend=backend) as session:
        rough, exact = session.solve(gap=0.2), session.solve()
    assert exact.status == "optimal"
    assert rough.objective - 1e-6 <= exact.objective <= rough.bound + 1e-6 <= 1.26 * rough.objective


@every_backend
def test_a_node_limit_ends_the_search_and_a_start_is_never_lost(backend):
    profits, matrix, limits = knapsacks(40, 10)
    program = dense(profits, matrix, limits, upper=1, integer=True)
    first = solve(program, backend=backend, nodes=1)
    assert first.status == "feasible"
    assert first.objective < first.bound
    assert solve(program, backend=backend, nodes=1, start=first.values.round()).objective >= first.objective - 1e-6


def test_entries_at_one_place_add_up():
    program = Program("max")
    program.add_rows(1, 0, [program.add_variables(1, cost=1)[0]] * 3, [1, 2, 1], upper=8)
    assert solve(program).objective == pytest.approx(2)


@every_backend
def test_nothing_is_printed_and_python_mip_stays_out_of_this_process(backend, capfd):
    solve(dense(*knapsacks(5, 2), upper=1), backend=backend)
    assert capfd.readouterr() == ("", "")
    assert "mip" not in sys.modules


@pytest.mark.parametrize(
    ("misuse", "error", "message"),
    [
        (lambda program: program.add_rows(1, 0, 0, 1, lower=0, upper=1), ValueError, "one finite limit"),
        (lambda program: program.add_rows(1, 0, 2, 1, upper=1), IndexError, "outside 0 .. 1"),
        (lambda program: program.add_variables(1, cost=np.nan), ValueError, "cost holds NaN"),
        (lambda program: solve(program, start=[1]), ValueError, "every variable"),
        (lambda program: solve(program, backend="gurobi"), makebuy.InputError, "unknown back end"),
    ],
)
def test_misuse_is_refused_in_words(misuse, error, message):
    with pytest.raises(error, match=message):
        misuse(dense([1, 1], [[1, 1]], [1]))
