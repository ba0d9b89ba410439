"""A suite: which solvers run on which instances, with which seeds."""

from __future__ import annotations

import os
import tomllib
from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from makebuy._input import read_settings
from makebuy._interfaces.problem import Problem
from makebuy._schema.errors import InputError, unknown_name
from makebuy._schema.fields import Field
from makebuy.bench._blocks import read_block
from makebuy.bench._contender import LIMIT_NAMES, Contender, read_contender, read_limits
from makebuy.bench._entries import as_list, as_mapping, within
from makebuy.bench._instance import Instance

FORMAT = 1
KEYS = ("format", "solvers", "instances", "seeds", *LIMIT_NAMES)
SEED = Field("seeds", "integer", "The solvers' seeds.", minimum=0)


class Case(NamedTuple):
    """A run that is yet to be made."""

    instance: Instance
    contender: Contender
    seed: int

    @property
    def key(self) -> tuple[str, str, int]:
        return self.instance.key, self.contender.key, self.seed


class Suite:
    """A suite that has been read and checked. Make one with ``load_suite``; its length is its number of runs."""

    def __init__(self, instances: Sequence[Instance], contenders: Sequence[Contender], seeds: Sequence[int]) -> None:
        self._instances = {instance.name: instance for instance in instances}
        self._contenders = contenders
        self._seeds = seeds

    def __len__(self) -> int:
        return len(self._seeds) * sum(len(instance.labels) for instance in self._instances.values())

    def __repr__(self) -> str:
        return f"<Suite of {len(self)} runs on {len(self._instances)} instances>"

    def problem(self, instance: str) -> Problem:
        """The instance of that name, as the solvers get it."""
        if instance not in self._instances:
            raise InputError(unknown_name("instance", instance, self._instances))
        return self._instances[instance].problem()

    def _cases(self) -> Iterator[Case]:
        """Solvers take turns, so that a half-done campaign compares like with like, and a slow hour slows them all."""
        for instance in self._instances.values():
            for seed in self._seeds:
                yield from (Case(instance, one, seed) for one in self._contenders if one.label in instance.labels)


def load_suite(source: str | os.PathLike[str] | Mapping[str, Any], **changes: Any) -> Suite:
    """Read a suite from a TOML file or a mapping. Keyword arguments replace its top-level keys.

    Paths in it are relative to the file, or for a mapping to the current folder.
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
    seeds = [read_settings((SEED,), {"seeds": one}, "key")["seeds"] for one in as_list(given.get("seeds", 1), "seeds")]

    contenders = []
    for number, entry in enumerate(as_list(given["solvers"], "solvers"), 1):
        with within(f"solver {number}"):
            contenders.append(read_contender(entry, limits, folder))
    labels = [contender.label for contender in contenders]
    _refuse_repeats(labels, "two solvers are labelled {!r}; give each its own label")

    instances = []
    for number, entry in enumerate(as_list(given["instances"], "instances"), 1):
        with within(f"instances {number}"):
            instances += read_block(entry, labels, folder)
    _refuse_repeats((one.name for one in instances), "two instances are named {!r}; give each block its own group")

    for contender in contenders:
        if contender.plugin is None:
            with within(f"solver {contender.label!r}"):
                for model in sorted({one.model for one in instances if contender.label in one.labels}):
                    contender.verify(model)
    return Suite(instances, contenders, seeds)


def _refuse_repeats(names: Iterable[str], message: str) -> None:
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise InputError(message.format(repeated[0]))
