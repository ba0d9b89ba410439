"""The command line. Exit status: 0 a valid plan, 1 none, 2 bad input or usage, 130 interrupted."""

from __future__ import annotations

import io
import sys
import warnings
from importlib import import_module
from typing import Any

import click

from makebuy._cli.messages import tell
from makebuy._plugins.registry import BUILT_IN_COMMANDS, registry
from makebuy._schema.errors import InputError, PluginWarning, SolverError
from makebuy._version import __version__


class Commands(click.Group):
    """A built-in command has a module of its name, imported only when it runs, which keeps a small solve quick."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        return [*BUILT_IN_COMMANDS, *registry().commands]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name not in BUILT_IN_COMMANDS:
            return registry().commands.get(cmd_name)
        module = import_module(f"{__name__}.{cmd_name.replace('-', '_')}")
        return next(v for v in vars(module).values() if isinstance(v, click.Command) and v.name == cmd_name)

    def main(self, *args: Any, **kwargs: Any) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):
            sys.stdout.reconfigure(errors="replace")
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: tell(f"Warning: {message}")
            warnings.simplefilter("once", PluginWarning)
            return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except (InputError, SolverError) as error:
            tell(f"Error: {error}")
            ctx.exit(2 if isinstance(error, InputError) else 1)
        except MemoryError:
            tell("Error: there is not enough memory for this instance")
            ctx.exit(1)
        except KeyboardInterrupt:
            tell("Interrupted.")
            ctx.exit(130)


@click.group(
    "makebuy", cls=Commands, context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110}
)
@click.version_option(__version__, prog_name="makebuy")
def main() -> None:
    """What do we make ourselves, and what do we buy? Checked plans with proven gaps.

    \b
    To begin:
        makebuy list
        makebuy example MODEL mine.xlsx
        makebuy solve mine.xlsx -o plan.html
    """
