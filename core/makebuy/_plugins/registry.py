"""Finds the plugins and what they offer. A faulty one costs one warning, and the rest carry on."""

from __future__ import annotations

import os
import warnings
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import cache
from importlib.metadata import entry_points
from typing import TYPE_CHECKING, Any

import pluggy

from makebuy._interfaces.model import Model
from makebuy._interfaces.solver import Solver, option_fields
from makebuy._plugins import hooks
from makebuy._plugins.hooks import Format
from makebuy._schema.errors import InputError, PluginWarning, unknown_name

if TYPE_CHECKING:
    import click

RESTRICTION = "MAKEBUY_PLUGINS"
BUILT_IN_SUFFIXES = (".csv", ".tsv", ".txt", ".json", ".toml", ".xlsx", ".xlsm", ".xls", ".ods", ".html")
BUILT_IN_COMMANDS = (
    "solve",
    "check",
    "explain",
    "sweep",
    "export",
    "example",
    "generate",
    "list",
    "bench",
    "new-plugin",
)


@dataclass
class Plugin:
    """An entry point or a registered module, with whatever went wrong in loading it."""

    name: str
    package: str = ""
    problems: list[str] = field(default_factory=list)
    loaded: bool = False


class Registry:
    """Every plugin of this process, and what each offers."""

    def __init__(self) -> None:
        self.manager = pluggy.PluginManager("makebuy")
        self.manager.add_hookspecs(hooks)
        self.plugins: list[Plugin] = []
        self.models: dict[str, Model] = {}
        self.solvers: list[type[Solver[Any]]] = []
        self.formats: dict[str, Format] = {}
        """The formats that a suffix chooses, by that suffix."""
        self.named_formats: dict[str, Format] = {}
        self.commands: dict[str, click.Command] = {}
        self.owners: dict[object, Plugin] = {}
        """The plugin that each model, solver, format and command came from."""

    def discover(self) -> None:
        """Load the installed plugins, or those that MAKEBUY_PLUGINS names. Ours go first, and so keep their names."""
        allowed = os.environ.get(RESTRICTION)
        wanted = None if allowed is None else set(allowed.replace(",", " ").split())
        entries = entry_points(group="makebuy")
        # Each look at a package's name parses its whole description, so each package is asked once.
        distributions = {entry.dist for entry in entries}
        packages = {distribution: distribution.name if distribution else "" for distribution in distributions}
        for entry in sorted(entries, key=lambda entry: (packages[entry.dist] != "makebuy", entry.name)):
            package = packages[entry.dist]
            if wanted is None or entry.name in wanted or package in wanted:
                self.add(Plugin(entry.name, package), entry.load)
        known = {*packages.values(), *(entry.name for entry in entries)}
        for name in sorted((wanted or set()) - known):
            warnings.warn(f"{RESTRICTION}: {unknown_name('plugin', name, sorted(known))}", PluginWarning, stacklevel=2)

    def add(self, plugin: Plugin, load: Callable[[], object]) -> None:
        """Load a plugin and take in what it offers, with one warning for all that goes wrong."""
        taken = self.manager.has_plugin(plugin.name)
        self.plugins.append(plugin)
        try:
            if taken:
                raise ValueError("another plugin has that name")
            self._admit(plugin, load())
        except (Exception, SystemExit) as error:
            plugin.problems.append(f"it failed to load: {type(error).__name__}: {error}")
            if not taken and self.manager.has_plugin(plugin.name):
                self.manager.unregister(name=plugin.name)
        if plugin.problems:
            warnings.warn(f"plugin {_title(plugin)}: {'; '.join(plugin.problems)}", PluginWarning, stacklevel=2)

    def _admit(self, plugin: Plugin, module: object) -> None:
        self.manager.register(module, plugin.name)
        known = [name for name in dir(hooks) if name.startswith("makebuy_")]
        for hook in self.manager.get_hookcallers(module) or ():
            mine = [impl for impl in hook.get_hookimpls() if impl.plugin is module]
            if not hook.has_spec() and not all(impl.optionalhook for impl in mine):
                plugin.problems.append(unknown_name("hook", hook.name, known))

        models = list(self._offers(module, "makebuy_models", lambda item: isinstance(item, Model)))
        solvers = list(self._offers(module, "makebuy_solvers", _is_solver))
        formats = list(self._offers(module, "makebuy_formats", lambda item: isinstance(item, Format)))
        commands = list(self._offers(module, "makebuy_commands", _is_command))
        for model in models:
            if self._claim(plugin, model, f"model name {model.name!r}", self.models.get(model.name)):
                self.models[model.name] = model
        for solver in solvers:
            rival = next((other for other in self.solvers if _clash(solver, other)), None)
            if self._claim(plugin, solver, f"solver name {solver.name!r}", rival):
                self.solvers.append(solver)
        for form in formats:
            self._admit_format(plugin, form)
        for command in commands:
            if command.name in BUILT_IN_COMMANDS:
                plugin.problems.append(f"the command {command.name!r} is built in, so it is left out")
            elif self._claim(plugin, command, f"command name {command.name!r}", self.commands.get(command.name)):
                self.commands[command.name] = command
        plugin.loaded = True

    def _admit_format(self, plugin: Plugin, form: Format) -> None:
        if form.name and self._claim(plugin, form, f"format name {form.name!r}", self.named_formats.get(form.name)):
            self.named_formats[form.name] = form
        if form.suffix in BUILT_IN_SUFFIXES:
            plugin.problems.append(f"the suffix {form.suffix!r} is built in, so its format is left out")
        elif form.name and not form.suffix:
            return
        elif self._claim(plugin, form, f"suffix {form.suffix!r}", self.formats.get(form.suffix)):
            self.formats[form.suffix] = form

    def _offers(self, module: object, hook: str, valid: Callable[[Any], bool]) -> Iterator[Any]:
        for impl in getattr(self.manager.hook, hook).get_hookimpls():
            if impl.plugin is module:
                for item in impl.function() or ():
                    if not valid(item):
                        raise TypeError(f"{hook} cannot offer {item!r}")
                    yield item

    def _claim(self, plugin: Plugin, item: object, what: str, rival: object | None) -> bool:
        if rival is None:
            self.owners[item] = plugin
        else:
            plugin.problems.append(f"the {what} is taken by plugin {_title(self.owners[rival])}, so it is left out")
        return rival is None

    def notify(self, hook: str, **arguments: object) -> None:
        """Call an observing hook. An observer's failure must not cost the user a plan."""
        for impl in reversed(getattr(self.manager.hook, hook).get_hookimpls()):
            try:
                impl.function(*(arguments[name] for name in impl.argnames))
            except Exception as error:
                warnings.warn(f"plugin {impl.plugin_name!r}: {hook} failed: {error!r}", PluginWarning, stacklevel=2)

    def model(self, name: str | Model) -> Model:
        """Look a model up by name, or raise InputError."""
        if isinstance(name, Model):
            return name
        if name not in self.models:
            raise InputError(unknown_name("model", name, self.models))
        return self.models[name]

    def solvers_for(self, model: Model) -> dict[str, type[Solver[Any]]]:
        """List the model's default solver, then its others, then those that work on any encoding."""
        fitting = [solver for solver in self.solvers if model.name in solver.models]
        if model.encoding is not None:
            fitting += [solver for solver in self.solvers if not solver.models]
        fitting.sort(key=lambda solver: solver.name != model.default_solver)
        return {solver.name: solver for solver in fitting}


