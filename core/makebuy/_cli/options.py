"""The flags that several commands share."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import wraps
from pathlib import Path
from typing import Any

import click

from makebuy._cli.messages import TRACEBACK, tell
from makebuy._input import load, load_plan
from makebuy._interfaces.problem import Problem
from makebuy._schema.hints import Hints
from makebuy._schema.table import Plan

Command = Callable[..., None]
PATH = click.Path(path_type=Path, readable=False)


def pairs(_: click.Context, flag: click.Parameter, texts: Sequence[str]) -> dict[str, str]:
    """Read KEY=VALUE flags as a mapping. Where the key is optional and left out, it is the empty text."""
    key_is_optional = (flag.metavar or "").startswith("[")
    found: dict[str, str] = {}
    for text in texts:
        key, equals, value = text.partition("=")
        if not equals:
            key, value = "", text
        key = key.strip()
        if not key and not key_is_optional:
            raise click.BadParameter(f"expected {flag.metavar}, found {text!r}")
        # A later --set overrides an earlier one, but a later --vary could only be meant to add values.
        if key in found and flag.name == "vary":
            raise click.BadParameter(f"{key} is given twice; list all its values in one flag")
        if found.get(key, value) != value:
            tell(f"Warning: {flag.opts[0]} {text} replaces the earlier {found[key]!r}; it does not add to it")
        found[key] = value
    return found


def pair_option(flag: str, name: str, metavar: str, help: str) -> Callable[[Command], Command]:
    """Declare a repeatable KEY=VALUE flag."""
    return click.option(flag, name, metavar=metavar, multiple=True, callback=pairs, help=f"{help} Repeatable.")


seed_option = click.option("--seed", type=int, default=0, metavar="N", help="Seed of all randomness.  [default: 0]")
threads_option = click.option("--threads", type=int, metavar="N", help="Threads.  [default: every core]")
json_option = click.option("--json", "as_json", is_flag=True, help="Print one JSON document and nothing else.")
output_option = click.option(
    "-o",
    "--output",
    "outputs",
    type=PATH,
    metavar="FILE",
    multiple=True,
    help="Also write an .html, .xlsx, .csv, .tsv, .parquet, .json or .toml file, or a folder. Repeatable.",
)

_READING = (
    click.argument("instance", type=PATH),
    click.option("--model", metavar="MODEL", help="Needed only if the columns fit more than one."),
    pair_option("--set", "settings", "KEY=VALUE", "Change a setting of the instance."),
    pair_option("--column", "columns", "NAME=HEADER", "Which header holds a column."),
    pair_option("--sheet", "sheet", "[TABLE=]NAME", "Which sheet holds a table."),
    click.option("--decimal", type=click.Choice(["point", "comma"]), help="The decimal mark, for numbers like 1,234."),
    click.option("--date-order", type=click.Choice(["dmy", "mdy"]), help="For dates like 03/04/2026."),
    click.option("--encoding", metavar="NAME", help="For text that is neither UTF-8 nor UTF-16."),
    click.option("--delimiter", metavar="CHARACTER", help="What parts the cells of a text file, if it is not found."),
    click.option("--format", metavar="NAME", help="For a standard benchmark file. See `makebuy list`."),
    click.option("--instance", "member", metavar="NAME", help="Which of such a file's many instances, or its number."),
)


def reads_instance(command: Command) -> Command:
    """Adds INSTANCE and the flags for reading it. The command gets the ``problem``."""

    @wraps(command)
    def reading(instance: Path, member: str | None, **given: Any) -> None:
        names = ("model", "settings", "columns", "sheet", "decimal", "date_order", "encoding", "delimiter", "format")
        problem = load(instance, instance=member, **{name: given.pop(name) for name in names})
        for note in problem.reading:
            tell(note)
        if given.get("as_json", True):  # Otherwise the report has them.
            for warning in problem.warnings:
                tell(f"Warning: {warning}")
        command(problem=problem, **given)

    return _decorated(reading, _READING)


def read_plan(problem: Problem, path: Path) -> Plan:
    """A plan, taken to be saved as the instance was."""
    flags = click.get_current_context().params
    return load_plan(problem, path, Hints(**{name: flags[name] for name in ("decimal", "date_order", "encoding")}))


def solves(time_limit_help: str) -> Callable[[Command], Command]:
    """Add the flags that are arguments of ``solve``, under the same names, and --traceback."""
    limit_help = f"{time_limit_help}; inf for none.  [default: 10]"
    flags = (
        click.option("--solver", metavar="NAME", help="See `makebuy list`.  [default: the model's best]"),
        pair_option("--option", "options", "KEY=VALUE", "Change an option of the solver."),
        click.option("--time-limit", type=float, default=10, metavar="SECONDS", help=limit_help),
        click.option("--gap", default="0", metavar="FRACTION", help="Stop once proven this close, such as 0.01 or 1%."),
        seed_option,
        threads_option,
        click.option(
            "--traceback",
            is_flag=True,
            expose_value=False,
            callback=_remember_traceback,
            help="If the solver fails, show where.",
        ),
    )
    return lambda command: _decorated(command, flags)


def _remember_traceback(context: click.Context, _: click.Parameter, wanted: bool) -> None:
    context.meta[TRACEBACK] = wanted


def _decorated(command: Command, flags: Sequence[Callable[[Command], Command]]) -> Command:
    for flag in reversed(flags):
        command = flag(command)
    return command
