"""A wheel, an sdist and a git URL, each installed outside the checkout. Run by `make installs`."""

import json
import os
import shutil
import subprocess
import sys
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement

from makebuy import models
from tests.tools import required

pytestmark = pytest.mark.installs

ROOT = Path(__file__).parents[2]
OUTPUTS = ("-o", "plan.html", "-o", "plan.xlsx", "-o", "plan.toml")
SUITE = 'solvers = ["dp", "ga"]\ninstances = [{ model = "due-dates", count = 3, generate = { jobs = 20 } }]'
ENVIRONMENT = {name: value for name, value in os.environ.items() if name not in ("MAKEBUY_CHECKED", "PYTHONPATH")}


def run(*command, cwd):
    done = subprocess.run(command, cwd=cwd, env=ENVIRONMENT, capture_output=True, text=True, check=False)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout + done.stderr * ("--json" not in command)


def interpreter(version):
    """From the path or pyenv, or else fetched by uv."""
    pyenv = Path(os.environ.get("PYENV_ROOT", Path.home() / ".pyenv"), "versions")
    for candidate in (shutil.which(f"python{version}"), *pyenv.glob(f"{version}.*/bin/python")):
        if candidate and subprocess.run([candidate, "-V"], capture_output=True, check=False).returncode == 0:
            return candidate
    uv = [sys.executable, "-m", "uv", "python"]
    subprocess.run([*uv, "install", "--no-bin", version], capture_output=True, check=False)
    found = subprocess.run([*uv, "find", "--system", version], capture_output=True, text=True, check=False)
    return required(found.stdout.strip(), f"Python {version}")


def oldest_versions():
    """Each dependency pinned to its stated minimum, as pip's constraints."""
    project = tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]
    pins = []
    for requirement in map(Requirement, project["dependencies"]):
        (minimum,) = [clause.version for clause in requirement.specifier if clause.operator == ">="]
        pins.append(f"{requirement.name}=={minimum}\n")
    return "".join(pins)


# Each case compiles every kernel, so three cover the routes, the Pythons and the two ends of the dependencies.
@pytest.mark.parametrize(
    ("version", "route", "dependencies"),
    [("3.11", "wheel", "oldest"), ("3.13", "sdist", "newest"), ("3.11", "git", "newest")],
)
def test_an_install_solves_every_example(version, route, dependencies, tmp_path):
    run(interpreter(version), "-m", "venv", "venv", cwd=tmp_path)
    pip, makebuy = tmp_path / "venv/bin/pip", tmp_path / "venv/bin/makebuy"
    run("git", "clone", ROOT, "clone", cwd=tmp_path)
    if route == "wheel":
        log = run(pip, "wheel", "--verbose", "--no-deps", "--wheel-dir", "dist", "./clone", cwd=tmp_path)
        compiled = [line for line in log.splitlines() if "-ffp-contract=off" in line]
        assert compiled
        assert not [line for line in compiled if any(flag in line for flag in ("=native", "-mavx", "-ffast-math"))]
    elif route == "sdist":
        run(sys.executable, "-m", "build", "--sdist", "--outdir", "dist", "clone", cwd=tmp_path)
    source = f"git+{(tmp_path / 'clone').as_uri()}" if route == "git" else next((tmp_path / "dist").iterdir())
    (tmp_path / "constraints.txt").write_text(oldest_versions() if dependencies == "oldest" else "")
    run(pip, "install", "--constraint", "constraints.txt", source, cwd=tmp_path)
    shutil.rmtree(tmp_path / "clone")

    installed = [model["name"] for model in json.loads(run(makebuy, "list", "--json", cwd=tmp_path))["models"]]
    assert installed == list(models())
    for model in installed:
        run(makebuy, "example", model, f"{model}.xlsx", cwd=tmp_path)
        result = run(makebuy, "solve", f"{model}.xlsx", "--gap", "1%", "--json", *OUTPUTS, cwd=tmp_path)
        assert json.loads(result)["status"] in ("optimal", "feasible")
    for backend in ("cbc", "highs"):
        line = f"solve due-dates.xlsx --solver mip --option backend={backend} --json"
        assert json.loads(run(makebuy, *line.split(), cwd=tmp_path))["status"] == "optimal"
    for solver in ("cma-es", "differential-evolution"):
        line = f"solve due-dates.xlsx --solver {solver} --option iterations=3 --json"
        assert json.loads(run(makebuy, *line.split(), cwd=tmp_path))["plan"]
    (tmp_path / "suite.toml").write_text(SUITE)
    for line in ("bench run suite.toml", "bench report runs.db", "bench report runs.db -o runs.html"):
        run(makebuy, *line.split(), cwd=tmp_path)
    if route == "wheel":
        for kind in ("solver", "model"):
            run(makebuy, "new-plugin", f"makebuy-my-{kind}", f"--{kind}", f"my-{kind}", cwd=tmp_path)
            run(pip, "install", f"./makebuy-my-{kind}", "pytest", cwd=tmp_path)
            run(tmp_path / "venv/bin/pytest", f"makebuy-my-{kind}", cwd=tmp_path)
        shutil.copy(Path(__file__).with_name("test_spreadsheet_libraries.py"), tmp_path)
        run(tmp_path / "venv/bin/pytest", "test_spreadsheet_libraries.py", cwd=tmp_path)
        run(makebuy, "example", "my-model", "mine.xlsx", cwd=tmp_path)
        assert json.loads(run(makebuy, "solve", "mine.xlsx", "--solver", "my-solver", "--json", cwd=tmp_path))["plan"]
    shutil.rmtree(tmp_path / "venv")
