"""`makebuy generate`."""

from collections.abc import Mapping
from pathlib import Path

import click

from makebuy import _input
from makebuy._cli.answers import write_instance
from makebuy._cli.options import PATH, pair_option, seed_option
from makebuy._interfaces.problem import Problem
from makebuy._output.saving import format_of


@click.command()
@click.argument("model")
@pair_option("--set", "settings", "KEY=VALUE", "Change a setting of the generator or the model.")
@seed_option
@click.option(
    "-o",
    "--output",
    "path",
    type=PATH,
    metavar="FILE",
    help="In any format of `example`, but it replaces a file that is there.  [default: print JSON]",
)
def generate(model: str, settings: Mapping[str, str], seed: int, path: Path | None) -> None:
    """Write a random instance like those in the model's paper. `makebuy list MODEL` shows the settings."""
    if path is not None:
        format_of(path, Problem)
    write_instance(_input.generate(model, settings, seed=seed), path)
