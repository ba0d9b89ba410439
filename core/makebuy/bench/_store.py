"""Adds runs to a store, and reads them back. The statements need SQLite 3.24."""

from __future__ import annotations

import json
import os
import sqlite3
import zlib
from collections.abc import Iterable, Iterator, Sequence
from contextlib import closing, contextmanager
from datetime import UTC, datetime
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from makebuy._interfaces.result import Result
from makebuy._schema.errors import InputError
from makebuy.bench._database import connect, transaction
from makebuy.bench._entries import fingerprint, to_json
from makebuy.bench._run import Run
from makebuy.bench._suite import Case
from makebuy.bench._task import Outcome

# A failure gives way to a later attempt. A result never does, so two campaigns that race store a run once.
ADD_RUN = """
    INSERT INTO runs VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)
    ON CONFLICT (instance, solver, seed) DO UPDATE SET
        machine = excluded.machine, finished = excluded.finished, peak_memory = excluded.peak_memory,
        failure = excluded.failure, message = excluded.message, result = excluded.result, tables = excluded.tables
    WHERE failure IS NOT NULL
"""
READ_RUNS = """
    SELECT instance, seed, instances.description, best_known, solvers.description, machines.description,
        peak_memory, failure, message, result, CASE WHEN ? THEN tables END
    FROM runs JOIN instances ON instances.key = instance JOIN solvers ON solvers.key = solver
        JOIN machines ON machines.key = machine
"""
ONE_RUN = " WHERE instance = ? AND solver = ? AND seed = ?"


class StoredRun(NamedTuple):
    """A run, with what tells it from one of the same names that an earlier version of the suite left."""

    run: Run
    instance_key: str
    configuration: dict[str, Any]


class Store:
    """An open store."""

    def __init__(self, database: sqlite3.Connection) -> None:
        self._database = database
        self._parse = cache(json.loads)
        self._machine_key = cache(fingerprint)

    def add_suite(self, cases: Sequence[Case]) -> None:
        """Record a suite's instances and solvers, and bring the best-known values up to date."""
        instances = dict.fromkeys(case.instance for case in cases)
        with transaction(self._database):
            self._database.executemany(
                "INSERT INTO instances VALUES (?, ?, ?) "
                "ON CONFLICT (key) DO UPDATE SET best_known = coalesce(excluded.best_known, best_known)",
                [(one.key, to_json(one.description), one.best_known) for one in instances],
            )
            configurations = {case.configuration.key: case.configuration for case in cases}
            self._database.executemany(
                "INSERT OR IGNORE INTO solvers VALUES (?, ?)",
                [(key, to_json(one.description)) for key, one in configurations.items()],
            )

    def has_result(self, case: Case) -> bool:
        """Tell whether the run is stored, and did not fail."""
        found = self._database.execute(f"SELECT 1 FROM runs {ONE_RUN} AND failure IS NULL", case.key)
        return bool(found.fetchall())

    def add(self, case: Case, outcome: Outcome) -> None:
        """Store a finished run."""
        machine = self._machine_key(outcome.machine)
        now = datetime.now(UTC).isoformat(timespec="seconds")
        message = outcome.message.encode(errors="replace").decode()
        values = (machine, now, outcome.peak_memory, outcome.failure, message, outcome.result, outcome.tables)
        with transaction(self._database):
            self._database.execute("INSERT OR IGNORE INTO machines VALUES (?, ?)", (machine, outcome.machine))
            self._database.execute(ADD_RUN, (*case.key, *values))

    def runs_of(self, cases: Iterable[Case]) -> list[Run]:
        """The stored runs of these cases, in their order and with their plans."""
        rows = (row for case in cases for row in self._database.execute(READ_RUNS + ONE_RUN, (True, *case.key)))
        return [self._stored_run(row).run for row in rows]

    def everything(self, plans: bool) -> list[StoredRun]:
        """Read every run, with its plan and details if asked."""
        rows = self._database.execute(READ_RUNS + " ORDER BY instances.rowid, seed, solvers.rowid", (plans,))
        return [self._stored_run(row) for row in rows]

    def _stored_run(self, row: tuple[Any, ...]) -> StoredRun:
        instance_key, seed, instance, best_known, configuration, machine, memory, failure, message, result, tables = row
        instance, configuration = self._parse(instance), self._parse(configuration)
        if result is not None:
            document = json.loads(result)
            if tables:
                document |= json.loads(zlib.decompress(tables))
            result = Result.from_dict(document)
        run = Run(
            instance=instance["name"],
            instance_seed=instance["seed"],
            **{name: instance[name] for name in ("model", "group", "generate", "settings", "replicate")},
            **{name: configuration[name] for name in ("label", "solver", "options", "time_limit", "threads")},
            best_known=best_known,
            seed=seed,
            result=result,
            failure=failure,
            message=message,
            peak_memory=memory,
            machine=self._parse(machine),
        )
        return StoredRun(run, instance_key, configuration)


def read_runs(store: str | os.PathLike[str], *, plans: bool = False) -> list[Run]:
    """Read every run in a store, from whichever suite.

    Args:
        store: The SQLite file.
        plans: Whether the results hold their plans and details, which may be large.

    Returns:
        The runs, by instance, seed and solver.

    Raises:
        InputError: The file is missing, is no store, or is of a later format.
    """
    with open_store(Path(store)) as opened:
        return [stored.run for stored in opened.everything(plans)]


@contextmanager
def open_store(path: Path, *, write: bool = False) -> Iterator[Store]:
    """Open a store; for writing, create it if need be. Any other file is refused and left as it is."""
    if not write and not path.is_file():
        raise InputError(f"{path}: there is no such store")
    try:
        with closing(connect(path, write=write)) as database:
            yield Store(database)
    except sqlite3.Error as error:
        raise InputError(f"{path}: cannot be used as a store: {error}") from error
