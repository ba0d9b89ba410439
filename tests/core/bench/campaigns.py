"""Suites for the harness's tests, and ways to watch a campaign from outside."""

import sqlite3
import subprocess
import sys
import time
from contextlib import closing
from pathlib import Path

import psutil
import tomli_w

ROGUES = str(Path(__file__).with_name("rogues.py"))


def suite(solvers=("dp",), count=2, jobs=8, **keys):
    return {
        "solvers": list(solvers),
        "instances": [{"model": "due-dates", "count": count, "generate": {"jobs": jobs}}],
    } | keys


def rogue(vice="", label=None, **options):
    return {"name": "rogue", "label": label or vice or "rogue", "plugin": ROGUES, "options": {"vice": vice, **options}}


def start_campaign(folder, entries, *arguments):
    """`makebuy bench run` as a process of its own, on folder/runs.db."""
    path = folder / "suite.toml"
    if not path.exists():
        path.write_text(tomli_w.dumps(entries))
    program = "from makebuy._cli import main; main()"
    command = [sys.executable, "-c", program, "bench", "run", path, "--store", folder / "runs.db", *arguments]
    return subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def query(store, statement):
    with closing(sqlite3.connect(store, timeout=30)) as database, database:
        return database.execute(statement).fetchall()


def stored(store):
    try:
        return query(store, "SELECT count(*) FROM runs")[0][0] if store.exists() else 0
    except sqlite3.OperationalError:
        return 0


def diary_of(path):
    return [int(line) for line in path.read_text().split()] if path.exists() else []


def running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def wait_until(condition, seconds=60):
    give_up = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < give_up, "waited in vain"
        time.sleep(0.005)
