"""`makebuy example`."""

from contextlib import suppress
from pathlib import Path

import click

from makebuy import _input
from makebuy._cli.answers import write_instance
from makebuy._cli.options import PATH
from makebuy._schema.errors import Fault, InputError


@click.command()
@click.argument("model")
@click.argument("path", type=PATH, required=False)
@click.option("--force", is_flag=True, help="Overwrite what is there.")
def example(model: str, path: Path | None, force: bool) -> None:
    """Write a realistic instance to edit.

    The end of PATH picks the format: .xlsx (a template whose headers explain themselves), .csv, .tsv, .json, .toml, or
    nothing for a folder. Without PATH, JSON is printed.
    """
    problem = _input.example(model)
    if path is not None and not force and _holds_work(path):
        raise InputError(Fault("it is already there, and is no untouched example; --force overwrites it", str(path)))
    write_instance(problem, path)


def _holds_work(path: Path) -> bool:
    """Tell whether the path holds anything but an untouched example."""
    has_content = any(path.glob("*.csv")) if path.is_dir() else path.is_file() and path.stat().st_size > 0
    if not has_content:
        return False
    with suppress(InputError):
        there = _input.load(path)
        fresh = _input.example(there.model)
        # What the reader skipped, such as a sheet of notes, is work too.
        skipped = bool(there.warnings) or any("carried along" not in note for note in there.reading)
        return skipped or (there.settings, there.tables) != (fresh.settings, fresh.tables)
    return True
