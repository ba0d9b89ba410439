"""`new-plugin --for MODEL`, with and without `--cython`."""

import importlib
import json
import os
import pty
import re
import signal
import subprocess
import sys
import time
import venv
from pathlib import Path

import pytest
from click.testing import CliRunner

import makebuy
from makebuy._cli import main
from makebuy.kernels import Stream
from makebuy.testing import conformance_checks

ROOT = Path(__file__).parents[3]


def new_plugin(*arguments):
    return CliRunner().invoke(main, ["new-plugin", *map(str, arguments)], catch_exceptions=False)


def run(*command, cwd, **changes):
    environment = {name: value for name, value in os.environ.items() if name not in ("MAKEBUY_CHECKED", "PYTHONPATH")}
    done = subprocess.run(command, cwd=cwd, env=environment | changes, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.mark.parametrize("model", makebuy.models())
def test_the_solver_for_each_model_honours_every_feature(model, tmp_path, monkeypatch):
    module = f"for_{model.replace('-', '_')}"
    assert new_plugin(tmp_path / module, "--solver", "mine", "--for", model).exit_code == 0
    monkeypatch.syspath_prepend(tmp_path / module / "src")
    (solver,) = importlib.import_module(module).makebuy_solvers()
    assert solver.models == (model,)
    for check in conformance_checks(solver, work_limit={"iterations": 2}):
        if check.name.startswith("feature:") or check.name == "valid-plans":
            check()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["--model", "cells", "--for", "due-dates"], "give --solver NAME too"),
        (["--model", "cells", "--cython"], "give --solver NAME too"),
        (["--solver", "mine", "--for", "due-date"], "did you mean 'due-dates'"),
        (["--solver", "dp", "--for", "due-dates"], "already a solver named 'dp'"),
    ],
)
def test_a_bad_request_is_refused(arguments, message, tmp_path):
    outcome = new_plugin(tmp_path / "makebuy-new", *arguments)
    assert (outcome.exit_code, message in outcome.stderr) == (2, True), outcome.stderr
    assert not list(tmp_path.iterdir())


def test_a_name_that_only_another_model_uses_is_free(tmp_path):
    assert new_plugin(tmp_path / "makebuy-new", "--solver", "dp", "--for", "network").exit_code == 0


def test_the_stream_is_splitmix64():
    """The first outputs of Vigna's reference code from the state 1234567."""
    stream = Stream(0)
    stream._state = 1234567
    assert [stream.random_bits() for _ in range(2)] == [6457827717110365317, 3203168211198807973]


def test_a_kernel_compiles_from_the_copied_header_and_equals_its_twin(tmp_path):
    new_plugin(tmp_path / "makebuy-swap", "--solver", "swap", "--for", "late-jobs", "--cython")
    folder = tmp_path / "makebuy-swap"
    (folder / "setup.py").write_text((folder / "setup.py").read_text().replace("-O3", "-O0"))
    run(sys.executable, "setup.py", "--quiet", "build_ext", "--inplace", cwd=folder, CHECKED="1", CFLAGS="-g0")
    assert "6 passed" in run(sys.executable, "-m", "pytest", "-q", "tests/test_kernel.py", cwd=folder, PYTHONPATH="src")


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    """The programs of a new environment that has only makebuy, built from the last commit, and pytest."""
    folder = tmp_path_factory.mktemp("clean")
    venv.create(folder / "venv", with_pip=True)
    run("git", "clone", ROOT, "clone", cwd=folder)
    run(folder / "venv/bin/pip", "install", "./clone", "pytest", cwd=folder)
    return folder / "venv/bin"


def install_and_test(programs, folder, name, model):
    """pip builds in isolation, as it does by default."""
    run(programs / "makebuy", "new-plugin", f"makebuy-{name}", "--solver", name, "--for", model, "--cython", cwd=folder)
    run(programs / "pip", "install", f"./makebuy-{name}", cwd=folder)
    assert re.search(r"\d+ passed in", run(programs / "pytest", f"makebuy-{name}", cwd=folder))


@pytest.mark.installs
def test_a_kernel_over_the_encoding_installs_and_passes_its_tests(clean, tmp_path):
    install_and_test(clean, tmp_path, "mutate", "batches")


@pytest.mark.installs
def test_a_kernel_installs_passes_its_tests_and_stops_on_ctrl_c(clean, tmp_path):
    install_and_test(clean, tmp_path, "swap", "due-dates")
    problem = makebuy.generate("due-dates", {"jobs": 200})
    makebuy.save(problem, tmp_path / "jobs.csv")
    ours, theirs = pty.openpty()
    line = f"solve jobs.csv --solver swap --option moves={10**15} --time-limit 600 --json"
    command = [clean / "makebuy", *line.split()]
    with subprocess.Popen(command, cwd=tmp_path, stdout=subprocess.PIPE, stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        while not re.search(rb"best \d", shown):
            shown += os.read(ours, 1000)
        time.sleep(1)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate(timeout=10)[0])
    os.close(ours)
    assert (process.returncode, result["stopped"]) == (130, "interrupted")
    # The first plan buys everything. A better one is offered only once the endless kernel has returned.
    assert result["objective"] < problem.prices.sum()
