"""`makebuy list`."""

import json
from collections.abc import Iterable, Mapping, Sequence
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
        _model(entry, detailed=model is not None)
    if model is None:
        _general_solvers(found["solvers"])
        _formats(found["named_formats"])
        _plugins(found["plugins"])
        click.echo("`makebuy list MODEL` shows a model's tables, settings and options.")


def _model(model: Entry, *, detailed: bool) -> None:
    click.echo(f"{click.style(model['name'], bold=True)}: {model['title']}  [plugin {model['plugin']}]")
    if detailed:
        _declarations(model)
    for solver in model["solvers"]:
        if detailed or solver["models"]:
            _solver(solver, model["plugin"], default=solver["name"] == model["default_solver"], detailed=detailed)
    click.echo()


def _general_solvers(solvers: Iterable[Entry]) -> None:
    general = [solver for solver in solvers if not solver["models"]]
    if general:
        click.secho("For every model with an encoding", bold=True)
    for solver in general:
        _solver(solver, "", default=False, detailed=False)


def _formats(formats: Sequence[Entry]) -> None:
    if formats:
        click.secho("\nFile formats (--format)", bold=True)
    for form in formats:
        _row(f"  {form['name']}", form["help"])


def _plugins(plugins: Sequence[Entry]) -> None:
    loaded = [plugin["name"] for plugin in plugins if plugin["loaded"]]
    click.echo(f"\nPlugins: {', '.join(loaded) or 'none'}")
    for plugin in plugins:
        for problem in plugin["problems"]:
            click.echo(printable(f"  {plugin['name']} ({plugin['package']}): {problem}"))


def _declarations(model: Entry) -> None:
    groups = {}
    for table in model["tables"]:
        optional = " (optional)" if table["optional"] else ""
        groups[f"Table {table['name']}{optional}: {table['help']}"] = table["columns"]
    groups["Settings (--set)"] = model["settings"]
    groups["Generator settings (generate --set)"] = model["generator"]
    for heading, fields in groups.items():
        if fields:
            click.secho(f"\n{heading}", bold=True)
            _fields(fields, "  ")
    optional_features = [feature for feature in model["features"] if feature["optional"]]
    if optional_features:
        click.secho("\nFeatures that a solver may lack", bold=True)
    for feature in optional_features:
        _row(f"  {feature['name']}", feature["help"])
    if model["formulations"]:
        click.secho("\nFormulations (export --formulation)", bold=True)
        click.echo(f"  {', '.join(model['formulations'])}")
    click.secho("\nSolvers (--solver) and their options (--option)", bold=True)


def _solver(solver: Entry, home: str, *, default: bool, detailed: bool) -> None:
    origin = f"  [plugin {solver['plugin']}]" if solver["plugin"] != home else ""
    _row(f"  {solver['name']}{' (default)' if default else ''}", solver["description"] + origin)
    if isinstance(solver["supported_features"], list):
        _row("", "Supports only: " + (", ".join(solver["supported_features"]) or "the basic model"))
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
