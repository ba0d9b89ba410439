"""What only a real process shows: signals, terminals, imports and installed plugins."""

import json
import os
import pty
import signal
import subprocess
import sys

import numpy as np
import pytest

import makebuy

MAKEBUY = [sys.executable, "-m", "makebuy"]


def hard_problem(jobs, longest):
    """Subset sum on numbers of many digits: no solver closes the gap for a long time."""
    times = np.random.default_rng(0).integers(longest // 10, longest, jobs)
    due, names = np.full(jobs, times.sum() // 2), [f"J{at}" for at in range(jobs)]
    return makebuy.load({"job": names, "processing_time": times, "due_date": due, "outsourcing_cost": times})


@pytest.mark.parametrize("solver", ["dp", "mip"])
def test_ctrl_c_prints_and_writes_the_best_plan(tmp_path, solver):
    problem = hard_problem(20_000, 10**10) if solver == "mip" else hard_problem(100, 10**14)
    makebuy.save(problem, tmp_path / "hard.csv")
    ours, theirs = pty.openpty()
    line = f"solve hard.csv --solver {solver} --time-limit 600 --json -o plan.json"
    with subprocess.Popen([*MAKEBUY, *line.split()], cwd=tmp_path, stdout=subprocess.PIPE, stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        while not any(b"best %d" % digit in shown for digit in range(1, 10)):
            shown += os.read(ours, 1000)
        process.send_signal(signal.SIGINT)
        result = json.loads(process.communicate(timeout=30)[0])
    os.close(ours)
    assert (process.returncode, result["stopped"], result["status"]) == (130, "interrupted", "feasible")
    assert makebuy.check(problem, tmp_path / "plan.json").objective == result["objective"]


def test_a_small_solve_loads_no_heavy_library(tmp_path):
    makebuy.save(makebuy.example("due-dates"), tmp_path / "jobs.csv")
    run = subprocess.run(
        [sys.executable, "-X", "importtime", *MAKEBUY[1:], "solve", "jobs.csv"],
        cwd=tmp_path,
        capture_output=True,
        text=True,
        check=True,
    )
    loaded = {line.rpartition("|")[2].strip() for line in run.stderr.splitlines()}
    assert "makebuy_ext.scheduling.bidirectional" in loaded
    assert not loaded & {"scipy", "matplotlib", "mip", "rich", "jinja2", "pandas", "psutil", "sqlite3", "numpy.random"}


PLUGINS = {
    "broken": "raise RuntimeError('no licence')",
    "misspelt": "import makebuy\n@makebuy.hookimpl\ndef makebuy_solver(): return []",
    "twin": "from makebuy_due_dates import makebuy_models",
    "extras": """
import click, makebuy
@makebuy.hookimpl
def makebuy_commands(): return [click.Command("hello", callback=lambda: print("hello"))]
@makebuy.hookimpl
def makebuy_formats():
    return [makebuy.Format(".cost", write_result=lambda _, r, path: path.write_text(str(r.objective)))]
@makebuy.hookimpl
def makebuy_solve_finished(result): print("finished", result.status)
""",
}


@pytest.fixture
def with_plugins(tmp_path):
    for name, source in PLUGINS.items():
        (tmp_path / f"{name}.py").write_text(source)
        (info := tmp_path / f"{name}-1.dist-info").mkdir()
        (info / "METADATA").write_text(f"Name: {name}\nVersion: 1\n")
        (info / "entry_points.txt").write_text(f"[makebuy]\n{name} = {name}\n")
    makebuy.save(makebuy.example("due-dates"), tmp_path / "jobs.csv")

    def run(line, **variables):
        environment = os.environ | variables
        return subprocess.run(
            [*MAKEBUY, *line.split()], cwd=tmp_path, env=environment, capture_output=True, text=True, check=True
        )

    return run


def test_each_faulty_plugin_costs_one_warning(with_plugins, tmp_path):
    run = with_plugins("solve jobs.csv --json -o plan.cost")
    warnings = [line for line in run.stderr.splitlines() if line.startswith("Warning")]
    causes = [("broken", "no licence"), ("misspelt", "did you mean 'makebuy_solvers'"), ("twin", "is taken by")]
    assert len(warnings) == 3
    assert all(name in line and cause in line for line, (name, cause) in zip(warnings, causes, strict=True))
    assert "finished optimal" in run.stderr
    assert str(json.loads(run.stdout)["objective"]) == (tmp_path / "plan.cost").read_text()
    assert "no licence" in with_plugins("list").stdout
    assert "hello" in with_plugins("--help").stdout


def test_the_environment_restricts_the_plugins(with_plugins):
    run = with_plugins("list --json", MAKEBUY_PLUGINS="due-dates,extras")
    assert ([model["name"] for model in json.loads(run.stdout)["models"]], run.stderr) == (["due-dates"], "")
    assert with_plugins("hello", MAKEBUY_PLUGINS="extras").stdout == "hello\n"
