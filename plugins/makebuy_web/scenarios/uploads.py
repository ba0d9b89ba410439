"""Copies of the user's files, which are kept while the server runs so that they can be read again in another way."""

import secrets
import shutil
from collections.abc import Sequence
from contextlib import ExitStack
from pathlib import Path
from typing import IO

import makebuy
from makebuy import FILE_BYTES, Fault, InputError
from makebuy_web.scenarios.names import tidy_name

TOO_LARGE = f"it is larger than the limit of {FILE_BYTES >> 20} MB"
TABLE_SUFFIXES = (".csv", ".tsv", ".txt", ".parquet")
"""The files that may be read together, one for each table."""


class Uploads:
    """The uploads, each under a random key."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._files: dict[str, Path] = {}
        self.clear()

    def find(self, key: str) -> Path | None:
        """Return the file, or the folder of files, that has this key."""
        return self._files.get(key)

    def add(self, files: Sequence[tuple[str, IO[bytes]]]) -> str:
        """Keep one file, or several as the tables of one instance, and return the key."""
        names = [tidy_name(name) for name, _ in files]
        _check_together(names)
        key, folder = self._new_folder()
        for name, (_, content) in zip(names, files, strict=True):
            with (folder / name).open("wb") as copy:
                shutil.copyfileobj(content, copy)
        self._files[key] = folder / names[0] if len(names) == 1 else folder
        return key

    def copy(self, path: Path) -> str:
        """Keep a copy of a file, or of the tables in a folder, and return the key."""
        try:
            paths = _tables_in(path) if path.is_dir() else [path]
            if sum(file.stat().st_size for file in paths) > FILE_BYTES:
                raise InputError(Fault(TOO_LARGE, str(path)))
            with ExitStack() as stack:
                return self.add([(file.name, stack.enter_context(file.open("rb"))) for file in paths])
        except OSError as error:
            raise InputError(Fault(f"it cannot be copied: {error.strerror}", str(path))) from None

    def add_example(self, model: str) -> str:
        """Keep a model's example as a workbook, and return the key."""
        problem = makebuy.example(model)
        key, folder = self._new_folder()
        self._files[key] = folder / tidy_name(f"{problem.model.name} example.xlsx")
        makebuy.save(problem, self._files[key])
        return key

    def clear(self) -> None:
        """Delete every upload."""
        shutil.rmtree(self._path, ignore_errors=True)
        self._files.clear()

    def _new_folder(self) -> tuple[str, Path]:
        key = secrets.token_hex(8)
        folder = self._path / key / "tables"
        folder.mkdir(parents=True)
        return key, folder


def _tables_in(folder: Path) -> list[Path]:
    visible = (file for file in sorted(folder.iterdir()) if not file.name.startswith((".", "~")))
    tables = [file for file in visible if file.suffix.lower() in TABLE_SUFFIXES]
    if not tables:
        raise InputError(Fault("the folder has no CSV files; expected one for each table", str(folder)))
    return tables


def _check_together(names: Sequence[str]) -> None:
    """Refuse files of which the reader would pass one over."""
    if not names:
        raise InputError("choose a file first")
    are_tables = all(name.lower().endswith(TABLE_SUFFIXES) for name in names)
    are_alike = len({name.lower().endswith(".parquet") for name in names}) == 1
    if len(names) > 1 and not (are_tables and are_alike):
        raise InputError("drop one file at a time, or several CSV files that are each a table of one instance")
    if len({name.casefold() for name in names}) < len(names):
        raise InputError("two of these files have the same name; rename one")
