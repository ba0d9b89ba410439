"""The SQLite file that holds a campaign's runs."""

from __future__ import annotations

import json
import os
import sqlite3
import time
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from makebuy._interfaces.result import Result
from makebuy._schema.errors import InputError
from makebuy.bench._entries import fingerprint, to_json
from makebuy.bench._run import Run
from makebuy.bench._suite import Case
from makebuy.bench._task import Outcome

FORMAT = 1
APPLICATION = int.from_bytes(b"mkby")
BUSY_SECONDS = 60.0
SCHEMA = (
    "CREATE TABLE instances (key TEXT PRIMARY KEY, description TEXT NOT NULL, best_known REAL)",
    "CREATE TABLE solvers (key TEXT PRIMARY KEY, description TEXT NOT NULL)",
    "CREATE TABLE machines (key TEXT PRIMARY KEY, description TEXT NOT NULL)",
    """CREATE TABLE runs (
        instance TEXT NOT NULL REFERENCES instances,
        solver TEXT NOT NULL REFERENCES solvers,
        seed INTEGER NOT NULL,
        machine TEXT NOT NULL REFERENCES machines,
        finished TEXT NOT NULL,
        peak_memory REAL NOT NULL,
        failure TEXT,
        message TEXT NOT NULL,
        result TEXT,
        tables BLOB,
        PRIMARY KEY (instance, solver, seed),
        CHECK ((failure IS NULL) != (result IS NULL))
    )""",
    f"PRAGMA application_id = {APPLICATION}",
    f"PRAGMA user_version = {FORMAT}",
)
# A failure gives way to a later attempt. A result never does, so two campaigns that race store a run once.
ADD_RUN = """
    INSERT INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
    ON CONFLICT DO UPDATE SET
        machine = excluded.machine, finished = excluded.finished, peak_memory = excluded.peak_memory,
        failure = excluded.failure, message = excluded.message, result = excluded.result, tables = excluded.tables
    WHERE failure IS NOT NULL
"""
READ_RUNS = """
    SELECT instance, solver, seed, instances.description, best_known, solvers.description, machines.description,
        peak_memory, failure, message, result, iif(?, tables, NULL)
    FROM runs JOIN instances ON instances.key = instance JOIN solvers ON solvers.key = solver
        JOIN machines ON machines.key = machine
"""
ONE_RUN = " WHERE instance = ? AND solver = ? AND seed = ?"


class StoredRun(NamedTuple):
    """A run, with what tells it from one of the same names that an earlier version of the suite left."""

    run: Run
    instance_key: str
    contender: dict[str, Any]


