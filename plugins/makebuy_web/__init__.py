"""The command ``makebuy web``: a local page on which a planner reads a file, solves it and compares scenarios."""

import click

from makebuy import hookimpl
from makebuy_web.command import web

__all__: list[str] = []


@hookimpl
def makebuy_commands() -> list[click.Command]:
    """Add the command ``web``."""
    return [web]
