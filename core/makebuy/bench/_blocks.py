"""Expands one ``[[instances]]`` block of a suite into its instances."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from makebuy._input import read_settings
from makebuy._input.formats.named import find_format
from makebuy._interfaces.model import Model
from makebuy._interfaces.problem import Problem
from makebuy._plugins.registry import registry
from makebuy._schema.errors import InputError, unknown_name
from makebuy._schema.fields import Field
from makebuy.bench._best_known import read_best_known
from makebuy.bench._entries import as_list, as_mapping, fingerprint, grid, point_name, read_keys, within
from makebuy.bench._files import Found, formatted_files, matching_files, plain_files
from makebuy.bench._instance import Instance, read_source
from makebuy.bench._plugin import SuitePlugin, read_plugin

SOURCES = ("generate", "files", "example", "problems")
SCALARS = (
    Field("model", "text", "The model.", default=None),
    Field("plugin", "text", "The file or module that offers the model, or the format.", default=None),
    Field("format", "text", "The name of the files' format.", default=None),
    Field("group", "text", "A tag for the block's instances.", default=None),
    Field("count", "integer", "Instances at each grid point.", default=1, minimum=1, maximum=10**6),
    Field("seed", "integer", "Picks the family of drawn instances.", default=0, minimum=0),
    Field("paired", "boolean", "Draw every grid point from the same random numbers.", default=False),
    Field("example", "boolean", "Use the model's example.", default=False),
)
KEYS = (*(scalar.name for scalar in SCALARS), "generate", "files", "problems", "settings", "best_known", "solvers")


@dataclass(frozen=True)
class _Block:
    """What all of a block's instances share. ``plugin`` is what offers the model, unless that is installed."""

    model: Model | None
    plugin: SuitePlugin | None
    group: str
    settings: Sequence[Mapping[str, Any]]
    labels: frozenset[str]

    def name(self, *parts: str) -> str:
        """Join the group and these parts into an instance's name."""
        return " ".join(part for part in (self.group, *parts) if part)


def read_block(
    entry: object, labels: Mapping[str, Sequence[str]], solver_plugins: Sequence[SuitePlugin], folder: Path
) -> list[Instance]:
    """Read a block.

    Args:
        entry: The block, as the suite gives it.
        labels: For each name by which a block may choose solvers, the labels of their configurations.
        solver_plugins: The plugins that the suite's solvers come from, which may offer the model too.
        folder: What the block's paths are relative to.

    Returns:
        Its instances.

    Raises:
        InputError: A key is unknown or has a bad value, or a file cannot be read.
    """
    given = as_mapping(entry, "a block of instances", KEYS)
    scalars = read_keys(SCALARS, given)
    source = _source(given, scalars)
    own_plugin = None if scalars["plugin"] is None else read_plugin(scalars["plugin"], folder)
    model, plugin = _find_model(scalars["model"], own_plugin, solver_plugins)
    if model is None and source in ("generate", "example"):
        raise InputError(f"{source} needs a model")
    settings = grid(given.get("settings", {}), "settings")
    block = _Block(model, plugin, scalars["group"] or "", settings, _chosen_labels(given, labels))

    if source == "generate":
        points = grid(given["generate"], "generate")
        drawn = _drawn(block, points, scalars["count"], scalars["seed"], scalars["paired"])
        instances: list[tuple[Instance, Found | None]] = [(instance, None) for instance in drawn]
    elif source == "files":
        instances = list(_fixed(block, _files(given, scalars["format"], own_plugin, model, folder)))
    elif source == "problems":
        instances = list(_fixed(block, _problems(given["problems"])))
    else:
        assert model is not None
        instances = list(_fixed(block, [Found(f"{model.name} example", None)]))
    with within("best_known"):
        return _with_best_known(instances, read_best_known(given.get("best_known", {}), folder))


def _source(given: Mapping[str, Any], scalars: Mapping[str, Any]) -> str:
    """Find the one key that says where the block's instances come from."""
    sources = [name for name in SOURCES if name in given]
    if "example" in sources and not scalars["example"]:
        sources.remove("example")
    if len(sources) != 1:
        raise InputError(f"give exactly one of generate, files and example; this has {' and '.join(sources) or 'none'}")
    (source,) = sources
    if source != "generate" and given.keys() & {"count", "seed", "paired"}:
        raise InputError("count, seed and paired belong to generate")
    if source != "files" and "format" in given:
        raise InputError("format belongs to files")
    return source


