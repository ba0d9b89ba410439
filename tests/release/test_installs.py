"""A wheel, an sdist and a git URL, each installed outside the checkout. Run by `make installs`."""

import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from tests.tools import required

pytestmark = pytest.mark.installs

ROOT = Path(__file__).parents[2]
MODELS = ("due-dates", "late-jobs", "batches", "hedging", "network")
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


@pytest.mark.parametrize("route", ["wheel", "sdist", "git"])
@pytest.mark.parametrize("version", ["3.11", "3.13"])
def test_an_install_solves_all_five_examples(version, route, tmp_path):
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
    run(pip, "install", source, cwd=tmp_path)
    shutil.rmtree(tmp_path / "clone")

    for model in MODELS:
        run(makebuy, "example", model, f"{model}.xlsx", cwd=tmp_path)
        result = run(makebuy, "solve", f"{model}.xlsx", "--gap", "1%", "--json", "-o", "plan.html", cwd=tmp_path)
        assert json.loads(result)["status"] in ("optimal", "feasible")
    for backend in ("cbc", "highs"):
        line = f"solve due-dates.xlsx --solver mip --option backend={backend} --json"
        assert json.loads(run(makebuy, *line.split(), cwd=tmp_path))["status"] == "optimal"
    if route == "wheel":
        for kind in ("solver", "model"):
            run(makebuy, "new-plugin", f"makebuy-my-{kind}", f"--{kind}", f"my-{kind}", cwd=tmp_path)
            run(pip, "install", f"./makebuy-my-{kind}", "pytest", cwd=tmp_path)
            run(tmp_path / "venv/bin/pytest", f"makebuy-my-{kind}", cwd=tmp_path)
        run(makebuy, "example", "my-model", "mine.xlsx", cwd=tmp_path)
        assert json.loads(run(makebuy, "solve", "mine.xlsx", "--solver", "my-solver", "--json", cwd=tmp_path))["plan"]
    shutil.rmtree(tmp_path / "venv")
