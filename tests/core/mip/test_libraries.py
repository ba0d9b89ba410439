"""Which libraries the child loads, what reaches them, and what is said when one will not load."""

import os
import signal
import subprocess
import sys
import tomllib
from collections import defaultdict
from pathlib import Path

import pytest
from packaging.requirements import Requirement

import makebuy
from makebuy.mip import Session, _child, solve
from tests.core.mip.programs import dense, every_backend, inside_a_solve, knapsacks

PROJECT = tomllib.loads((Path(__file__).parents[3] / "pyproject.toml").read_text("utf-8"))["project"]


def small():
    return dense([3, 2], [[2, 1]], [7], upper=4, integer=True)


@pytest.fixture
def shadow(tmp_path, monkeypatch):
    """Children start afresh, and find the modules written to this folder first."""
    monkeypatch.setenv("PYTHONPATH", f"{tmp_path}{os.pathsep}{os.environ['PYTHONPATH']}")
    monkeypatch.setattr(_child, "_idle", defaultdict(list))
    yield tmp_path
    _child._end_idle_children()


def test_an_installed_highspy_is_not_used(shadow):
    (shadow / "highspy").mkdir()
    (shadow / "highspy" / "__init__.py").touch()
    (shadow / "highspy" / "_core.py").touch()
    assert solve(small(), backend="highs").objective == pytest.approx(12)


def test_a_cbc_that_cannot_load_says_why(shadow, monkeypatch):
    monkeypatch.setenv("PMIP_CBC_LIBRARY", str(shadow / "libMissing.so"))
    outcome = solve(small(), backend="cbc")
    assert outcome.status == "unknown"
    assert outcome.message.startswith("The cbc back end could not be loaded: ")
    assert "libMissing.so" in outcome.message


def test_without_python_mip_its_solvers_say_so_and_the_others_work(shadow):
    (shadow / "mip.py").write_text("raise ModuleNotFoundError(\"No module named 'mip'\")")
    result = makebuy.solve(makebuy.example("due-dates"), "mip")
    assert any("could not be loaded: No module named 'mip'" in note for note in result.notes)
    for model in ("batches", "network"):
        assert makebuy.solve(makebuy.example(model), options={"iterations": 2}).plan


@pytest.mark.parametrize(
    ("kernel", "installed"), [("Darwin Kernel Version 23.6.0", 0), ("Darwin Kernel Version 24.1.0", 3)]
)
def test_python_mip_is_required_only_where_cbc_has_a_wheel(kernel, installed):
    requirements = [Requirement(line) for line in PROJECT["dependencies"]]
    back_ends = [one for one in requirements if one.name in ("mip", "cbcbox", "highsbox")]
    assert sum(one.marker.evaluate({"platform_version": kernel}) for one in back_ends) == installed
    assert all("<" in str(one.specifier) for one in back_ends)


def test_the_seed_reaches_highs():
    program = dense(*knapsacks(40, 5), upper=1, integer=True)

    def root_node(seed):
        outcome, _ = inside_a_solve(lambda context: solve(program, context, backend="highs", nodes=1), seed=seed)
        return outcome.objective, outcome.bound

    first, *others = map(root_node, (1, 2, 3, 4))
    assert root_node(1) == first
    assert set(others) != {first}


@every_backend
def test_a_child_ignores_ctrl_c(backend):
    with Session(small(), backend=backend) as session:
        session.solve()
        session._child.process.send_signal(signal.SIGINT)
        assert session.solve().objective == pytest.approx(12)


def test_the_library_is_loaded_before_any_thread_reads_standard_input():
    """On Windows the other order is a deadlock."""
    program = (
        "import os, sys, threading; from makebuy.mip import _worker;"
        "threading.Thread.start = lambda _: os._exit(0 if 'mip.cbc' in sys.modules else 1);"
        "_worker.main('cbc', 1)"
    )
    assert subprocess.run([sys.executable, "-c", program], check=False).returncode == 0
