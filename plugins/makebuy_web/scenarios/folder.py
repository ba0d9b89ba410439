"""The folder of scenarios, which one server has to itself."""

import secrets
import shutil
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from filelock import FileLock, Timeout

import makebuy
from makebuy import Fault, InputError, Problem
from makebuy_web.scenarios.choices import RememberedChoices
from makebuy_web.scenarios.names import LONGEST, check_name, tidy_name
from makebuy_web.scenarios.records import write_record
from makebuy_web.scenarios.scenario import Scenario, Source
from makebuy_web.scenarios.uploads import Uploads

DELETED = ".deleted"


class Folder:
    """The scenarios by name. No scenario's name begins with a dot, so those names are free for the page's own files."""

    def __init__(self, path: Path) -> None:
        self.path = path.absolute()
        self._owner = FileLock(self.path / ".lock", blocking=False)
        try:
            self.path.mkdir(parents=True, exist_ok=True)
            self._owner.acquire()
        except Timeout:
            raise InputError(Fault("another `makebuy web` uses it; end that, or pass --folder", str(path))) from None
        except OSError as error:
            raise InputError(Fault(f"scenarios cannot be kept there: {error.strerror}", str(path))) from None
        self.uploads = Uploads(self.path / ".uploads")
        self.choices = RememberedChoices(self.path / ".choices.json")
        self._changing = threading.Lock()

    def close(self) -> None:
        """Drop the uploads, and leave the folder to the next server."""
        self.uploads.clear()
        self._owner.release()

    def scenarios(self) -> list[Scenario]:
        """List the scenarios by name."""
        folders = (path for path in self.path.iterdir() if not path.name.startswith(".") and not path.is_symlink())
        found = (scenario for scenario in map(Scenario, folders) if scenario.instance_path.is_file())
        return sorted(found, key=lambda scenario: scenario.name.casefold())

    def find(self, name: str) -> Scenario | None:
        """Look a name up in the listing. It is never joined to a path, so it cannot lead outside."""
        return next((scenario for scenario in self.scenarios() if scenario.name == name), None)

    def free_name(self, wish: str) -> str:
        """Suggest a valid name like the wish, which no scenario has."""
        stem = tidy_name(wish[: LONGEST - 5])
        taken = self._taken()
        names = (stem if number == 1 else f"{stem} {number}" for number in count(1))
        return next(name for name in names if name.casefold() not in taken)

    def create(self, name: str, problem: Problem, source: Source) -> Scenario:
        """Add a scenario."""
        with self._adding(name) as draft:
            makebuy.save(problem, draft.instance_path)
            write_record(draft.source_path, source._asdict())
        return Scenario(self.path / name)

    def copy(self, scenario: Scenario, name: str) -> Scenario:
        """Add a copy of a scenario, with its plan."""
        with self._adding(name) as draft:
            shutil.copytree(scenario.path, draft.path, ignore=shutil.ignore_patterns(".*"), dirs_exist_ok=True)
        return Scenario(self.path / name)

    def rename(self, scenario: Scenario, name: str) -> Scenario:
        """Give a scenario another name."""
        with self._changing:
            if name.casefold() != scenario.name.casefold():
                self._check_free(name)
            return Scenario(scenario.path.rename(self.path / name))

    def delete(self, scenario: Scenario) -> None:
        """Move a scenario out of sight, from where it can be moved back."""
        with self._changing:
            (self.path / DELETED).mkdir(exist_ok=True)
            scenario.path.rename(self.path / DELETED / f"{scenario.name} {secrets.token_hex(3)}")

    def edit(self, scenario: Scenario, change: Callable[[Problem], Problem], seen: str | None = None) -> str:
        """Change an instance and return its new revision. With ``seen``, it must still be at that revision."""
        with self._changing:
            if seen not in (None, scenario.revision):
                raise InputError("this scenario was changed in another tab; reload the page, and enter this again")
            makebuy.save(change(scenario.problem()), scenario.instance_path)
            return scenario.revision

    @contextmanager
    def _adding(self, name: str) -> Iterator[Scenario]:
        """Yield a hidden scenario to fill, which gets its name once it is whole."""
        with self._changing:
            self._check_free(name)
            draft = self.path / f".new-{secrets.token_hex(4)}"
            draft.mkdir()
            try:
                yield Scenario(draft)
                draft.rename(self.path / name)
            finally:
                shutil.rmtree(draft, ignore_errors=True)

    def _check_free(self, name: str) -> None:
        check_name(name)
        if name.casefold() in self._taken():
            raise InputError(f"the name {name!r} is taken; choose another")

    def _taken(self) -> set[str]:
        # Windows and macOS do not tell names apart by case.
        return {path.name.casefold() for path in self.path.iterdir()}
