"""The store's SQLite file: its schema, its format version, and a journal that suits the file system."""

from __future__ import annotations

import os
import sqlite3
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path, PurePath

from makebuy._schema.errors import InputError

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
NETWORK_FILE_SYSTEMS = (
    "nfs",
    "cifs",
    "smb",
    "afp",
    "afs",
    "lustre",
    "gpfs",
    "beegfs",
    "ceph",
    "gluster",
    "sshfs",
    "9p",
)
"""A write-ahead log is indexed in shared memory, which two machines do not share."""
NO_SHARED_MEMORY = (sqlite3.SQLITE_CANTOPEN, sqlite3.SQLITE_IOERR, sqlite3.SQLITE_PROTOCOL, sqlite3.SQLITE_READONLY)
"""The errors that a file system gives if it cannot map that index."""


def connect(path: Path, *, write: bool) -> sqlite3.Connection:
    """Connect to a store, with a write-ahead log where the file system allows one and a rollback journal elsewhere."""
    if write:
        try:
            path.parent.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"{path}: its folder cannot be made: {error.strerror}") from None
    journal = "delete" if write and is_on_network(path) else "wal"
    try:
        return _connect(path, write=write, journal=journal, exclusive=False)
    except sqlite3.OperationalError as error:
        primary_code = error.sqlite_errorcode & 0xFF
        if primary_code not in NO_SHARED_MEMORY:
            raise
    return _connect(path, write=write, journal="delete", exclusive=True)


@contextmanager
def transaction(database: sqlite3.Connection) -> Iterator[None]:
    """Take the write lock at once, and commit if the block ends well."""
    with database:
        database.execute("BEGIN IMMEDIATE")
        yield


def file_uri(path: PurePath) -> str:
    """Write an absolute path as SQLite takes it. A UNC path's server must not stand in the place of a host."""
    uri = path.as_uri()
    return uri if uri.startswith("file:///") else uri.replace("file://", "file:////", 1)


def is_on_network(path: Path) -> bool:
    """Tell whether the innermost mount above a path is a network file system."""
    import psutil

    real = path.resolve()
    mounts = [mount for mount in psutil.disk_partitions(all=True) if real.is_relative_to(mount.mountpoint)]
    # Of two mounts at one place, as with an automounter, the later hides the earlier.
    mounts.sort(key=lambda mount: len(mount.mountpoint))
    return bool(mounts) and mounts[-1].fstype.removeprefix("fuse.").startswith(NETWORK_FILE_SYSTEMS)


def _connect(path: Path, *, write: bool, journal: str, exclusive: bool) -> sqlite3.Connection:
    # Even a reader of a write-ahead log makes files beside it, unless it is promised that nothing can change.
    frozen = not write and not os.access(path.parent, os.W_OK) and not Path(f"{path}-wal").exists()
    address = file_uri(path.absolute()) + ("?immutable=1" if frozen else "")
    database = sqlite3.connect(address, uri=True, timeout=BUSY_SECONDS, isolation_level=None)
    try:
        if exclusive:
            # The only connection to a log keeps the index in its own memory, so a store that has a log still opens.
            database.execute("PRAGMA locking_mode = EXCLUSIVE")
        if write:
            _prepare(database, path, journal)
        elif _is_blank(database, path):
            raise InputError(f"{path}: the store has no runs yet")
    except BaseException:
        database.close()
        raise
    return database


def _is_blank(database: sqlite3.Connection, path: Path) -> bool:
    application, version, tables = database.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if application != APPLICATION and tables:
        raise InputError(f"{path}: is a database, but not a makebuy store")
    if version > FORMAT:
        raise InputError(f"{path}: has format {version}, and this version of makebuy reads up to {FORMAT}; upgrade it")
    return not tables


def _prepare(database: sqlite3.Connection, path: Path, journal: str) -> None:
    with transaction(database):
        if _is_blank(database, path):
            for statement in SCHEMA:
                database.execute(statement)
    if _set_journal(database, journal) == "wal":
        # With a log a commit needs no flush to survive a kill, and a power cut loses only the last few.
        database.execute("PRAGMA synchronous = NORMAL")
    database.execute("PRAGMA locking_mode = NORMAL")
    # This is the first use of the log's index, and it also gives up an exclusive lock.
    with transaction(database):
        pass


def _set_journal(database: sqlite3.Connection, wanted: str) -> str:
    """Ask for a journal mode, and return the one that SQLite chose."""
    give_up = time.monotonic() + BUSY_SECONDS
    while True:
        try:
            (chosen,) = database.execute(f"PRAGMA journal_mode = {wanted}").fetchone()
            return str(chosen)
        except sqlite3.OperationalError as error:
            # This one statement does not wait for another campaign's lock.
            if error.sqlite_errorcode != sqlite3.SQLITE_BUSY or time.monotonic() > give_up:
                raise
            time.sleep(0.01)
