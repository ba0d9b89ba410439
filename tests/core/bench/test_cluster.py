import json
import subprocess
import sys
from contextlib import ExitStack

import psutil
import pytest

import makebuy
from makebuy.bench import read_runs, run_suite
from tests.core.bench.campaigns import diary_of, rogue, running, start_campaign, suite, wait_until

pytest.importorskip("distributed")

LOOPBACK = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")


@pytest.fixture
def cluster(tmp_path):
    """The address of a real scheduler, and its two worker processes."""
    with ExitStack() as stack:

        def dask(*arguments):
            command = [sys.executable, "-m", "dask", *arguments, *LOOPBACK]
            process = stack.enter_context(subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL))
            stack.callback(process.kill)
            return process

        card = tmp_path / "scheduler.json"
        dask("scheduler", "--port", "0", "--scheduler-file", card)
        wait_until(lambda: card.exists() and card.read_text().endswith("}"))
        address = json.loads(card.read_text())["address"]
        yield address, [dask("worker", address, "--nthreads", "1", "--no-nanny") for _ in range(2)]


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
