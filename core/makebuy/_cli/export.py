"""`makebuy export`."""

from collections.abc import Sequence
from pathlib import Path

import click

from makebuy._cli.messages import tell
from makebuy._cli.options import PATH, reads_instance
from makebuy._interfaces.problem import Problem
from makebuy._output import export as _export


@click.command()
@reads_instance
@click.option("--formulation", metavar="NAME", help="See `makebuy list MODEL`.  [default: the model's first]")
@click.option(
    "-o",
    "--output",
    "paths",
    type=PATH,
    metavar="FILE",
    multiple=True,
    required=True,
    help="An .mps or .lp file. Repeatable.",
)
def export(problem: Problem, formulation: str | None, paths: Sequence[Path]) -> None:
    """Write the instance as a mixed-integer program, for any outside solver.

    The program's optimal objective is the instance's own, and its variables and rows have readable names.
    """
    for path in paths:
        _export.export(problem, path, formulation=formulation)
        tell(f"Wrote {path}")
