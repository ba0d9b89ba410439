"""Expands one ``[[instances]]`` block of a suite into its instances."""

from __future__ import annotations

import csv
import glob
import itertools
from collections import Counter
from collections.abc import Collection, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from makebuy._input import read_settings
from makebuy._interfaces.problem import Problem
from makebuy._plugins.registry import registry
from makebuy._schema.errors import InputError, unknown_name
from makebuy._schema.fields import Field
from makebuy.bench._entries import as_list, as_mapping, fingerprint, read_keys, within
from makebuy.bench._instance import Instance, read_source

SOURCES = ("generate", "files", "example", "problems")
SCALARS = (
    Field("model", "text", "The model.", default=None),
    Field("group", "text", "A tag for the block's instances.", default=None),
    Field("count", "integer", "Instances at each grid point.", default=1, minimum=1, maximum=10**6),
    Field("seed", "integer", "Picks the family of drawn instances.", default=0, minimum=0),
    Field("paired", "boolean", "Draw every grid point from the same random numbers.", default=False),
    Field("example", "boolean", "Use the model's example.", default=False),
)
KEYS = (*(scalar.name for scalar in SCALARS), "generate", "files", "problems", "settings", "best_known", "solvers")


@dataclass(frozen=True)
class _Block:
    """What all of a block's instances share."""

    model: str | None
    group: str
    settings: Sequence[Mapping[str, Any]]
    labels: frozenset[str]

    def name(self, *parts: str) -> str:
        """Join the group and these parts into an instance's name."""
        return " ".join(part for part in (self.group, *parts) if part)


def read_block(entry: object, labels: Collection[str], folder: Path) -> list[Instance]:
    """Read a block, given the labels of the suite's solvers and the folder that its paths are relative to."""
    given = as_mapping(entry, "a block of instances", KEYS)
    scalars = read_keys(SCALARS, given)
    source = _source(given, scalars)
    chosen = [str(label) for label in as_list(given.get("solvers", list(labels)), "solvers")]
    if unknown := [label for label in chosen if label not in labels]:
        raise InputError(unknown_name("solver label", unknown[0], labels))
    settings = _grid(given.get("settings", {}), "settings")
    block = _Block(scalars["model"], scalars["group"] or "", settings, frozenset(chosen))

    if source == "generate":
        points = _grid(given["generate"], "generate")
        instances = list(_drawn(block, points, scalars["count"], scalars["seed"], scalars["paired"]))
    elif source == "files":
        instances = list(_fixed(block, _files(given["files"], folder)))
    elif source == "problems":
        instances = list(_fixed(block, _problems(given["problems"])))
    else:
        instances = list(_fixed(block, {f"{block.model} example": None}))
    with within("best_known"):
        return _with_best_known(instances, _best_known(given.get("best_known", {}), folder))


def _source(given: Mapping[str, Any], scalars: Mapping[str, Any]) -> str:
    """Find the one key that says where the block's instances come from."""
    sources = [name for name in SOURCES if name in given]
    if "example" in sources and not scalars["example"]:
        sources.remove("example")
    if len(sources) != 1:
        raise InputError(f"give exactly one of generate, files and example; this has {' and '.join(sources) or 'none'}")
    (source,) = sources
    if scalars["model"] is None and source in ("generate", "example"):
        raise InputError(f"{source} needs a model")
    if source != "generate" and given.keys() & {"count", "seed", "paired"}:
        raise InputError("count, seed and paired belong to generate")
    return source


def point_name(point: Mapping[str, Any]) -> str:
    """Write a grid point as it stands in an instance's name."""
    return " ".join(f"{name}={value}" for name, value in sorted(point.items()))


def _grid(entry: object, what: str) -> list[dict[str, Any]]:
    axes = {name: as_list(values, f"{what}.{name}") for name, values in as_mapping(entry, what).items()}
    return [dict(zip(axes, point, strict=True)) for point in itertools.product(*axes.values())]


def _drawn(
    block: _Block, points: Sequence[Mapping[str, Any]], count: int, family: int, paired: bool
) -> Iterator[Instance]:
    model = registry().model(str(block.model))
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
            model=model.name,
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


def _fixed(block: _Block, sources: Mapping[str, Path | Problem | None]) -> Iterator[Instance]:
    for (name, source), settings in itertools.product(sources.items(), block.settings):
        problem = read_source(source, block.model, settings)
        yield Instance(
            name=block.name(name, point_name(settings)),
            model=problem.model.name,
            group=block.group,
            settings=settings,
            source=source,
            digest=problem.digest,
            labels=block.labels,
        )


def _files(patterns: object, folder: Path) -> dict[str, Path]:
    """The matching paths, each named by its stem or, where stems repeat, by its path."""
    found: list[Path] = []
    for pattern in map(str, as_list(patterns, "files")):
        # Path.glob takes no absolute pattern.
        matches = sorted(glob.glob(pattern, root_dir=folder, recursive=True))  # noqa: PTH207
        if not matches:
            raise InputError(f"no file matches {str(folder / pattern)!r}")
        found += map(Path, matches)
    stems = Counter(path.stem for path in set(found))
    return {path.stem if stems[path.stem] == 1 else path.as_posix(): folder / path for path in found}


def _problems(entry: object) -> dict[str, Problem]:
    problems = as_mapping(entry, "problems")
    if not problems or not all(isinstance(problem, Problem) for problem in problems.values()):
        raise InputError("problems must map names to Problem objects; in a suite file, use files")
    return problems


def _best_known(entry: object, folder: Path) -> dict[str, float]:
    if isinstance(entry, str | Path):
        path = folder / entry
        try:
            with path.open(newline="", encoding="utf-8-sig") as file:
                entry = {row["instance"]: row["best_known"] for row in csv.DictReader(file)}
        except OSError as error:
            raise InputError(f"cannot read {path}: {error.strerror}") from None
        except (KeyError, UnicodeError, csv.Error):
            raise InputError(f"{path} must be a UTF-8 CSV file with the columns instance and best_known") from None
    values = as_mapping(entry, "it")
    numbers: dict[str, float] = {}
    for name, value in values.items():
        numbers |= read_settings([Field(name, "number", "")], {name: value}, "value")
    return numbers


def _with_best_known(instances: list[Instance], values: Mapping[str, float]) -> list[Instance]:
    names = [one.name.removeprefix(f"{one.group} ") for one in instances]
    # A table may cover a whole public set of which the block takes a part, but one that names nothing is a mistake.
    if values and not any(name in values for name in names):
        raise InputError(unknown_name("instance", next(iter(values)), names))
    return [replace(one, best_known=values.get(name)) for one, name in zip(instances, names, strict=True)]
