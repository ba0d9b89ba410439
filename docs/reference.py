"""Prints reference.md from the declarations: `make reference`."""

import inspect
import sys
import textwrap
from collections.abc import Callable, Iterator, Mapping, Sequence
from importlib import import_module
from itertools import groupby
from types import GenericAlias, ModuleType
from typing import Any

import click

import makebuy
from docs import docstrings
from makebuy._cli import main
from makebuy._plugins import hooks
from makebuy._plugins.catalogue import catalogue

SUBMODULES = ("bench", "charts", "kernels", "mip", "numerics", "scheduling", "testing")
MODULES = ("makebuy", *(f"makebuy.{name}" for name in SUBMODULES))
BESIDE_THE_VIEW = {"due-dates": ("prices",)}
"""The public attributes of a plugin's Problem class besides ``view``. Once released, they can never go."""
ALIASES_SHOWN = 4


def page() -> str:
    """Write the whole page."""
    found = catalogue()
    names = [model["name"] for model in found["models"]]
    plugins = [f"makebuy_{model['plugin'].replace('-', '_')}" for model in found["models"]]
    blocks = [
        "# Reference",
        "Written by `make reference` from the declarations. `makebuy list --json` gives the same data, with all the "
        "names that a column may have.",
        " · ".join(f"[{name}](#{name.lower()})" for name in ["Commands", *names, "Python"]),
        "## Commands",
        *_commands(main, "makebuy", {}),
    ]
    for model in found["models"]:
        blocks += _model(model)
    blocks.append("## Solvers for every model")
    for solver in found["solvers"]:
        if not solver["models"]:
            blocks += _solver(solver)
    blocks += ["## Python", "These names, and each model's attributes and features above, are the public API."]
    for name in (*MODULES, *plugins):
        blocks += _module(name)
    blocks.append("### Hooks")
    for name, hook in vars(hooks).items():
        if name.startswith("makebuy_"):
            blocks += _function(name, hook)
    return "\n\n".join(block for block in blocks if block)


def problem_attributes(model: makebuy.Model) -> dict[str, str]:
    """Describe the public attributes that a model's Problem class adds to the plain one."""
    described: dict[str, str] = {}
    # A base class in core is exported whole. Of the plugin's own attributes, a docstring alone makes none public.
    public = {"view", *BESIDE_THE_VIEW.get(model.name, ())}
    for cls in reversed(model.problem.__mro__):
        if issubclass(cls, makebuy.Problem) and cls is not makebuy.Problem:
            attributes = docstrings.attributes(cls)
            described |= attributes
            if cls.__module__.startswith("makebuy."):
                public.update(attributes)
    return {name: text for name, text in described.items() if name in public and not hasattr(makebuy.Problem, name)}


def is_class(item: object) -> bool:
    """Tell a class of ours from a type alias."""
    return type(item) is not GenericAlias and inspect.isclass(item) and item.__module__.startswith("makebuy")


def _commands(group: click.Group, prefix: str, explained: dict[str, str]) -> Iterator[str]:
    """Describe each command. A flag that means the same in several is explained under the first."""
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        if isinstance(command, click.Group):
            yield from _commands(command, f"{prefix} {name}", explained)
        elif command is not None:
            arguments = [one.make_metavar(context) for one in command.params if isinstance(one, click.Argument)]
            records = [one.get_help_record(context) for one in command.params if isinstance(one, click.Option)]
            flags = dict(filter(None, records))
            known = [f"`{flag.split()[0].rstrip(',')}`" for flag, text in flags.items() if explained.get(flag) == text]
            fresh = [(f"`{flag}`", text) for flag, text in flags.items() if explained.get(flag) != text]
            explained.update(flags)
            summary, _, _ = inspect.cleandoc(command.help or "").partition("\n\n")
            yield f"### `{' '.join([prefix, name, *arguments])}`"
            yield docstrings.one_line(summary) + (f" As above: {', '.join(known)}." if known else "")
            yield _table(("Flag", "Meaning"), fresh)


def _model(model: dict[str, Any]) -> Iterator[str]:
    name = model["name"]
    yield f"## {name}"
    yield f"{model['title']}. [Its page](models/{name}.md) has the definitions."
    for kind, tables in (("Table", model["tables"]), ("Plan table", model["plan"])):
        for table in tables:
            optional = " (optional)" if table["optional"] else ""
            yield f"**{kind} `{table['name']}`**{optional}. {table['help']}"
            yield _fields("Column", table["columns"], aliases=kind == "Table")
    yield _fields("Setting", model["settings"])
    yield _fields("Generator setting", model["generator"] or ())
    yield from _problem(makebuy.example(name))
    yield from _view(model["plugin"])
    yield _table(
        ("Feature", "Kind", "Meaning"),
        [(f"`{one['name']}`", _feature_kind(one), one["help"]) for one in model["features"]],
    )
    for solver in model["solvers"]:
        if solver["models"]:
            yield from _solver(solver, default=solver["name"] == model["default_solver"])


def _problem(example: makebuy.Problem) -> Iterator[str]:
    """List a problem's public attributes."""
    rows = {f"problem.{name}": text for name, text in problem_attributes(example.model).items()}
    yield "**For solvers.** Besides `settings` and `tables`, its problem has these. Arrays are read-only."
    yield _attributes(rows)


