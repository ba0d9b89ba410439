"""Prints reference.md from the declarations: `make reference`."""

import inspect
from collections.abc import Iterable, Iterator, Sequence
from importlib import import_module
from typing import Any

import click

from makebuy._cli import main
from makebuy._plugins import hooks
from makebuy._plugins.catalogue import catalogue

SUBMODULES = ("bench", "charts", "mip", "numerics", "scheduling", "testing")
MODULES = ("makebuy", *(f"makebuy.{name}" for name in SUBMODULES))
ALIASES_SHOWN = 4


def page() -> str:
    found = catalogue()
    plugins = [f"makebuy_{model['plugin'].replace('-', '_')}" for model in found["models"]]
    blocks = [
        "# Reference",
        "Written by `make reference` from the declarations. `makebuy list --json` gives the same data, with all the "
        "names that a column may have.",
        " · ".join(
            f"[{name}](#{name.lower()})" for name in ["Commands", *(m["name"] for m in found["models"]), "Python"]
        ),
        "## Commands",
        *_commands(main, "makebuy", {}),
        *(block for model in found["models"] for block in _model(model)),
        "## Solvers for every model",
        *(block for solver in found["solvers"] if not solver["models"] for block in _solver(solver)),
        "## Python",
        "These names are the public API; all else may change. `help()` gives each one's arguments in full.",
        *(block for name in (*MODULES, *plugins) for block in _module(name)),
        "### Hooks",
        _table(("Hook", "Meaning"), (_entry(n, f) for n, f in vars(hooks).items() if n.startswith("makebuy_"))),
    ]
    return "\n\n".join(blocks)


def _commands(group: click.Group, prefix: str, explained: dict[str, str]) -> Iterator[str]:
    """A flag that means the same in several commands is explained under the first."""
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        if isinstance(command, click.Group):
            yield from _commands(command, f"{prefix} {name}", explained)
        elif command is not None:
            arguments = [p.make_metavar(context) for p in command.params if isinstance(p, click.Argument)]
            flags = dict(
                record for p in command.params if isinstance(p, click.Option) and (record := p.get_help_record(context))
            )
            known = [f"`{flag.split()[0].rstrip(',')}`" for flag, text in flags.items() if explained.get(flag) == text]
            fresh = [(f"`{flag}`", text) for flag, text in flags.items() if explained.get(flag) != text]
            explained.update(flags)
            yield f"### `{' '.join([prefix, name, *arguments])}`"
            yield _first_paragraph(command.help) + (f" As above: {', '.join(known)}." if known else "")
            if fresh:
                yield _table(("Flag", "Meaning"), fresh)


def _model(model: dict[str, Any]) -> Iterator[str]:
    yield f"## {model['name']}"
    yield f"{model['title']}. [Its page](models/{model['name']}.md) has the definitions."
    for kind, tables in (("Table", model["tables"]), ("Plan table", model["plan"])):
        for table in tables:
            yield f"**{kind} `{table['name']}`**{' (optional)' * table['optional']}. {table['help']}"
            yield _fields("Column", table["columns"], aliases=kind == "Table")
    for heading, fields in (("Setting", model["settings"]), ("Generator setting", model["generator"])):
        if fields:
            yield _fields(heading, fields)
    for solver in model["solvers"]:
        if solver["models"]:
            yield from _solver(solver, default=solver["name"] == model["default_solver"])


def _solver(solver: dict[str, Any], *, default: bool = False) -> Iterator[str]:
    yield f"**Solver `{solver['name']}`**{' (default)' * default}. {solver['description']}"
    if solver["options"]:
        yield _fields("Option", solver["options"])


def _fields(heading: str, fields: Sequence[dict[str, Any]], *, aliases: bool = False) -> str:
    def others(names: Sequence[str]) -> list[str]:
        return [", ".join(names[:ALIASES_SHOWN]) + ", …" * (len(names) > ALIASES_SHOWN)] * aliases

    rows = ([f"`{f['name']}`", f["kind"], f["meaning"], *others(f["aliases"])] for f in fields)
    return _table([heading, "Kind", "Meaning", *["Also read as"] * aliases], rows)


def _module(name: str) -> Iterator[str]:
    module = import_module(name)
    items = {item: getattr(module, item) for item in module.__all__}
    described = {
        n: item
        for n, item in items.items()
        if inspect.isfunction(item) or (type(item) is not type(list[int]) and inspect.isclass(item))
    }
    yield f"### `{name}`"
    yield _table(("Name", "Meaning"), (_entry(n, item) for n, item in described.items()))
    if rest := [f"`{item}`" for item in items if item not in described]:
        yield f"Constants and types: {', '.join(rest)}."


def _entry(name: str, item: Any) -> tuple[str, str]:
    if inspect.isclass(item):
        return f"`{name}`", _first_paragraph(item.__doc__)
    parameters = inspect.signature(item).parameters.values()
    required = [parameter.name for parameter in parameters if parameter.default is parameter.empty]
    return f"`{name}({', '.join(required + ['…'] * (len(required) < len(parameters)))})`", _first_paragraph(
        item.__doc__
    )


def _first_paragraph(text: str | None) -> str:
    return " ".join(inspect.cleandoc(text or "").split("\n\n")[0].replace("``", "`").rstrip(":").split())


def _table(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


if __name__ == "__main__":
    print(page())
