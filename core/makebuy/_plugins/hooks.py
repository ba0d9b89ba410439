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
_hookspec = pluggy.HookspecMarker("makebuy")


@dataclass(frozen=True)
class Format:
    """A file format that a plugin adds. Writers get a temporary path, which is renamed when they return."""

    suffix: str
    """With its dot, in lower case: ``.parquet``."""
    read: Callable[[Path], Mapping[str, Any]] | None = None
    """Returns settings and tables in one mapping, as ``load`` takes them."""
    write_problem: Callable[[Problem, Path], None] | None = None
    write_result: Callable[[Problem | None, Result, Path], None] | None = None


@_hookspec
def makebuy_models() -> Iterable[Model]:
    """The models that the plugin adds."""
    return ()


@_hookspec
def makebuy_solvers() -> Iterable[type[Solver[Any]]]:
    """The solver classes that the plugin adds."""
    return ()


@_hookspec
def makebuy_formats() -> Iterable[Format]:
    """The file formats that the plugin adds."""
    return ()


@_hookspec
def makebuy_commands() -> Iterable[click.Command]:
    """The commands that the plugin adds to the command line."""
    return ()


@_hookspec
def makebuy_solve_started(problem: Problem, solver: Solver[Any]) -> None:
    """A solve is about to begin."""


@_hookspec
def makebuy_solve_improved(problem: Problem, progress: Progress) -> None:
    """The best plan or the bound has improved. Called on the solver's thread, so return quickly."""


@_hookspec
def makebuy_solve_finished(problem: Problem, result: Result) -> None:
    """A solve has ended with a result."""