def _feature_kind(feature: dict[str, Any]) -> str:
    if not feature["optional"]:
        return "basic"
    return "optional" if feature["assumed"] else "optional, not assumed"


def _view(plugin: str) -> Iterator[str]:
    """Describe the class of ``problem.view``, which has the method ``plan``, and then the classes of its parts."""
    module = import_module(f"makebuy_{plugin.replace('-', '_')}.view")
    classes = [getattr(module, name) for name in module.__all__]
    for cls in sorted(classes, key=lambda cls: not hasattr(cls, "plan")):
        is_view = hasattr(cls, "plan")
        first, *others = _paragraphs(docstrings.parse(cls).text)
        yield f"**`{'problem.view' if is_view else cls.__name__}`**. {first}"
        yield from others
        attributes: dict[str, str] = {}
        for base in filter(is_class, reversed(cls.__mro__)):
            attributes |= docstrings.attributes(base)
        yield _attributes(attributes)
        if is_view:
            yield from _function("view.plan", cls.plan)


def _solver(solver: dict[str, Any], *, default: bool = False) -> Iterator[str]:
    yield f"**Solver `{solver['name']}`**{' (default)' if default else ''}. {solver['description']}"
    yield _fields("Option", solver["options"])


def _fields(heading: str, fields: Sequence[dict[str, Any]], *, aliases: bool = False) -> str:
    header = [heading, "Kind", "Meaning"]
    rows = [[f"`{field['name']}`", field["kind"], field["meaning"]] for field in fields]
    if aliases:
        header.append("Also read as")
        for row, field in zip(rows, fields, strict=True):
            more = ", …" if len(field["aliases"]) > ALIASES_SHOWN else ""
            row.append(", ".join(field["aliases"][:ALIASES_SHOWN]) + more)
    return _table(header, rows)


def _module(name: str) -> Iterator[str]:
    module = import_module(name)
    items = {item: getattr(module, item) for item in module.__all__}
    functions = {name: item for name, item in items.items() if inspect.isfunction(item)}
    classes = {name: item for name, item in items.items() if is_class(item)}
    yield f"### `{name}`"
    for item, function in functions.items():
        yield f"#### `{item}`"
        yield from _function(item, function)
    for item, cls in classes.items():
        yield f"#### `{item}`"
        yield from _class(item, cls)
    if constants := [item for item in items if item not in functions | classes]:
        yield "#### Constants and types"
        yield _table(("Name", "Meaning"), [(f"`{item}`", _constant(module, item)) for item in constants])


def _class(name: str, cls: type) -> Iterator[str]:
    docstring = docstrings.parse(cls)
    if docstring.arguments:
        yield from _function(name, cls)
    else:
        yield from _paragraphs(docstring.text)
    yield _attributes(docstrings.attributes(cls))
    for method, function in docstrings.methods(cls):
        yield from _function(f"{name}.{method}", function)


def _function(name: str, function: Callable[..., Any]) -> Iterator[str]:
    docstring = docstrings.parse(function)
    yield f"**`{docstrings.signature(name, function)}`**"
    yield from _paragraphs(docstring.text)
    lines = [f"- `{argument}`: {text}" for argument, text in docstring.arguments.items()]
    if docstring.returns:
        lines.append(f"- *Returns:* {docstring.returns}")
    lines += [f"- *Raises* `{error}`: {text}" for error, text in docstring.raises.items()]
    yield _markdown("\n".join(lines))


def _attributes(attributes: Mapping[str, str]) -> str:
    return _table(("Attribute", "Meaning"), [(f"`{name}`", _markdown(text)) for name, text in attributes.items()])


def _constant(module: ModuleType, name: str) -> str:
    """Describe a constant by its help if it is a Field, or else by the string below it where it is assigned."""
    value = getattr(module, name)
    if isinstance(value, makebuy.Field):
        return f"The column `{value.name}`. {value.help}"
    for home in sorted(home for home in sys.modules if home.partition(".")[0].startswith("makebuy")):
        if getattr(sys.modules[home], name, None) is value and (
            text := docstrings.constants(sys.modules[home]).get(name)
        ):
            return _markdown(text)
    return ""


def _paragraphs(text: str) -> Iterator[str]:
    """Reflow prose, and keep the layout of examples and tables."""
    for is_laid_out, paragraphs in groupby(text.split("\n\n"), lambda one: one.startswith((" ", "==", ">>>"))):
        if is_laid_out:
            yield "```text\n" + textwrap.dedent("\n\n".join(paragraphs)) + "\n```"
        else:
            yield from (_markdown(docstrings.one_line(paragraph)).replace("::", ":") for paragraph in paragraphs)


def _markdown(text: str) -> str:
    return text.replace("``", "`")


def _table(header: Sequence[str], rows: Sequence[Sequence[str]]) -> str:
    """Write a Markdown table, or nothing if it has no rows."""
    if not rows:
        return ""
    lines = [header, ["---"] * len(header), *rows]
    return "\n".join("| " + " | ".join(cell.replace("|", "\\|") for cell in line) + " |" for line in lines)


if __name__ == "__main__":
    print(page())
