"""A plugin that a suite names, and that need not be installed: a peer's solver, or a new model."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from importlib import import_module
from pathlib import Path
from types import ModuleType
from typing import NamedTuple

from makebuy._plugins.registry import Plugin, Registry, register_plugin
from makebuy._schema.errors import InputError, PluginWarning
from makebuy.bench._entries import fingerprint


class SuitePlugin(NamedTuple):
    """A module's name, or a file's name and content. That travels with each run, so workers need no shared disk."""

    name: str
    source: bytes | None

    @property
    def description(self) -> dict[str, str | None]:
        """What tells it from another version of itself, for a store."""
        return {"name": self.name, "source": None if self.source is None else fingerprint(self.source.hex())}

    @property
    def may_offer_models(self) -> bool:
        """Whether it is worth importing to look for a model. A file shows that without being run."""
        return self.source is None or b"makebuy_models" in self.source

    def install(self) -> None:
        """Add it to this process for good. Only workers do: two peers' libraries may not survive in one process."""
        with self._loading():
            register_plugin(_module(self))

    def offers(self) -> Registry:
        """Import it, and return what it offers without adding that to this process."""
        offered = Registry()
        with self._loading():
            module = _module(self)
            offered.add(Plugin(self.name), lambda: module)
        return offered

    @contextmanager
    def _loading(self) -> Iterator[None]:
        try:
            with warnings.catch_warnings(action="error", category=PluginWarning):
                yield
        except (InputError, PluginWarning) as error:
            raise InputError(str(error)) from None
        except (Exception, SystemExit) as error:
            raise InputError(f"the plugin {self.name} failed to load: {type(error).__name__}: {error}") from None


def read_plugin(name: str, folder: Path) -> SuitePlugin:
    """Read the value of a ``plugin`` key: a Python file relative to this folder, or a module's name."""
    if not name.endswith(".py"):
        return SuitePlugin(name, None)
    path = folder / name
    try:
        return SuitePlugin(path.name, path.read_bytes())
    except OSError as error:
        raise InputError(f"cannot read the plugin {path}: {error.strerror}") from None


@cache
def _module(plugin: SuitePlugin) -> ModuleType:
    """Import a plugin once, though it may be named for both a solver and a model."""
    if plugin.source is None:
        return import_module(plugin.name)
    name = f"makebuy_peer_{Path(plugin.name).stem}"
    module = sys.modules[name] = ModuleType(name)
    exec(compile(plugin.source, plugin.name, "exec", dont_inherit=True), vars(module))
    return module
