"""One entry of a suite's ``solvers``: a solver with its options and limits."""

from __future__ import annotations

import math
import sys
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from functools import cached_property
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import Any

from makebuy._input import read_settings
from makebuy._interfaces.solver import option_fields
from makebuy._plugins.registry import register_plugin, solvers
from makebuy._schema.errors import InputError, unknown_name
from makebuy._schema.fields import Field
from makebuy.bench._entries import as_mapping, fingerprint, read_keys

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

    def load_plugin(self) -> None:
        """Register its plugin, in a worker process only: two peers' libraries may not survive in one process."""
        if self.plugin is None:
            return
        if self.plugin_source is None:
            module = import_module(self.plugin)
        else:
            name = f"makebuy_peer_{Path(self.plugin).stem}"
            module = sys.modules[name] = ModuleType(name)
            exec(compile(self.plugin_source, self.plugin, "exec", dont_inherit=True), vars(module))
        register_plugin(module)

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


def read_configuration(entry: object, defaults: Mapping[str, Any], folder: Path) -> Configuration:
    """Read one entry of ``solvers``, with the suite's limits as its defaults."""
    keys = [*(name.name for name in NAMES), "options", *LIMIT_NAMES]
    given = as_mapping({"name": entry} if isinstance(entry, str) else entry, "a solver", keys)
    names = read_keys(NAMES, given)
    plugin, source = names["plugin"], None
    if plugin is not None and plugin.endswith(".py"):
        path = folder / plugin
        try:
            plugin, source = path.name, path.read_bytes()
        except OSError as error:
            raise InputError(f"cannot read the plugin {path}: {error.strerror}") from None
    return Configuration(
        label=names["label"] or names["name"],
        solver=names["name"],
        options=as_mapping(given.get("options", {}), "options"),
        plugin=plugin,
        plugin_source=source,
        **read_limits({**defaults, **given}),
    )