class Store:
    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self._parse = cache(json.loads)
        self._machine_key = cache(fingerprint)

    def enrol(self, cases: Sequence[Case]) -> None:
        """Record a suite's instances and solvers, and bring the best-known values up to date."""
        with _transaction(self._database):
            self._database.executemany(
                "INSERT INTO instances VALUES (?, ?, ?) "
                "ON CONFLICT DO UPDATE SET best_known = coalesce(excluded.best_known, best_known)",
                [(one.key, to_json(one.description), one.best_known) for one in {c.instance: 0 for c in cases}],
            )
            contenders = {case.contender.key: case.contender for case in cases}
            self._database.executemany(
                "INSERT OR IGNORE INTO solvers VALUES (?, ?)",
                [(key, to_json(one.description)) for key, one in contenders.items()],
            )

    def has_result(self, case: Case) -> bool:
        return bool(self._database.execute(f"SELECT 1 FROM runs {ONE_RUN} AND failure IS NULL", case.key).fetchall())

    def add(self, case: Case, outcome: Outcome) -> None:
        machine, now = self._machine_key(outcome.machine), datetime.now(UTC).isoformat(timespec="seconds")
        message = outcome.message.encode(errors="replace").decode()
        values = (machine, now, outcome.peak_memory, outcome.failure, message, outcome.result, outcome.tables)
        with _transaction(self._database):
            self._database.execute("INSERT OR IGNORE INTO machines VALUES (?, ?)", (machine, outcome.machine))
            self._database.execute(ADD_RUN, (*case.key, *values))

    def runs_of(self, cases: Iterable[Case]) -> list[Run]:
        """The stored runs of these cases, in their order and with their plans."""
        rows = (row for case in cases for row in self._database.execute(READ_RUNS + ONE_RUN, (True, *case.key)))
        return [self._stored_run(row).run for row in rows]

    def everything(self, plans: bool) -> list[StoredRun]:
        rows = self._database.execute(READ_RUNS + " ORDER BY instances.rowid, seed, solvers.rowid", (plans,))
        return [self._stored_run(row) for row in rows]

    def _stored_run(self, row: tuple[Any, ...]) -> StoredRun:
        instance_key, _, seed, instance, best_known, contender, machine, memory, failure, message, result, tables = row
        instance, contender = self._parse(instance), self._parse(contender)
        if result is not None:
            result = Result.from_dict(json.loads(result) | (json.loads(zlib.decompress(tables)) if tables else {}))
        run = Run(
            instance=instance["name"],
            instance_seed=instance["seed"],
            **{name: instance[name] for name in ("model", "group", "generate", "settings", "replicate")},
            **{name: contender[name] for name in ("label", "solver", "options", "time_limit", "threads")},
            best_known=best_known,
            seed=seed,
            result=result,
            failure=failure,
            message=message,
            peak_memory=memory,
            machine=self._parse(machine),
        )
        return StoredRun(run, instance_key, contender)


def read_runs(store: str | os.PathLike[str], *, plans: bool = False) -> list[Run]:
    """Every run in a store, from whichever suite. The results hold their plans and details only if asked to."""
    with open_store(Path(store)) as opened:
        return [stored.run for stored in opened.everything(plans)]


@contextmanager
def open_store(path: Path, *, write: bool = False) -> Iterator[Store]:
    """Open a store; for writing, create it if need be. Any other file is refused and left as it is."""
    if not write and not path.is_file():
        raise InputError(f"{path}: there is no such store")
    try:
        with closing(_connect(path, write)) as database:
            if write:
                _prepare(database, path)
            elif _is_blank(database, path):
                raise InputError(f"{path}: the store has no runs yet")
            yield Store(database)
    except sqlite3.Error as error:
        raise InputError(f"{path}: cannot be used as a store: {error}") from error


def _connect(path: Path, write: bool) -> sqlite3.Connection:
    if write:
        path.parent.mkdir(parents=True, exist_ok=True)
    # Even a reader of a write-ahead log makes files beside it, unless it is promised that nothing can change.
    frozen = not write and not os.access(path.parent, os.W_OK) and not Path(f"{path}-wal").exists()
    address = path.absolute().as_uri() + ("?immutable=1" if frozen else "")
    return sqlite3.connect(address, uri=True, timeout=BUSY_SECONDS, isolation_level=None)


def _is_blank(database: sqlite3.Connection, path: Path) -> bool:
    application, version, tables = database.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if application != APPLICATION and tables:
        raise InputError(f"{path}: is a database, but not a makebuy store")
    if version > FORMAT:
        raise InputError(f"{path}: has format {version}, and this version of makebuy reads up to {FORMAT}; upgrade it")
    return not tables


def _prepare(database: sqlite3.Connection, path: Path) -> None:
    with _transaction(database):
        if _is_blank(database, path):
            for statement in SCHEMA:
                database.execute(statement)
    # With a write-ahead log a commit needs no flush to survive a kill, and a power cut loses only the last few.
    give_up = time.monotonic() + BUSY_SECONDS
    while True:
        try:
            database.execute("PRAGMA journal_mode = WAL")
            break
        except sqlite3.OperationalError as error:
            # This one statement does not wait for another campaign's lock.
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > give_up:
                raise
            time.sleep(0.01)
    database.execute("PRAGMA synchronous = NORMAL")


@contextmanager
def _transaction(database: sqlite3.Connection) -> Iterator[None]:
    with database:
        database.execute("BEGIN IMMEDIATE")
        yield
