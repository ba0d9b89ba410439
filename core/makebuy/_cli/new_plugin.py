"""`makebuy new-plugin`."""

import shlex
from pathlib import Path

import click

from makebuy._scaffold import write_plugin


@click.command("new-plugin")
@click.argument("package", type=click.Path(path_type=Path))
@click.option("--solver", metavar="NAME", help="Write a solver that works on every model.")
@click.option("--model", metavar="NAME", help="Write a small make-or-buy model.")
def new_plugin(package: Path, solver: str | None, model: str | None) -> None:
    """Write the folder PACKAGE: a working plugin with tests, to install and then edit.

    \b
    For example:
        makebuy new-plugin makebuy-climb --solver climb
    """
    if solver is None and model is None:
        raise click.UsageError("give --solver NAME, --model NAME or both")
    for path in write_plugin(package, solver, model):
        click.echo(path)
    folder = shlex.quote(str(package if package.is_absolute() else f"./{package}"))
    click.echo(f"Install it and run its tests with:\n  pip install -e {folder} pytest\n  pytest {folder}", err=True)