def _find_model(
    name: str | None, own_plugin: SuitePlugin | None, solver_plugins: Sequence[SuitePlugin]
) -> tuple[Model | None, SuitePlugin | None]:
    """Return the block's model if it has one, and the plugin that offers it if it is not installed."""
    installed = registry().models
    offered = {} if own_plugin is None else own_plugin.offers().models
    if name is None:
        if len(offered) != 1:
            return None, None
        (name,) = offered
    if name in installed:
        # The plugin may simply be an installed one, which offers the very same model.
        if offered.get(name, installed[name]) is not installed[name]:
            raise InputError(f"the plugin's model has the name of an installed one, {name!r}; give it another")
        return installed[name], None
    candidates = [own_plugin] if own_plugin else [plugin for plugin in solver_plugins if plugin.may_offer_models]
    known = list(installed)
    for plugin in candidates:
        models = plugin.offers().models
        if name in models:
            return models[name], plugin
        known += models
    raise InputError(unknown_name("model", name, known))


def _chosen_labels(given: Mapping[str, Any], labels: Mapping[str, Sequence[str]]) -> frozenset[str]:
    names = [str(name) for name in as_list(given.get("solvers", list(labels)), "solvers")]
    for name in names:
        if name not in labels:
            raise InputError(unknown_name("solver label", name, labels))
    return frozenset(label for name in names for label in labels[name])


def _drawn(
    block: _Block, points: Sequence[Mapping[str, Any]], count: int, family: int, paired: bool
) -> Iterator[Instance]:
    model = block.model
    assert model is not None
    if model.generator is None:
        raise InputError(f"the model {model.name} has no generator")
    for point in points:
        _check_point((*model.settings, *model.generator.settings), point, "generator setting")
    for settings in block.settings:
        _check_point(model.settings, settings, "setting")
    for point, replicate, settings in itertools.product(points, range(count), block.settings):
        number = f"#{family}.{replicate + 1}" if family else f"#{replicate + 1}"
        # From the point alone, so that no other point, block or count changes which instance is drawn.
        identity = fingerprint([model.name, None if paired else point, family, replicate])
        yield Instance(
            name=block.name(model.name, point_name(point), number, point_name(settings)),
            model=model,
            plugin=block.plugin,
            group=block.group,
            settings=settings,
            generate=point,
            replicate=replicate,
            seed=int(identity[:12], 16),
            labels=block.labels,
        )


def _check_point(declared: Sequence[Field], point: Mapping[str, Any], what: str) -> None:
    """Find a misspelt name or a bad value now, and not hours into the campaign."""
    optional = {field.name: replace(field, default=None) for field in declared}
    read_settings(tuple(optional.values()), point, what)


def _fixed(block: _Block, sources: Sequence[Found]) -> Iterator[tuple[Instance, Found]]:
    for found, settings in itertools.product(sources, block.settings):
        problem = read_source(found.source, block.model, settings)
        instance = Instance(
            name=block.name(found.name, point_name(settings)),
            model=problem.model,
            plugin=block.plugin,
            group=block.group,
            settings=settings,
            source=found.source,
            digest=problem.digest,
            labels=block.labels,
        )
        yield instance, found


def _files(
    given: Mapping[str, Any], format_name: str | None, plugin: SuitePlugin | None, model: Model | None, folder: Path
) -> list[Found]:
    best_known = given.get("best_known")
    paths = matching_files(given["files"], folder, folder / best_known if isinstance(best_known, str | Path) else None)
    if format_name is None:
        return list(plain_files(paths, folder))
    formats = registry().named_formats | ({} if plugin is None else plugin.offers().named_formats)
    return list(formatted_files(paths, folder, find_format(format_name, formats), model))


def _problems(entry: object) -> list[Found]:
    problems = as_mapping(entry, "problems")
    if not problems or not all(isinstance(problem, Problem) for problem in problems.values()):
        raise InputError("problems must map names to Problem objects; in a suite file, use files")
    return [Found(name, problem) for name, problem in problems.items()]


def _with_best_known(instances: Sequence[tuple[Instance, Found | None]], values: Mapping[str, float]) -> list[Instance]:
    """Give each instance its value from the suite, or else from its file, as an objective of the model."""
    completed = []
    names = []
    any_matched = False
    for instance, found in instances:
        name = instance.name.removeprefix(f"{instance.group} ")
        names.append(name)
        value = values.get(name)
        # A published value is for the instance as it is in its file.
        as_published = None if instance.settings else found
        if value is None and as_published is not None and as_published.file_name is not None:
            value = values.get(as_published.file_name)
        any_matched |= value is not None
        if value is None and as_published is not None:
            value = as_published.best_known
        if value is not None and found is not None and found.total_profit is not None:
            value = found.total_profit - value
        completed.append(replace(instance, best_known=value))
    # A table may cover a whole public set of which the block takes a part, but one that names nothing is a mistake.
    if values and not any_matched:
        raise InputError(unknown_name("instance", next(iter(values)), names))
    return completed
