"""One scenario: a folder of ordinary instance and result files."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import NamedTuple

import makebuy
from makebuy import Problem, Result
from makebuy_web.scenarios.records import read_record, revision_of


class Source(NamedTuple):
    """The user's file that a scenario began as, and how it was read."""

    file: str = ""
    flags: Sequence[str] = ()
    reading: Sequence[str] = ()
    warnings: Sequence[str] = ()


class Solved(NamedTuple):
    """A result, with the instance as it was when it was solved."""

    problem: Problem
    result: Result


@dataclass(frozen=True)
class Scenario:
    """The files of a scenario. The server writes the instance, and a worker whatever follows from it."""

    path: Path

    @property
    def name(self) -> str:
        """Its name, which is its folder's."""
        return self.path.name

    @property
    def instance_path(self) -> Path:
        """The instance, with every edit."""
        return self.path / "instance.json"

    @property
    def result_path(self) -> Path:
        """The last result, or while a solve runs its best plan so far."""
        return self.path / "result.json"

    @property
    def start_path(self) -> Path:
        """The result that the last solve started from, if any."""
        return self.path / "start.json"

    @property
    def source_path(self) -> Path:
        """The record of the user's file."""
        return self.path / "source.json"

    def solved_path(self, digest: str) -> Path:
        """Return the place of an instance as it was solved. A result names it by its hash, so the two always fit."""
        return self.path / f"solved-{digest[:12]}.json"

    def study_path(self, study: str, suffix: str = ".html") -> Path:
        """Return the place of the page or the workbook of an explanation or a sweep."""
        return self.path / f"{study}{suffix}"

    @property
    def revision(self) -> str:
        """A text that changes with every edit."""
        return revision_of(self.instance_path)

    def problem(self) -> Problem:
        """Read the instance."""
        return _problem(self.instance_path, self.revision)

    def result(self) -> Result | None:
        """Read the result, if there is one."""
        revision = revision_of(self.result_path)
        return _result(self.result_path, revision) if revision else None

    def solved(self) -> Solved | None:
        """Read the result and its own instance, if there is one."""
        result = self.result()
        if result is None:
            return None
        current = self.problem()
        if current.digest == result.instance_hash:
            return Solved(current, result)
        path = self.solved_path(result.instance_hash)
        return Solved(_problem(path, revision_of(path)), result)

    def is_outdated(self) -> bool:
        """Tell whether the instance has changed since it was solved."""
        result = self.result()
        return result is not None and result.instance_hash != _digest(self.instance_path, self.revision)

    def source(self) -> Source:
        """Read what is known of the user's file."""
        record = read_record(self.source_path)
        return Source(**{name: record[name] for name in Source._fields if name in record})


@lru_cache(maxsize=6)
def _problem(path: Path, _revision: str) -> Problem:
    return makebuy.load(path)


@lru_cache(maxsize=1024)
def _digest(path: Path, revision: str) -> str:
    """Return an instance's hash. The list of scenarios needs every one's, so these outlast the instances."""
    return _problem(path, revision).digest


@lru_cache(maxsize=32)
def _result(path: Path, _revision: str) -> Result:
    return makebuy.load_result(path)
