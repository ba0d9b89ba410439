"""The hardware and software that a run was made on."""

from __future__ import annotations

import contextlib
import platform
from collections.abc import Iterable, Mapping
from importlib.metadata import PackageNotFoundError, version
from pathlib import Path
from typing import Any

from makebuy._plugins.registry import registry
from makebuy._solving.solve import available_cores

LIBRARIES = ("makebuy", "numpy", "scipy", "mip", "highsbox", "cma")


def this_machine(libraries: Iterable[str] = ()) -> dict[str, Any]:
    """This machine, with the versions of our libraries, of every plugin, and of those named that are installed."""
    import psutil

    versions = {"python": platform.python_version()}
    for name in filter(None, {*LIBRARIES, *libraries, *(plugin.package for plugin in registry().plugins)}):
        with contextlib.suppress(PackageNotFoundError):
            versions[name] = version(name)
    return {
        "host": platform.node(),
        "system": f"{platform.system()} {platform.machine()}",
        "processor": _processor(),
        "cores": available_cores(),
        "memory_gb": round(psutil.virtual_memory().total / 2**30),
        "versions": dict(sorted(versions.items())),
    }


def describe_machines(machines: Iterable[Mapping[str, Any]]) -> list[str]:
    """A line for each kind of hardware, with every version that was used on it."""
    kinds: dict[str, set[str]] = {}
    for machine in filter(None, machines):
        hardware = "{processor}, {cores} cores, {memory_gb} GB, {system}".format_map(machine)
        kinds.setdefault(hardware, set()).update(map(" ".join, machine["versions"].items()))
    return [f"{hardware}; {', '.join(sorted(versions))}" for hardware, versions in kinds.items()]


def _processor() -> str:
    with contextlib.suppress(OSError):
        for line in Path("/proc/cpuinfo").read_text().splitlines():
            if line.startswith("model name"):
                return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()
