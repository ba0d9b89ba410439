"""The errors that callers are meant to catch."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from difflib import get_close_matches

FAULTS_SHOWN = 20


@dataclass(frozen=True)
class Fault:
    """One thing wrong with the input, and where it is.

    Attributes:
        message: What is wrong, and what to do about it.
        source: The file, and the sheet or table in it.
        row: The number that the user sees in their file.
        column: The column's header.
    """

    message: str
    source: str = ""
    row: int | None = None
    column: str = ""

    def __str__(self) -> str:
        row = f"row {self.row}" if self.row is not None else ""
        column = f"column {self.column}" if self.column else ""
        place = ", ".join(part for part in (self.source, row, column) if part)
        return f"{place}: {self.message}" if place else self.message


class InputError(ValueError):
    """The data, settings or options are bad. The message shows the first twenty faults.

    Args:
        faults: A message, a fault, or several faults.

    Attributes:
        faults: Everything that was found wrong.
    """

    faults: tuple[Fault, ...]

    def __init__(self, faults: str | Fault | Iterable[Fault]) -> None:
        if isinstance(faults, str):
            faults = Fault(faults)
        self.faults = (faults,) if isinstance(faults, Fault) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        if len(self.faults) == 1:
            return str(self.faults[0])
        count = len(self.faults)
        heading = f"{count} faults:" if count <= FAULTS_SHOWN else f"many faults; the first {FAULTS_SHOWN} are:"
        return "\n  ".join([heading, *map(str, self.faults[:FAULTS_SHOWN])])


class SolverError(RuntimeError):
    """A solver crashed, or offered a plan that breaks a rule, or a bound that its plan contradicts."""


class PluginWarning(UserWarning):
    """A plugin could not be used, in whole or in part. Everything else still works."""


def unknown_name(what: str, name: str, known: Iterable[str]) -> str:
    """Return a message for a name that is not among the known ones, with the nearest."""
    names = list(known)
    if nearest := get_close_matches(name, names, n=1):
        return f"unknown {what} {name!r}; did you mean {nearest[0]!r}?"
    if not names:
        return f"unknown {what} {name!r}; there are none"
    return f"unknown {what} {name!r}; expected one of {', '.join(names[:12])}{', …' if len(names) > 12 else ''}"
