"""Machines, families and jobs whose names are typed in several ways, such as Mill 1, mill 1 and MILL1."""

from __future__ import annotations

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Sequence

import numpy as np

from makebuy import Draft, format_names
from makebuy_shop.reading.sheet import Export

Place = tuple[str, str]
"""A table and its column."""

MACHINES = (("machines", "machine"), ("operations", "machine"), ("changeovers", "machine"), ("downtime", "machine"))
FAMILIES = (
    ("changeovers", "from_family"),
    ("changeovers", "to_family"),
    ("operations", "family"),
    ("machines", "family"),
)
JOBS = (("jobs", "job"), ("operations", "job"))

_IDLE_SPACE = re.compile(r"(?<![0-9]) | (?![0-9])")
"""A space between two digits is not idle: Line 1 1 is not Line 11."""


def unify_machines(draft: Draft) -> None:
    """Give each machine one spelling. Two that each have a row in the table machines stay apart."""
    _unify(draft, MACHINES, _clashing(_names(draft, MACHINES[0])))


def unify_families(draft: Draft) -> None:
    """Give each family one spelling. Two that have a changeover from one to the other stay apart."""
    pairs = zip(_names(draft, FAMILIES[0]), _names(draft, FAMILIES[1]), strict=True)
    changeovers = draft.tables.get("changeovers")
    is_free = [] if changeovers is None else (changeovers.columns["time"] + changeovers.columns["cost"] == 0).tolist()
    apart = {key for pair, free in zip(pairs, is_free, strict=True) if not free for key in _clashing(pair)}
    _unify(draft, FAMILIES, apart)


def unify_jobs(export: Export) -> None:
    """Give each job one spelling. Two stay apart if each has a row in the table jobs, or both have the same step."""
    apart = _clashing(_names(export.draft, JOBS[0]))
    jobs = export["job"].tolist()
    if doubtful := _clashing(jobs):
        jobs_by_step = defaultdict(list)
        for job, step in zip(jobs, export["step"].tolist(), strict=True):
            jobs_by_step[step].append(job)
        apart |= doubtful & {key for of_step in jobs_by_step.values() for key in _clashing(of_step)}
    _unify(export.draft, JOBS, apart)


def _key(name: str) -> str:
    words = unicodedata.normalize("NFKC", name).casefold().split()
    return _IDLE_SPACE.sub("", " ".join(words))


def _names(draft: Draft, place: Place) -> list[str]:
    table, column = place
    return draft.tables[table].columns[column].tolist() if table in draft.tables else []


def _clashing(names: Iterable[str]) -> set[str]:
    """Return the keys that several of these names share."""
    first: dict[str, str] = {}
    keyed = ((_key(name), name) for name in set(names))
    return {key for key, name in keyed if first.setdefault(key, name) != name}


def _unify(draft: Draft, places: Sequence[Place], apart: set[str]) -> None:
    """Replace each name by the first spelling of it in these columns, unless its key is to be kept apart."""
    spellings: dict[str, str] = {}
    for place in places:
        names = _names(draft, place)
        keys = {name: _key(name) for name in dict.fromkeys(names)}
        first = {name: spellings.setdefault(key, name) for name, key in keys.items() if key not in apart}
        if meant := {name: spelt for name, spelt in first.items() if spelt != name}:
            table = draft.tables[place[0]]
            table.columns[place[1]] = np.array([meant.get(name, name) for name in names], dtype=object)
            taken = format_names([f"{name!r} as {spelt!r}" for name, spelt in meant.items()])
            draft.warnings.append(f"{table.source}: read {taken}, as they differ only in case or spacing")