@cache
def registry() -> Registry:
    """Return the one registry, discovering the plugins at the first call."""
    found = Registry()
    found.discover()
    return found


def register_plugin(plugin: object, name: str | None = None) -> None:
    """Add a plugin to this process without installing it. Twice is harmless, and a faulty one gives a PluginWarning.

    Args:
        plugin: A module or object with hook implementations.
        name: Its name in lists and messages; by default the module's or the class's.
    """
    if not registry().manager.is_registered(plugin):
        registry().add(Plugin(name or getattr(plugin, "__name__", type(plugin).__name__)), lambda: plugin)


def models() -> dict[str, Model]:
    """List the installed models.

    Returns:
        Each model by its name.
    """
    return dict(registry().models)


def formats() -> dict[str, Format]:
    """List the installed formats that are chosen by name, as with ``--format``.

    Returns:
        Each format by its name.
    """
    return dict(registry().named_formats)


def solvers(model: str | Model) -> dict[str, type[Solver[Any]]]:
    """List the installed solvers for a model.

    Args:
        model: The model or its name.

    Returns:
        Each solver's class by its name, the default first.

    Raises:
        InputError: No model has that name.
    """
    return registry().solvers_for(registry().model(model))


def _is_solver(item: Any) -> bool:
    if not (isinstance(item, type) and issubclass(item, Solver) and isinstance(getattr(item, "name", None), str)):
        return False
    option_fields(item)
    return True


def _is_command(item: Any) -> bool:
    import click

    return isinstance(item, click.Command) and bool(item.name)


def _clash(one: type[Solver[Any]], other: type[Solver[Any]]) -> bool:
    """Tell whether some model would have two solvers of one name."""
    if one.name != other.name:
        return False
    either_is_general = not one.models or not other.models
    return either_is_general or not set(one.models).isdisjoint(other.models)


def _title(plugin: Plugin) -> str:
    return f"{plugin.name!r} ({plugin.package})" if plugin.package else repr(plugin.name)
