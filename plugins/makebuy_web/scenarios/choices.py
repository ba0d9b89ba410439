"""What the user decides about reading a file, and the memory of it for the next file with the same headers."""

import hashlib
import json
import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any, Self

import makebuy
from makebuy import Preview
from makebuy_web.scenarios.records import read_record, write_record

SINGLE = ("model", "decimal", "date-order", "encoding", "delimiter", "format", "instance")
PAIRED = {"column": "columns", "sheet": "sheet", "set": "settings"}
"""The flags that take KEY=VALUE, each with its argument of ``load``."""
DATED = ("date", "datetime", "moment")
"""The kinds of setting that would be out of date for next week's file."""
START = "start"
"""The setting with which a plan begins is out of date too, even where it is a text such as 2026-W10."""


@dataclass(frozen=True)
class Choices:
    """The flags of `makebuy solve` that say how to read a file, each without its dashes and with its value."""

    flags: tuple[tuple[str, str], ...] = ()

    @classmethod
    def of(cls, pairs: Iterable[tuple[str, str]]) -> Self:
        """Keep the pairs that are such flags and have a value."""
        return cls(tuple((flag, value) for flag, value in pairs if value and flag in (*SINGLE, *PAIRED)))

    def single(self, flag: str) -> str:
        """Return a flag's value, or the empty text."""
        return dict(self.flags).get(flag, "")

    def paired(self, flag: str) -> dict[str, str]:
        """Return the values of a KEY=VALUE flag by key."""
        parts = (value.partition("=") for name, value in self.flags if name == flag)
        return {key: value for key, _, value in parts}

    def words(self) -> list[str]:
        """Spell the flags out for a command line."""
        return [word for flag, value in self.flags for word in (f"--{flag}", value)]

    def arguments(self) -> dict[str, Any]:
        """Return the same choices as keyword arguments of ``load``."""
        single = {flag.replace("-", "_"): self.single(flag) or None for flag in SINGLE}
        return single | {argument: self.paired(flag) for flag, argument in PAIRED.items()}


@lru_cache(maxsize=3)
def read_with(upload: Path, choices: Choices) -> Preview:
    """Read an upload. It never changes, so the last few readings are kept."""
    return makebuy.preview(upload, **choices.arguments())


class RememberedChoices:
    """The choices last made for each set of headers."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._writing = threading.Lock()

    def recall(self, upload: Path) -> Choices:
        """Return the choices made for a file with this one's headers, but for those of sheets that it lacks."""
        found = read_with(upload, Choices())
        flags = read_record(self._path).get(_fingerprint(found), ())
        sheets = {sheet.name for sheet in found.sheets}
        return Choices.of(
            (flag, value) for flag, value in flags if flag != "sheet" or value.partition("=")[2] in sheets
        )

    def remember(self, upload: Path, choices: Choices) -> None:
        """Keep the choices for files with this one's headers, but for dates."""
        model = read_with(upload, choices).model
        key = _fingerprint(read_with(upload, Choices()))
        if model is None or not key:
            return
        dated = tuple(f"{field.name}=" for field in model.settings if field.kind in DATED or field.name == START)
        lasting = [(flag, value) for flag, value in choices.flags if flag != "set" or not value.startswith(dated)]
        with self._writing:
            known: Mapping[str, Any] = read_record(self._path)
            write_record(self._path, {**known, key: lasting})


def _fingerprint(found: Preview) -> str:
    """Hash a file's headers, in whatever order they stand. A file without any has the empty text."""
    headers = sorted(sorted(sheet.headers) for sheet in found.sheets if sheet.headers)
    return hashlib.sha256(json.dumps(headers).encode()).hexdigest() if headers else ""
