import shutil
import sys

import pytest

import makebuy
from makebuy.bench import load_suite, read_runs, run_suite
from tests.core.bench.campaigns import ROGUES, diary_of, rogue, running, suite, wait_until

JOBS = "job,processing_time,due_date,outsourcing_cost\nA,4,4,5\nB,3,5,{}\n"


@pytest.fixture
def store(tmp_path):
    return tmp_path / "runs.db"


def test_runs_are_those_of_the_solve_path(store):
    options = {"iterations": 3}
    runs = run_suite(suite(["dp", {"name": "ga", "options": options}], jobs=30, seeds=[4, 5]), store, jobs=2)
    assert [(run.replicate, run.seed, run.label) for run in runs] == [
        (replicate, seed, label) for replicate in (0, 1) for seed in (4, 5) for label in ("dp", "ga")
    ]
    for run in runs:
        problem = makebuy.generate(run.model, run.generate, seed=run.instance_seed)
        direct = makebuy.solve(problem, run.solver, options=run.options, seed=run.seed)
        assert (run.status, run.objective, run.bound) == (direct.status, direct.objective, direct.bound)
        assert makebuy.check(problem, run.result).objective == run.result.history[-1].objective == run.objective
        assert 10 < run.peak_memory < 500
        assert run.machine["versions"]["makebuy"] == makebuy.__version__


def test_plans_are_read_only_when_kept_and_asked_for(store):
    run_suite(suite(["dp", {"name": "dp", "label": "bare", "keep_plans": False}], count=1), store)
    assert [bool(run.result.plan) for run in read_runs(store, plans=True)] == [True, False]
    assert not any(run.result.plan for run in read_runs(store))


@pytest.mark.parametrize("model", sorted(makebuy.models()))
def test_every_models_data_reaches_a_worker_intact(model, store, monkeypatch):
    monkeypatch.setenv("MAKEBUY_PLUGINS", f"{model},search")
    entries = {"solvers": [{"name": "ga", "options": {"iterations": 0, "population": 2}}]}
    (run,) = run_suite(entries | {"instances": [{"model": model, "example": True}]}, store)
    assert run.result.instance_hash == makebuy.example(model).digest


def test_every_misbehaviour_is_a_recorded_failure_and_the_campaign_goes_on(store, tmp_path, capfd):
    diary = tmp_path / "diary"
    expected = {
        "raises": ("error", "no luck"),
        "cheats": ("error", "breaks a rule"),
        "segfaults": ("crash", "Segmentation fault"),
        "exits": ("crash", "exit status 7\nmy last words"),
        "sleeps": ("timeout", "still solving"),
        "freezes": ("timeout", "still solving"),
        "spikes": ("memory", "the limit is 200 MB"),
        "breeds_a_hog": ("memory", "the limit is 200 MB"),
        "chatters": (None, ""),
    }
    hasty = {"time_limit": 0.1, "grace": 1}
    solvers = [rogue(v, diary=str(diary)) | (hasty if f == "timeout" else {}) for v, (f, _) in expected.items()]
    *rogues, honest = run_suite(suite([*solvers, "dp"], count=1, memory_limit=200), store, jobs=2)
    for run, (failure, message) in zip(rogues, expected.values(), strict=True):
        assert (run.failure, run.status) == (failure, "failed" if failure else "feasible"), run
        assert message in run.message
    assert honest.status == "optimal"
    wait_until(lambda: not any(map(running, diary_of(diary))), 10)
    out, err = capfd.readouterr()
    assert (out, err.count(" failed on ")) == ("", 8)


def test_running_again_does_only_what_is_missing_or_failed(store, tmp_path):
    diary = tmp_path / "diary"
    flaky = [rogue("raises_once", diary=str(diary))]
    assert [run.status for run in run_suite(suite(flaky, count=2), store)] == ["failed", "feasible"]
    assert [run.status for run in run_suite(suite(flaky, count=3), store)] == ["feasible"] * 3
    run_suite(suite(flaky, count=3), store)
    assert (len(diary_of(diary)), len(read_runs(store))) == (4, 3)


def test_a_changed_limit_option_file_or_plugin_is_another_run(store, tmp_path):
    jobs, plugin = tmp_path / "jobs.csv", tmp_path / "peer.py"
    jobs.write_text(JOBS.format(2))
    shutil.copy(ROGUES, plugin)

    def runs_after(best_known=2, **keys):
        instances = [{"files": str(jobs), "best_known": {"jobs": best_known}}]
        (run,) = run_suite({"solvers": [rogue() | {"plugin": str(plugin)} | keys], "instances": instances}, store)
        assert run.best_known == best_known
        return len(read_runs(store))

    assert runs_after() == runs_after(time_limit=10.0) == runs_after(best_known=1) == 1
    assert runs_after(time_limit=9) == 2
    assert runs_after(options={"seconds": 0.001}) == 3
    jobs.write_text(JOBS.format(3))
    assert runs_after() == 4
    plugin.write_text(plugin.read_text() + "# edited\n")
    assert runs_after() == 5


def test_a_file_edited_during_a_campaign_is_not_passed_off_as_the_old_one(store, tmp_path):
    jobs = tmp_path / "jobs.csv"
    jobs.write_text(JOBS.format(2))
    loaded = load_suite({"solvers": ["dp"], "instances": [{"files": str(jobs)}]})
    jobs.write_text(JOBS.format(3))
    (run,) = run_suite(loaded, store)
    assert "has changed" in run.message


def test_each_solver_keeps_a_process_of_its_own_and_peers_stay_out_of_ours(store, tmp_path):
    diaries = [tmp_path / "a", tmp_path / "b"]
    solvers = [rogue(label=diary.name, diary=str(diary)) for diary in diaries]
    solvers[1]["warm_up"] = True
    run_suite(suite(solvers, count=3), store)
    first, second = map(diary_of, diaries)
    assert (len(first), len(second)) == (3, 4)
    assert len(set(first)) == len(set(second)) == len({*first, *second}) - 1 == 1
    assert "makebuy_peer_rogues" not in sys.modules


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"name": "rouge"}, "did you mean 'rogue'"),
        ({"options": {"vise": ""}}, "did you mean 'vice'"),
        ({"plugin": "no_such_module"}, "ModuleNotFoundError"),
    ],
)
def test_a_mistake_about_a_peer_stops_the_campaign_before_it_starts(changes, message, store):
    with pytest.raises(makebuy.InputError, match=message):
        run_suite(suite(["dp", rogue() | changes]), store)
    assert read_runs(store) == []
