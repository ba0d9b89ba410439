"""The hooks through which every plugin, built in or not, joins the framework.

An implementation may leave out any argument, so a hook can gain arguments without breaking a plugin.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pluggy

if TYPE_CHECKING:
    import click

    from makebuy._interfaces.model import Model
    from makebuy._interfaces.problem import Problem
    from makebuy._interfaces.result import Progress, Result
    from makebuy._interfaces.solver import Solver

hookimpl = pluggy.HookimplMarker("makebuy")
"""The decorator that marks a function as a plugin's implementation of a hook."""
_hookspec = pluggy.HookspecMarker("makebuy")


@dataclass(frozen=True)
class FileInstance:
    """One of the instances that a format's ``read_instances`` finds in a file."""

    name: str
    """Its name, which no other in the file has."""
    data: Mapping[str, Any]
    """Its ``model``, settings and tables in one mapping, as ``load`` takes them."""
    best_known: float | None = None
    """The best objective that the file itself gives, in the terms of the file's own problem."""
    total_profit: float | None = None
    """Where the file's own problem maximises a profit: that profit plus the model's cost, which is the same for every
    plan. A suite turns published values into costs with it."""
    notes: tuple[str, ...] = ()
    """Sentences on how the file was understood."""
    warnings: tuple[str, ...] = ()
    """Sentences on what in the file could change the answer, and was left out."""


@dataclass(frozen=True)
class Format:
    """A file format that a plugin adds, chosen by a file's suffix or by name.

    Writers get a temporary path, which is renamed when they return.
    """

    suffix: str = ""
    """With its dot, in lower case: ``.parquet``. A format that is only chosen by name has none."""
    read: Callable[[Path], Mapping[str, Any]] | None = None
    """Returns settings and tables in one mapping, as ``load`` takes them."""
    write_problem: Callable[[Problem, Path], None] | None = None
    """Called with an instance and the path to write it to."""
    write_result: Callable[[Problem | None, Result, Path], None] | None = None
    """Called with the instance if it is known, a result, and the path to write it to."""
    name: str = ""
    """What ``--format`` calls it."""
    help: str = ""
    """What it reads, in a sentence."""
    read_instances: Callable[[Path], Iterable[FileInstance]] | None = None
    """In place of ``read`` for a format with a name: gives each instance of a file, or raises InputError."""


@_hookspec
def makebuy_models() -> Iterable[Model]:
    """Add models.

    Returns:
        The plugin's models.
    """
    return ()


@_hookspec
def makebuy_solvers() -> Iterable[type[Solver[Any]]]:
    """Add solvers.

    Returns:
        The plugin's solver classes.
    """
    return ()


@_hookspec
def makebuy_formats() -> Iterable[Format]:
    """Add file formats.

    Returns:
        The plugin's formats.
    """
    return ()


@_hookspec
def makebuy_commands() -> Iterable[click.Command]:
    """Add commands to the command line.

    Returns:
        The plugin's click commands.
    """
    return ()


@_hookspec
def makebuy_solve_started(problem: Problem, solver: Solver[Any]) -> None:
    """Observe that a solve is about to begin.

    Args:
        problem: The instance.
        solver: The solver, with its options set.
    """


@_hookspec
def makebuy_solve_improved(problem: Problem, progress: Progress) -> None:
    """Observe that the best plan or the bound has improved. This runs on the solver's thread, so return quickly.

    Args:
        problem: The instance.
        progress: The time, the best objective and the bound.
    """


@_hookspec
def makebuy_solve_finished(problem: Problem, result: Result) -> None:
    """Observe that a solve has ended with a result.

    Args:
        problem: The instance.
        result: What ``solve`` is about to return.
    """
