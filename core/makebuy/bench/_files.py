"""Finds the instances in the files that a block names."""

from __future__ import annotations

import glob
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

from makebuy._input import from_file_instance
from makebuy._input.formats.named import read_instances
from makebuy._interfaces.model import Model
from makebuy._interfaces.problem import Problem
from makebuy._plugins.hooks import Format
from makebuy._schema.errors import InputError
from makebuy.bench._entries import as_list


class Found(NamedTuple):
    """An instance that is not drawn: a file, a problem, or None for the model's example.

    The last three fields are for a file in a named format. They are the file's name if it holds no other instance, and
    what its ``FileInstance`` says.
    """

    name: str
    source: Path | Problem | None
    file_name: str | None = None
    best_known: float | None = None
    total_profit: float | None = None


def matching_files(patterns: object, folder: Path, leave_out: Path | None) -> list[Path]:
    """Return the paths that these globs match, as the globs write them, without the file of best-known values."""
    paths: list[Path] = []
    for pattern in map(str, as_list(patterns, "files")):
        # Path.glob takes no absolute pattern.
        matches = map(Path, sorted(glob.glob(pattern, root_dir=folder, recursive=True)))  # noqa: PTH207
        wanted = [path for path in matches if leave_out is None or (folder / path).resolve() != leave_out.resolve()]
        if not wanted:
            raise InputError(f"no file matches {str(folder / pattern)!r}")
        paths += wanted
    return list(dict.fromkeys(paths))


def plain_files(paths: list[Path], folder: Path) -> Iterator[Found]:
    """Yield each file, named by its stem or, where stems repeat, by its path."""
    stems = Counter(path.stem for path in paths)
    for path in paths:
        yield Found(path.stem if stems[path.stem] == 1 else path.as_posix(), folder / path)


def formatted_files(paths: list[Path], folder: Path, form: Format, model: Model | None) -> Iterator[Found]:
    """Yield each instance of each file, by its own name. Where names repeat, the file's path goes in front."""
    contents = {path: read_instances(folder / path, form) for path in paths}
    names = Counter(instance.name for instances in contents.values() for instance in instances)
    for path, instances in contents.items():
        file_name = path.name if len(instances) == 1 else None
        for instance in instances:
            name = instance.name if names[instance.name] == 1 else f"{path.as_posix()}:{instance.name}"
            problem = from_file_instance(instance, folder / path, model)
            yield Found(name, problem, file_name, instance.best_known, instance.total_profit)
