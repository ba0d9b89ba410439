"""`makebuy list`."""

import json
from collections.abc import Iterable, Mapping
from textwrap import fill
from typing import Any

import click

from makebuy._output.cells import printable
from makebuy._plugins.catalogue import catalogue
from makebuy._plugins.registry import registry

Entry = Mapping[str, Any]


@click.command("list")
@click.argument("model", required=False)
@click.option("--json", "as_json", is_flag=True, help="Print everything as one JSON document.")
def list_command(model: str | None, as_json: bool) -> None:
    """Show the models, their solvers and options, and the plugin each came from.

    With MODEL, also show its tables, settings and generator, and what each option means.
    """
    found = catalogue(None if model is None else registry().model(model))
    if as_json:
        click.echo(json.dumps(found, indent=2))
        return
    for entry in found["models"]:
        click.echo(f"{click.style(entry['name'], bold=True)}: {entry['title']}  [plugin {entry['plugin']}]")
        if model is not None:
            _declarations(entry)
        for solver in entry["solvers"]:
            if model is not None or solver["models"]:
                _solver(solver, solver["name"] == entry["default_solver"], entry["plugin"], detailed=model is not None)
        click.echo()
    if model is None:
        general = [solver for solver in found["solvers"] if not solver["models"]]
        if general:
            click.secho("For every model with an encoding", bold=True)
        for solver in general:
            _solver(solver, False, "", detailed=False)
        click.echo(
            f"\nPlugins: {', '.join(plugin['name'] for plugin in found['plugins'] if plugin['loaded']) or 'none'}"
        )
        for plugin in found["plugins"]:
            for problem in plugin["problems"]:
                click.echo(printable(f"  {plugin['name']} ({plugin['package']}): {problem}"))
        click.echo("`makebuy list MODEL` shows a model's tables, settings and options.")


def _declarations(model: Entry) -> None:
    groups = {f"Table {t['name']}{' (optional)' * t['optional']}: {t['help']}": t["columns"] for t in model["tables"]}
    groups |= {"Settings (--set)": model["settings"], "Generator settings (generate --set)": model["generator"]}
    for heading, fields in groups.items():
        if fields:
            click.secho(f"\n{heading}", bold=True)
            _fields(fields, "  ")
    click.secho("\nSolvers (--solver) and their options (--option)", bold=True)


def _solver(solver: Entry, default: bool, home: str, *, detailed: bool) -> None:
    origin = f"  [plugin {solver['plugin']}]" if solver["plugin"] != home else ""
    _row(f"  {solver['name']}{' (default)' * default}", solver["description"] + origin)
    if detailed:
        _fields(solver["options"], "    ")
    elif solver["options"]:
        _row("", "Options: " + ", ".join(option["name"] for option in solver["options"]))


def _fields(fields: Iterable[Entry], indent: str) -> None:
    for field in fields:
        _row(indent + field["name"], field["meaning"])


def _row(name: str, text: str) -> None:
    click.echo(
        fill(text or "-", 118, initial_indent=f"{name:<30} ", subsequent_indent=" " * 31, break_on_hyphens=False)
    )
