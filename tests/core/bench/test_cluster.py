import json
import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest

import makebuy
from makebuy.bench import read_runs, run_suite
from tests.core.bench.campaigns import diary_of, rogue, running, start_campaign, suite, wait_until

distributed = pytest.importorskip("distributed")

WITHOUT_MAKEBUY = "sys.modules['makebuy'] = None"

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def dask(tmp_path):
    """Starts a real scheduler or worker, which first runs the given statement."""
    with ExitStack() as stack:

        def start(*arguments, first="pass"):
            program = f"import runpy, sys; {first}; runpy.run_module('dask', run_name='__main__')"
            command = [sys.executable, "-c", program, *arguments, *LOOPBACK]
            process = stack.enter_context(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        yield start


def start_scheduler(dask, folder, first="pass"):
    card = folder / "scheduler.json"
    dask("scheduler", "--port", "0", "--scheduler-file", card, first=first)
    wait_until(lambda: card.exists() and card.read_text().endswith("}"))
    return json.loads(card.read_text())["address"]


@pytest.fixture
def cluster(dask, tmp_path):
    """The address of a real scheduler, and its two worker processes."""
    address = start_scheduler(dask, tmp_path)
    return address, [dask("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]


def test_a_cluster_that_loses_a_worker_gets_the_objectives_of_a_local_run(cluster, tmp_path):
    address, workers = cluster
    diary = tmp_path / "diary"
    solvers = ["dp", {"name": "ga", "options": {"iterations": 5}}, rogue(diary=str(diary), seconds=0.1)]
    entries = suite(solvers, count=15, jobs=40)
    entries["instances"].append({"model": "due-dates", "example": True})

    with start_campaign(tmp_path, entries, "--scheduler", address) as campaign:
        victim = psutil.Process(workers[0].pid)
        wait_until(lambda: {child.pid for child in victim.children()} & set(diary_of(diary)))
        family = [child.pid for child in victim.children()]
        victim.kill()
        assert campaign.poll() is None
        _, errors = campaign.communicate(timeout=120)
    assert campaign.returncode == 0, errors
    wait_until(lambda: not any(map(running, family + diary_of(diary))), 10)

    solvers[2]["options"]["seconds"] = 0
    remote, local = read_runs(tmp_path / "runs.db"), run_suite(entries, tmp_path / "local.db")
    assert [(r.instance, r.label, r.objective) for r in remote] == [(r.instance, r.label, r.objective) for r in local]
    assert not any(run.failure for run in remote)


def test_a_malformed_address_is_refused_in_words(tmp_path):
    with pytest.raises(makebuy.InputError, match="cannot reach a Dask scheduler"):
        run_suite(suite(), tmp_path / "runs.db", scheduler="pigeon://127.0.0.1:0")


def test_a_scheduler_without_makebuy_is_named(dask, tmp_path):
    address = start_scheduler(dask, tmp_path, WITHOUT_MAKEBUY)
    with pytest.raises(makebuy.InputError, match=f"scheduler at {address} cannot import makebuy"):
        run_suite(suite(), tmp_path / "runs.db", scheduler=address)


def test_a_worker_without_makebuy_is_named_and_left_running(dask, tmp_path):
    address = start_scheduler(dask, tmp_path)
    worker = dask("worker", address, "--nthreads", "1", "--no-nanny", first=WITHOUT_MAKEBUY)
    with distributed.Client(address, set_as_default=False) as client:
        client.wait_for_workers(1, timeout=60)
    with start_campaign(tmp_path, suite(), "--scheduler", address) as campaign:
        try:
            _, errors = campaign.communicate(timeout=30)
        finally:
            campaign.kill()
    assert campaign.returncode == 2
    assert "Dask worker at tcp://127.0.0.1" in errors
    assert "cannot import makebuy" in errors
    assert worker.poll() is None


def test_a_run_does_not_inherit_the_allocator_setting_of_dasks_nanny(tmp_path, monkeypatch):
    monkeypatch.setenv("MALLOC_TRIM_THRESHOLD_", "65536")
    plugin = tmp_path / "picky.py"
    plugin.write_text("import os\nassert 'MALLOC_TRIM_THRESHOLD_' not in os.environ\n")
    (run,) = run_suite(suite([{"name": "dp", "plugin": str(plugin)}], count=1), tmp_path / "runs.db")
    assert run.status == "optimal"
