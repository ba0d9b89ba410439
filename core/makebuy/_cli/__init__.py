"""The command line.

Exit status: 0 a valid plan, 1 none, 2 bad input, usage or output, 130 interrupted, 141 a pipe whose reader has gone.
"""

from __future__ import annotations

import atexit
import gc
import traceback
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from typing import Any

import click

from makebuy._cli.messages import TRACEBACK, tell
from makebuy._cli.streams import guarded_streams
from makebuy._plugins.registry import BUILT_IN_COMMANDS, registry
from makebuy._schema.errors import InputError, PluginWarning, SolverError
from makebuy._version import __version__


class Commands(click.Group):
    """A built-in command has a module of its name, imported only when it runs, which keeps a small solve quick."""

    def list_commands(self, ctx: click.Context) -> list[str]:
        """Name the built-in commands, then the plugins'."""
        return [*BUILT_IN_COMMANDS, *registry().commands]

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        """Find a command, importing it if it is built in."""
        if cmd_name not in BUILT_IN_COMMANDS:
            return registry().commands.get(cmd_name)
        module = import_module(f"{__name__}.{cmd_name.replace('-', '_')}")
        commands = (item for item in vars(module).values() if isinstance(item, click.Command))
        return next(command for command in commands if command.name == cmd_name)

    def main(self, *args: Any, **kwargs: Any) -> Any:
        """Run with guarded streams, and with each warning as one line."""
        # Python's last garbage collections walk every imported module, which takes a sixth of a small solve's time.
        atexit.register(gc.freeze)
        with guarded_streams(), warnings.catch_warnings(), _rare_collections():
            warnings.showwarning = lambda message, *_, **__: tell(f"Warning: {message}")
            warnings.simplefilter("once", PluginWarning)
            return super().main(*args, **kwargs)

    def invoke(self, ctx: click.Context) -> Any:
        """Run the command, and turn each error that a user can meet into a message and an exit status."""
        try:
            return super().invoke(ctx)
        except InputError as error:
            tell(f"Error: {error}")
            ctx.exit(2)
        except SolverError as error:
            _tell_solver_error(error, ctx)
            ctx.exit(1)
        except MemoryError:
            tell("Error: there is not enough memory for this instance")
            ctx.exit(1)
        except KeyboardInterrupt:
            tell("Interrupted.")
            ctx.exit(130)


@contextmanager
def _rare_collections() -> Iterator[None]:
    """Collect garbage less often. Imports and tables make many objects and no cycles, so it is a tenth of a solve."""
    thresholds = gc.get_threshold()
    gc.set_threshold(100_000)
    try:
        yield
    finally:
        gc.set_threshold(*thresholds)


def _tell_solver_error(error: SolverError, ctx: click.Context) -> None:
    wanted = ctx.meta.get(TRACEBACK)
    if wanted:
        tell("".join(traceback.format_exception(error.__cause__ or error)).rstrip())
    tell(f"Error: {error}")
    if wanted is False:
        tell("--traceback shows where it happened.")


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
