"""Benchmark campaigns: every solver of a suite on every instance, kept in a store that a stopped campaign resumes.

Example:
    runs = run_suite("suite.toml", "runs.db", jobs=2)
    slowest = max(run.seconds for run in runs if run.label == "dp" and run.result)
"""

from makebuy.bench._campaign import run_suite
from makebuy.bench._run import Run
from makebuy.bench._store import read_runs
from makebuy.bench._suite import Suite, load_suite

__all__ = ["Run", "Suite", "load_suite", "read_runs", "run_suite"]
