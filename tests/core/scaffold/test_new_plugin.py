import json
import os
import site
import subprocess
import sysconfig
import venv
from pathlib import Path

import pytest
from click.testing import CliRunner
from uv import find_uv_bin

from makebuy._cli import main
from makebuy_due_dates.model import MODEL as DUE_DATES

SUITE = """
solvers = [
    { name = "climb", options = { iterations = 20 } },
    { name = "ga", options = { iterations = 3 } },
]
[[instances]]
model = "workshop"
generate = { parts = [5, 10] }
[[instances]]
model = "due-dates"
example = true
"""


def new_plugin(*arguments):
    return CliRunner().invoke(main, ["new-plugin", *map(str, arguments)], catch_exceptions=False)


@pytest.fixture(scope="module")
def python(tmp_path_factory):
    """Runs Python in a new environment with two scaffolded plugins installed, and this one's packages on its path."""
    folder = tmp_path_factory.mktemp("author")
    venv.create(folder / "venv", symlinks=True)
    packages = Path(sysconfig.get_path("purelib", "venv", {"base": str(folder / "venv")}))
    lines = [f"import site; site.addsitedir({path!r})\n" for path in site.getsitepackages()]
    (packages / "borrowed.pth").write_text("".join(lines))
    # The other models have their own conformance tests.
    environment = os.environ | {"MAKEBUY_PLUGINS": "due-dates,search,climb,workshop"}

    def run(*words, status=0):
        done = subprocess.run(words, cwd=folder, env=environment, capture_output=True, text=True, check=False)
        assert (done.returncode, "Warning: " in done.stderr) == (status, False), done.stdout + done.stderr
        return done.stdout

    def python(*words, status=0):
        return run(folder / "venv" / "bin" / "python", *words, status=status)

    assert new_plugin(folder / "makebuy-climb", "--solver", "climb").exit_code == 0
    assert new_plugin(folder / "makebuy-workshop", "--model", "workshop").exit_code == 0
    flags = ("--quiet", "--no-config", "--offline", "--no-cache", "--no-deps", "--no-build-isolation")
    run(find_uv_bin(), "pip", "install", "--python", "venv/bin/python", *flags, "./makebuy-climb", "./makebuy-workshop")
    python.folder = folder
    return python


@pytest.mark.parametrize(
    ("package", "count"), [("makebuy-climb", 15 + len(DUE_DATES.features) + 1), ("makebuy-workshop", 10)]
)
def test_its_own_tests_pass(package, count, python):
    assert f"{count} passed" in python("-m", "pytest", "-q", package)


def test_the_model_gets_spreadsheets_check_reports_and_the_generic_solvers(python):
    def makebuy(*words, status=0):
        return python("-m", "makebuy", *words, status=status)

    makebuy("example", "workshop", "parts.xlsx")
    assert "Buy Cover and Drum." in makebuy("solve", "parts.xlsx", "-o", "plan.xlsx", "-o", "plan.html")
    assert "Buy Cover and Drum." in (python.folder / "plan.html").read_text("utf-8")
    assert json.loads(makebuy("check", "parts.xlsx", "plan.xlsx", "--json"))["objective"] == 1970
    assert "40 hours" in makebuy("check", "parts.xlsx", "plan.xlsx", "--set", "capacity=30", status=1)
    for solver in ("climb", "differential-evolution", "cma-es"):
        result = json.loads(makebuy("solve", "parts.xlsx", "--solver", solver, "--time-limit", "60", "--json"))
        assert (result["solver"], result["objective"]) == (solver, 1970)


def test_both_take_part_in_a_campaign(python):
    (python.folder / "suite.toml").write_text(SUITE)
    assert "6 made, 0 failed" in python("-m", "makebuy", "bench", "run", "suite.toml")
    assert python("-m", "makebuy", "bench", "report", "runs.db").count("climb") == 4


def test_one_package_may_hold_a_solver_and_a_model(tmp_path):
    outcome = new_plugin(tmp_path / "Acme_tools", "--solver", "slow-climb", "--model", "cells")
    sources = [Path(line) for line in outcome.stdout.splitlines() if line.endswith(".py")]
    assert {path.name for path in sources} == {
        "__init__.py",
        "model.py",
        "solver.py",
        "test_model.py",
        "test_solver.py",
    }
    for path in sources:
        compile(path.read_text(), path, "exec")
    assert "return [SlowClimbSolver]" in (tmp_path / "Acme_tools/src/acme_tools/__init__.py").read_text()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["makebuy-new"], "give --solver NAME"),
        (["makebuy new", "--solver", "new"], "package name 'makebuy new' must be"),
        (["makebuy-new", "--solver", '"'], "solver name"),
        (["makebuy-new", "--model", "Shop"], "lower case"),
        (["makebuy-new", "--solver", "ga"], "already a solver named 'ga'"),
        (["makebuy-new", "--model", "network"], "already a model named 'network'"),
        (["makebuy-search", "--solver", "new"], "is taken"),
        (["json", "--solver", "new"], "is taken"),
        (["makebuy-mine", "--solver", "new"], "exists already"),
        (["makebuy-mine/work.txt/makebuy-new", "--solver", "new"], "cannot write"),
    ],
)
def test_bad_names_are_refused_and_nothing_is_written(arguments, message, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("makebuy-mine").mkdir()
    Path("makebuy-mine/work.txt").write_text("mine")
    outcome = new_plugin(*arguments)
    assert (outcome.exit_code, message in outcome.stderr) == (2, True), outcome.stderr
    assert sorted(path.name for path in tmp_path.rglob("*")) == ["makebuy-mine", "work.txt"]
