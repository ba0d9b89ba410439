import re
import shutil
import sqlite3
from pathlib import Path, PurePosixPath, PureWindowsPath
from types import SimpleNamespace

import pytest

import makebuy
from makebuy.bench import load_suite, read_runs, run_suite
from makebuy.bench._store import open_store
from makebuy.bench._task import Outcome
from tests.core.bench.campaigns import query, suite

FIXTURES = Path(__file__).parents[2] / "fixtures" / "format-1"


@pytest.fixture
def released(tmp_path):
    """A store as version 1.0 wrote it. It must open for ever, so never regenerate it."""
    return Path(shutil.copy(FIXTURES / "runs.db", tmp_path))


def test_a_store_of_format_1_opens(released):
    runs = read_runs(released, plans=True)
    assert [(run.label, run.status) for run in runs] == [("dp", "optimal"), ("ga", "feasible"), ("bad", "failed")] * 2
    for run in runs[:2]:
        assert (
            makebuy.check(load_suite(FIXTURES / "suite.toml").problem(run.instance), run.result).objective
            == run.objective
        )
        assert run.result.history[-1].objective == run.objective


def test_a_store_of_format_1_resumes_without_repeating_a_run(released):
    before = query(released, "SELECT * FROM runs WHERE failure IS NULL")
    assert len(run_suite(FIXTURES / "suite.toml", released, progress=False)) == 6
    assert query(released, "SELECT * FROM runs WHERE failure IS NULL") == before


def test_a_result_is_never_replaced(tmp_path):
    (run,) = run_suite(suite(count=1), tmp_path / "runs.db")
    (case,) = load_suite(suite(count=1))._cases()
    with open_store(tmp_path / "runs.db", write=True) as store:
        store.add(case, Outcome(failure="crash"))
    assert read_runs(tmp_path / "runs.db", plans=True) == [run]


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda path: path.write_text("job,processing_time\n" * 50), "cannot be used as a store"),
        (lambda path: path.write_bytes(path.read_bytes()[:5000]), "cannot be used as a store"),
        (lambda path: query(path, "PRAGMA application_id = 0"), "not a makebuy store"),
        (lambda path: query(path, "PRAGMA user_version = 2"), "has format 2"),
    ],
)
def test_any_other_file_is_refused_and_left_alone(spoil, message, released):
    spoil(released)
    before = released.read_bytes()
    for use in (read_runs, lambda path: run_suite(suite(), path)):
        with pytest.raises(makebuy.InputError, match=message):
            use(released)
    assert released.read_bytes() == before


def test_reading_creates_no_store(tmp_path):
    with pytest.raises(makebuy.InputError, match="no such store"):
        read_runs(tmp_path / "runs.db")
    assert not list(tmp_path.iterdir())


def test_no_statement_needs_a_recent_sqlite(tmp_path, monkeypatch):
    """An upsert without a target came with SQLite 3.35, and iif with 3.32."""
    statements = []
    connect = sqlite3.connect

    def traced(*arguments, **keywords):
        database = connect(*arguments, **keywords)
        database.set_trace_callback(statements.append)
        return database

    monkeypatch.setattr(sqlite3, "connect", traced)
    run_suite(suite(count=1), tmp_path / "runs.db")
    assert any("ON CONFLICT" in statement for statement in statements)
    assert not [statement for statement in statements if re.search(r"ON CONFLICT\s+DO UPDATE|\biif\(", statement)]


def test_a_store_on_a_network_file_system_gives_up_its_write_ahead_log(released, monkeypatch):
    assert query(released, "PRAGMA journal_mode") == [("wal",)]
    mounts = [SimpleNamespace(mountpoint=str(released.parent), fstype=kind) for kind in ("autofs", "nfs4")]
    monkeypatch.setattr("psutil.disk_partitions", lambda all: [*mounts, SimpleNamespace(mountpoint="/", fstype="ext4")])
    with open_store(released, write=True):
        assert query(released, "PRAGMA journal_mode") == [("delete",)]
    assert len(read_runs(released)) == 6


@pytest.mark.parametrize("fresh", [False, True])
def test_a_store_works_where_shared_memory_cannot_be_mapped(released, fresh):
    store = released.with_name("fresh.db") if fresh else released
    Path(f"{store}-shm").mkdir()
    before = [] if fresh else read_runs(store)
    run_suite(suite(count=1, jobs=9), store)
    assert len(read_runs(store)) == len(before) + 1


@pytest.mark.parametrize(
    ("path", "uri"),
    [
        (PureWindowsPath(r"\\server\share\my runs.db"), "file:////server/share/my%20runs.db"),
        (PureWindowsPath(r"C:\runs.db"), "file:///C:/runs.db"),
        (PurePosixPath("/a?b/runs.db"), "file:///a%3Fb/runs.db"),
    ],
)
def test_a_path_never_puts_a_host_into_the_stores_uri(path, uri):
    from makebuy.bench._database import file_uri

    assert file_uri(path) == uri
