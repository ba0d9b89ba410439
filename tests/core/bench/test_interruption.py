import random
import signal
import time

import psutil
import pytest

from makebuy.bench import read_runs, run_suite
from tests.core.bench.campaigns import diary_of, query, rogue, running, start_campaign, stored, suite, wait_until


def answers(runs):
    return [(run.instance, run.label, run.seed, run.objective) for run in runs]


def test_a_campaign_killed_again_and_again_stores_every_run_once(tmp_path):
    entries, store, rng = suite(count=100, seeds=[1, 2, 3]), tmp_path / "runs.db", random.Random(0)
    finished = "SELECT instance, seed, result FROM runs"
    survivors = set()
    for attempt in range(4):
        with start_campaign(tmp_path, entries, "--jobs", "2") as campaign:
            # The first kill falls while the store is being created, the others among the writes.
            target = stored(store) + rng.randrange(1, 40)
            wait_until(store.exists if attempt == 0 else lambda target=target: stored(store) >= min(target, 300))
            time.sleep(rng.random() * 0.002)
            campaign.kill()
        survivors |= set(query(store, finished)) if attempt else set()
    assert survivors

    run_suite(entries, store)
    assert query(store, "PRAGMA integrity_check") == [("ok",)]
    assert survivors <= set(query(store, finished))
    assert answers(read_runs(store)) == answers(run_suite(entries, tmp_path / "undisturbed.db"))


def test_two_campaigns_share_one_store(tmp_path):
    entries, store = suite(count=120), tmp_path / "runs.db"
    campaigns = [start_campaign(tmp_path, entries) for _ in range(2)]
    for campaign in campaigns:
        assert (campaign.communicate(timeout=60)[1].count("Error"), campaign.returncode) == (0, 0)
    assert query(store, "PRAGMA integrity_check") == [("ok",)]
    assert answers(read_runs(store)) == answers(run_suite(entries, tmp_path / "undisturbed.db"))


@pytest.mark.parametrize(("blow", "status"), [(signal.SIGKILL, -signal.SIGKILL), (signal.SIGINT, 130)])
def test_no_process_outlives_the_campaign_and_the_cut_run_is_no_failure(blow, status, tmp_path):
    diary = tmp_path / "diary"
    with start_campaign(tmp_path, suite([rogue("freezes", diary=str(diary))], time_limit=50)) as campaign:
        wait_until(lambda: len(diary_of(diary)) == 2)
        family = [child.pid for child in psutil.Process(campaign.pid).children(recursive=True)]
        campaign.send_signal(blow)
        assert campaign.wait(20) == status
    assert set(diary_of(diary)) <= set(family)
    wait_until(lambda: not any(map(running, family)), 10)
    assert stored(tmp_path / "runs.db") == 0


def test_a_mip_child_does_not_outlive_a_killed_campaign(tmp_path):
    solver = {"name": "mip", "options": {"backend": "highs", "formulation": "running-load"}}
    with start_campaign(tmp_path, suite([solver], jobs=20_000, time_limit=50)) as campaign:
        ours = psutil.Process(campaign.pid)

        def busy_grandchild():
            return any(sum(p.cpu_times()[:2]) > 1 for child in ours.children() for p in child.children())

        wait_until(busy_grandchild)
        family = [child.pid for child in ours.children(recursive=True)]
        campaign.kill()
    wait_until(lambda: not any(map(running, family)), 10)
