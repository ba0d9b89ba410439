import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pytest

from makebuy.mip import Session, _session, solve
from tests.core.bench.campaigns import running, wait_until
from tests.core.mip.programs import dense, every_backend, inside_a_solve, knapsacks

ROOT = Path(__file__).parents[3]
PROFITS, MATRIX, LIMITS = knapsacks(100, 15)


def endless():
    return dense(PROFITS, MATRIX, LIMITS, upper=1, integer=True)


def once_it_has_searched(session, act):
    """On another thread, act when the child has spent some CPU time on the next solve, however busy the machine."""
    session.solve(relax=True)
    child = psutil.Process(session._child.process.pid)
    before = child.cpu_times().user

    def watch():
        wait_until(lambda: child.cpu_times().user > before + 0.6)
        act(child)

    threading.Thread(target=watch, daemon=True).start()


def assert_has_a_solution_and_a_bound(outcome):
    assert outcome.status == "feasible"
    assert (MATRIX @ outcome.values.round() <= LIMITS).all()
    assert 0 < outcome.objective == pytest.approx(PROFITS @ outcome.values.round())
    assert outcome.objective < outcome.bound < PROFITS.sum()


@pytest.fixture
def patient(monkeypatch):
    """A busy machine must not decide whether CBC hands over in time."""
    monkeypatch.setattr("makebuy._solving.supervision.GRACE", 60)
    monkeypatch.setattr(_session, "PATIENCE", 30)


@every_backend
def test_the_time_limit_keeps_the_best_solution(backend, patient):
    solve(endless(), backend=backend, relax=True)
    outcome, result = inside_a_solve(lambda context: solve(endless(), context, backend=backend), time_limit=1.5)
    assert_has_a_solution_and_a_bound(outcome)
    assert result.stopped == "time-limit"


@every_backend
def test_cancellation_keeps_the_best_solution(backend, patient, monkeypatch):
    if backend == "highs":
        monkeypatch.setattr(_session, "PATIENCE", 0)
    cancel = threading.Event()

    def work(context):
        with Session(endless(), context, backend=backend) as session:
            once_it_has_searched(session, lambda _: cancel.set())
            return session.solve()

    outcome, result = inside_a_solve(work, cancel=cancel, time_limit=60)
    assert_has_a_solution_and_a_bound(outcome)
    assert result.stopped == "cancelled"
    assert solve(dense(*knapsacks(25, 3), upper=1, integer=True), backend=backend).status == "optimal"


def test_a_child_that_does_not_answer_is_killed():
    with Session(endless()) as session:
        session.solve(relax=True)
        child = session._child.process
        child.send_signal(signal.SIGSTOP)
        assert session.solve(time_limit=0.1).status == "unknown"
        wait_until(lambda: not running(child.pid), 10)
        assert session.solve(relax=True).status == "optimal"


@every_backend
def test_a_dead_child_is_a_note_and_what_it_had_reported_stands(backend):
    def work(context):
        with Session(endless(), context, backend=backend) as session:
            once_it_has_searched(session, psutil.Process.kill)
            return session.solve()

    outcome, result = inside_a_solve(work, time_limit=60)
    assert result.notes == (outcome.message,) == (f"The {backend} process died (exit status -9).",)
    assert outcome.bound < PROFITS.sum()
    if backend == "highs":
        assert_has_a_solution_and_a_bound(outcome)


def test_no_time_left_is_no_answer():
    outcome, _ = inside_a_solve(lambda context: solve(endless(), context), time_limit=0)
    assert (outcome.status, outcome.values, outcome.bound) == ("unknown", None, None)


@every_backend
def test_a_search_cut_short_claims_no_proof(backend):
    with Session(endless(), backend=backend) as session:
        session.solve(relax=True)
        for seconds in (0.1, 0.12, 0.14, 0.17, 0.2, 0.25):
            outcome = session.solve(time_limit=seconds)
            assert outcome.status in ("unknown", "feasible")
            assert None in (outcome.objective, outcome.bound) or outcome.objective + 1 < outcome.bound


def test_a_child_ends_with_a_killed_parent():
    program = (
        "from tests.core.mip.test_stopping import *; session = Session(endless()); session.solve(relax=True);"
        "print(session._child.process.pid, flush=True); session.solve()"
    )
    with subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, cwd=ROOT) as parent:
        child = int(parent.stdout.readline())
        time.sleep(0.1)
        parent.kill()
    wait_until(lambda: not running(child), 10)
