"""A solver with its options and limits, and the entries of a suite's ``solvers`` that they come from."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from makebuy._input import read_settings
from makebuy._interfaces.solver import option_fields
from makebuy._plugins.registry import solvers
from makebuy._schema.errors import InputError, unknown_name
from makebuy._schema.fields import Field
from makebuy.bench._entries import as_mapping, fingerprint, grid, point_name, read_keys
from makebuy.bench._plugin import SuitePlugin, read_plugin

LIMITS = (
    Field("time_limit", "number", "Seconds.", default=10.0, minimum=0),
    Field("threads", "integer", "Threads.", default=1, minimum=1, maximum=1024),
    Field("gap", "fraction", "The relative gap to stop at.", default=0.0, minimum=0),
    Field("memory_limit", "number", "Megabytes for the worker and its children.", default=4096.0, above=0),
    Field("grace", "number", "Seconds past the time limit before the worker is killed.", default=5.0, above=0),
    Field("keep_plans", "boolean", "Store each run's plan.", default=True),
    Field("warm_up", "boolean", "Each worker first solves the model's example, untimed.", default=False),
)
LIMIT_NAMES = tuple(limit.name for limit in LIMITS)
NAMES = (
    Field("name", "text", "The solver."),
    Field("label", "text", "Its name in reports.", default=None),
    Field("plugin", "text", "The file or module that offers it.", default=None),
)


@dataclass(frozen=True, kw_only=True)
class Configuration:
    """A solver with its options and limits. Its fields are stored, so a new one would change every run's key."""

    label: str
    solver: str
    options: Mapping[str, Any]
    time_limit: float | None
    threads: int
    gap: float
    memory_limit: float
    grace: float
    keep_plans: bool
    warm_up: bool
    plugin: str | None
    plugin_source: bytes | None
    """A plugin file's content, which travels with each run so that workers need no shared disk."""

    @cached_property
    def description(self) -> dict[str, Any]:
        """All that makes this configuration's runs its own."""
        source_hash = self.plugin_source and fingerprint(self.plugin_source.hex())
        return asdict(self) | {"plugin_source": source_hash}

    @cached_property
    def key(self) -> str:
        """Its key in the store."""
        return fingerprint(self.description)

    @property
    def suite_plugin(self) -> SuitePlugin | None:
        """The plugin that offers the solver, unless that is installed."""
        return None if self.plugin is None else SuitePlugin(self.plugin, self.plugin_source)

    def verify(self, model: str) -> None:
        """Raise InputError unless the model has this solver, and the solver these options."""
        known = solvers(model)
        if self.solver not in known:
            raise InputError(unknown_name(f"{model} solver", self.solver, known))
        read_settings(option_fields(known[self.solver]), self.options, f"{self.solver} option")


def read_limits(entry: Mapping[str, Any]) -> dict[str, Any]:
    """Read an entry's limits. An infinite time limit becomes None."""
    if entry.get("time_limit", 0) in (None, math.inf):
        return read_keys(LIMITS, {**entry, "time_limit": 0}) | {"time_limit": None}
    return read_keys(LIMITS, entry)


def read_configurations(entry: object, defaults: Mapping[str, Any], folder: Path) -> tuple[str, list[Configuration]]:
    """Read one entry of ``solvers``, with the suite's limits as its defaults.

    Returns:
        The entry's label, and a configuration for each combination of the options and limits that it gives as lists.
    """
    keys = [*(name.name for name in NAMES), "options", *LIMIT_NAMES]
    given = as_mapping({"name": entry} if isinstance(entry, str) else entry, "a solver", keys)
    names = read_keys(NAMES, given)
    label = names["label"] or names["name"]
    plugin = None if names["plugin"] is None else read_plugin(names["plugin"], folder)
    options = as_mapping(given.get("options", {}), "options")
    limits = {name: given[name] for name in LIMIT_NAMES if name in given}

    configurations = []
    for option_point, limit_point in itertools.product(_listed(options, "options"), _listed(limits, "limits")):
        configuration = Configuration(
            # A point is labelled by its own values alone, so that adding to a list leaves the stored runs valid.
            label=" ".join(filter(None, (label, point_name(option_point), point_name(limit_point)))),
            solver=names["name"],
            options=options | option_point,
            plugin=None if plugin is None else plugin.name,
            plugin_source=None if plugin is None else plugin.source,
            **read_limits({**defaults, **limits, **limit_point}),
        )
        configurations.append(configuration)
    return label, configurations


def _listed(values: Mapping[str, Any], what: str) -> list[dict[str, Any]]:
    """Return every combination of the values that are lists."""
    return grid({name: value for name, value in values.items() if isinstance(value, list | tuple | range)}, what)
