"""`makebuy new-plugin`."""

import shlex
from pathlib import Path

import click

from makebuy._scaffold import write_plugin


@click.command("new-plugin")
@click.argument("package", type=click.Path(path_type=Path))
@click.option("--solver", metavar="NAME", help="Write a solver; without --for, it works on every model.")
@click.option("--for", "for_model", metavar="MODEL", help="The one model that the solver is for.")
@click.option("--cython", is_flag=True, help="Give the solver a compiled kernel, its plain twin and a test of both.")
@click.option("--model", metavar="NAME", help="Write a small make-or-buy model.")
def new_plugin(package: Path, solver: str | None, model: str | None, for_model: str | None, cython: bool) -> None:
    """Write the folder PACKAGE: a working plugin with tests, to install and then edit.

    \b
    For example:
        makebuy new-plugin makebuy-climb --solver climb
        makebuy new-plugin makebuy-swap --solver swap --for due-dates --cython
    """
    if solver is None and model is None:
        raise click.UsageError("give --solver NAME, --model NAME or both")
    if solver is None and (for_model is not None or cython):
        raise click.UsageError("--for and --cython describe a solver, so give --solver NAME too")
    for path in write_plugin(package, solver, model, for_model=for_model, cython=cython):
        click.echo(path)
    folder = shlex.quote(str(package if package.is_absolute() else f"./{package}"))
    click.echo(f"Install it and run its tests with:\n  pip install -e {folder} pytest\n  pytest {folder}", err=True)
