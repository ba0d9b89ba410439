"""A suite: which solvers run on which instances, with which seeds."""

from __future__ import annotations

import os
import tomllib
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from makebuy._interfaces.problem import Problem
from makebuy._schema.errors import InputError, unknown_name
from makebuy._schema.fields import Field
from makebuy.bench._blocks import read_block
from makebuy.bench._configuration import LIMIT_NAMES, Configuration, read_configurations, read_limits
from makebuy.bench._entries import as_list, as_mapping, read_keys, within
from makebuy.bench._instance import Instance

FORMAT = 1
KEYS = ("format", "solvers", "instances", "seeds", *LIMIT_NAMES)
SEED = Field("seeds", "integer", "The solvers' seeds.", minimum=0)


class Case(NamedTuple):
    """A run that is yet to be made."""

    instance: Instance
    configuration: Configuration
    seed: int

    @property
    def key(self) -> tuple[str, str, int]:
        """Its primary key in the store."""
        return self.instance.key, self.configuration.key, self.seed


class Suite:
    """A suite that has been read and checked. Make one with ``load_suite``; its length is its number of runs."""

    def __init__(
        self, instances: Sequence[Instance], configurations: Sequence[Configuration], seeds: Sequence[int]
    ) -> None:
        self._instances = {instance.name: instance for instance in instances}
        self._configurations = configurations
        self._seeds = seeds

    def __len__(self) -> int:
        return len(self._seeds) * sum(len(instance.labels) for instance in self._instances.values())

    def __repr__(self) -> str:
        return f"<Suite of {len(self)} runs on {len(self._instances)} instances>"

    def problem(self, instance: str) -> Problem:
        """Read or draw one of the suite's instances, as the solvers get it.

        Args:
            instance: Its name, as in ``Run.instance``.

        Returns:
            The problem.

        Raises:
            InputError: No instance has that name, or its file has changed since the suite was read.
        """
        if instance not in self._instances:
            raise InputError(unknown_name("instance", instance, self._instances))
        return self._instances[instance].problem()

    def _cases(self) -> Iterator[Case]:
        """Solvers take turns, so that a half-done campaign compares like with like, and a slow hour slows them all."""
        for instance in self._instances.values():
            for seed in self._seeds:
                yield from (Case(instance, one, seed) for one in self._configurations if one.label in instance.labels)


def load_suite(source: str | os.PathLike[str] | Mapping[str, Any], **changes: Any) -> Suite:
    """Read and check a suite. Paths in it are relative to the file, or for a mapping to the current folder.

    Args:
        source: A TOML file, or a mapping with the same keys.
        **changes: Values that replace its top-level keys.

    Returns:
        The suite.

    Raises:
        InputError: It cannot be read, or names a solver, option, setting or file that does not exist.
    """
    if isinstance(source, Mapping):
        with within("suite"):
            return _read_suite({**source, **changes}, Path.cwd())
    path = Path(source)
    with within(str(path)):
        try:
            entries = tomllib.loads(path.read_text("utf-8-sig"))
        except OSError as error:
            raise InputError(f"cannot be read: {error.strerror}") from None
        except ValueError as error:
            raise InputError(f"is not valid TOML: {error}") from None
        return _read_suite(entries | changes, path.absolute().parent)


def _read_suite(entries: Mapping[str, Any], folder: Path) -> Suite:
    if entries.get("format", FORMAT) != FORMAT:
        raise InputError(f"has format {entries['format']!r}, and this version of makebuy reads format {FORMAT}")
    given = as_mapping(entries, "a suite", KEYS)
    if missing := [key for key in ("solvers", "instances") if key not in given]:
        raise InputError(f"has no {' and no '.join(missing)}")
    limits = read_limits(given)
    seeds = [read_keys([SEED], {"seeds": seed})["seeds"] for seed in as_list(given.get("seeds", 1), "seeds")]

    configurations: list[Configuration] = []
    # A block may name a configuration by its own label, or a whole grid by its entry's.
    labels: dict[str, list[str]] = defaultdict(list)
    for number, entry in enumerate(as_list(given["solvers"], "solvers"), 1):
        with within(f"solver {number}"):
            entry_label, points = read_configurations(entry, limits, folder)
        configurations += points
        for point in points:
            for name in {entry_label, point.label}:
                labels[name].append(point.label)
    _refuse_repeats((one.label for one in configurations), "two solvers are labelled {!r}; give each its own label")
    solver_plugins = list(dict.fromkeys(one.suite_plugin for one in configurations if one.suite_plugin))

    instances = []
    for number, entry in enumerate(as_list(given["instances"], "instances"), 1):
        with within(f"instances {number}"):
            instances += read_block(entry, labels, solver_plugins, folder)
    _refuse_repeats((one.name for one in instances), "two instances are named {!r}; give each block its own group")

    for configuration in configurations:
        if configuration.plugin is None:
            _verify_on_installed_models(configuration, instances)
    return Suite(instances, configurations, seeds)


def _verify_on_installed_models(configuration: Configuration, instances: Sequence[Instance]) -> None:
    """Check a solver's name and options. Those that involve a suite's own plugin are checked by a worker."""
    models = {one.model.name for one in instances if configuration.label in one.labels and one.plugin is None}
    with within(f"solver {configuration.label!r}"):
        for model in sorted(models):
            configuration.verify(model)


def _refuse_repeats(names: Iterable[str], message: str) -> None:
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(message.format(repeated[0]))
