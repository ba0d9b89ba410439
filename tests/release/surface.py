"""The public surface as lines of text. `python -m tests.release.surface` adds new ones to surface.txt."""

import inspect
from importlib import import_module
from pathlib import Path

import click

from docs.reference import MODULES, problem_attributes
from makebuy import models
from makebuy._cli import main
from makebuy._plugins import hooks
from makebuy._plugins.catalogue import catalogue

RECORD = Path(__file__).with_name("surface.txt")
PLUGINS = ("batches", "due_dates", "hedging", "late_jobs", "network", "search", "shop", "web")


def recorded():
    """Each line of the record is a thing, a colon and its promises."""
    pairs = (line.partition(": ") for line in RECORD.read_text().splitlines())
    return {thing: promises.split() for thing, _, promises in pairs}


def current():
    """The promises about each thing. An optional argument ends in "=", and a positional one has its place."""
    surface = {}
    for name in (*MODULES, *(f"makebuy_{plugin}" for plugin in PLUGINS)):
        module = import_module(name)
        surface[name] = list(module.__all__)
        for item in module.__all__:
            surface.update(_python(f"{name}.{item}", getattr(module, item), constructor=name in MODULES))
    surface.update((f"hook {n}()", _arguments(f)) for n, f in vars(hooks).items() if n.startswith("makebuy_"))
    surface.update(_commands(main, "command makebuy"))
    built_in = {plugin.replace("_", "-") for plugin in PLUGINS}
    for model in (model for model in catalogue()["models"] if model["plugin"] in built_in):
        surface[f"model {model['name']} problem"] = sorted(problem_attributes(models()[model["name"]]))
        groups = {f"{kind} {t['name']}": t["columns"] for kind in ("tables", "plan") for t in model[kind]}
        groups |= {f"solver {s['name']}": s["options"] for s in model["solvers"] if s["plugin"] in built_in}
        for group, fields in (groups | {key: model[key] for key in ("settings", "generator")}).items():
            surface[f"model {model['name']} {group}"] = [word for field in fields for word in _field(field)]
        surface[f"model {model['name']} features"] = [feature["name"] for feature in model["features"]]
        view = import_module(f"makebuy_{model['plugin'].replace('-', '_')}.view")
        for name in view.__all__:
            surface[f"{view.__name__}.{name}"] = _fields_and_plan(getattr(view, name))
    return surface


def broken(old, new):
    """What a program written against the old surface would trip over."""
    for thing, promises in old.items():
        if thing not in new:
            yield f"{thing} is gone"
            continue
        yield from (f"{thing} has lost {word}" for word in promises if not {word, f"{word}="} & set(new[thing]))
        if thing.endswith("()") and not thing.startswith("hook"):
            yield from (f"{thing} now requires {w}" for w in new[thing] if not w.endswith("=") and w not in promises)


def _python(name, item, constructor):
    if inspect.isfunction(item):
        yield f"{name}()", _arguments(item)
    elif inspect.isclass(item) and item.__module__.startswith("makebuy"):
        ours = [base for base in item.__mro__ if base.__module__.startswith("makebuy")]
        members = {key for base in ours for key in (*vars(base), *vars(base).get("__annotations__", ()))}
        yield name, sorted(member for member in members if not member.startswith("_"))
        # These are made by the framework alone.
        made_by_users = item.__name__ not in ("Problem", "Jobs", "Context", "Check", "Suite", "Sweep")
        if constructor and made_by_users and inspect.isfunction(item.__init__):
            yield f"{name}()", _arguments(item.__init__)
        for member, method in vars(item).items():
            if not member.startswith("_") and inspect.isfunction(getattr(method, "__func__", method)):
                yield f"{name}.{member}()", _arguments(getattr(item, member))


def _fields_and_plan(cls):
    fields = [name for base in reversed(cls.__mro__) for name in inspect.get_annotations(base)]
    return [name for name in fields if not name.startswith("_")] + ["plan"] * hasattr(cls, "plan")


def _arguments(function):
    parameters = [p for p in inspect.signature(function).parameters.values() if p.name != "self"]
    return [
        f"{p.name}{f'@{at}' if p.kind < p.VAR_POSITIONAL else ''}"
        + "=" * (p.default is not p.empty or p.kind in (p.VAR_POSITIONAL, p.VAR_KEYWORD))
        for at, p in enumerate(parameters)
    ]


def _field(field):
    return [
        field["name"] + "=" * (not field["required"]),
        *(f"{field['name']}/{choice}" for choice in field["choices"]),
    ]


def _commands(group, prefix):
    context = click.Context(group)
    for name in group.list_commands(context):
        command = group.get_command(context, name)
        yield f"{prefix} {name}()", [flag + "=" * (not p.required) for p in command.params for flag in p.opts]
        if isinstance(command, click.Group):
            yield from _commands(command, f"{prefix} {name}")


if __name__ == "__main__":
    if RECORD.exists() and (breaks := list(broken(recorded(), current()))):
        raise SystemExit("\n".join(breaks))
    RECORD.write_text("".join(f"{thing}: {' '.join(promises)}\n" for thing, promises in current().items()))
