"""How well a header names each of a table's fields."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Sequence
from enum import IntEnum
from functools import cached_property, lru_cache
from typing import NamedTuple

from makebuy._input.spelling import ABBREVIATIONS, spelling
from makebuy._input.units import vocabulary as words
from makebuy._input.units.conversion import PIECE_TIME, TIME
from makebuy._input.units.parsing import header_unit, parse_unit, split_name
from makebuy._schema.fields import Field

_ABBREVIATIONS = ABBREVIATIONS | {
    "op": "operation", "opr": "operation", "oper": "operation", "ops": "operation", "seq": "sequence",
    "centre": "center", "ctr": "center", "cntr": "center", "workcenter": "work center", "workcentre": "work center",
    "wc": "work center", "mach": "machine", "grp": "group", "std": "standard", "tot": "total", "req": "required",
    "reqd": "required", "del": "delivery", "cust": "customer", "ord": "order", "leadtime": "lead time",
    "runtime": "run time", "duedate": "due date", "labour": "labor", "sched": "scheduled", "mfg": "manufacturing",
    "workorder": "work order", "prom": "promised", "qnty": "quantity", "stat": "status", "subcon": "subcontract",
    "subcontracting": "subcontract", "subcontracted": "subcontract", "outsourcing": "outsource",
    "outsourced": "outsource", "desc": "description",
}  # fmt: skip
_FILLERS = frozenset(("estimated", "estimate", "total", "planned", "standard", "expected", "of", "the", "in", "for"))
_LABELS = frozenset(("number", "id", "code", "name", "ref", "reference"))
"""What a header may call a name, as in Machine Number."""
_OTHER_THINGS = frozenset(
    ("actual", "act", "previous", "prev", "next", "last", "old", "original", "alternate", "alternative", "alt",
     "material", "parent", "scrap", "selling", "sales", "list", "invoice", "payment", "completed", "reported")
)  # fmt: skip
"""Words that make a header mean something else than its ending does."""


class Fit(IntEnum):
    """The ways in which a header can name a field, best first."""

    OWN_NAME = 0
    PACE = 1
    """Its unit is a time per piece or a price per day, and the field is one."""
    ALIAS = 2
    REWORDED = 3
    """It has the words of a name, in any order, abbreviated, or with a unit or a word such as "total" added."""
    VAGUE = 4
    """It is an alias of one word, such as "cost"."""
    VAGUE_REWORDED = 5
    ENDING = 6
    DOUBTFUL = 7
    """It is never taken, but is warned of."""


EXACT = (Fit.OWN_NAME, Fit.ALIAS, Fit.VAGUE)


class Rank(NamedTuple):
    """How well a header names a field.

    Attributes:
        fit: The way in which it does.
        order: The place of the name that it has among the field's own.
        first_alike: The place of the first name that it has in any wording.
    """

    fit: Fit
    order: int
    first_alike: int = 0


class _Named(NamedTuple):
    """What the matching of headers needs of a field, in a form that can key a cache."""

    name: str
    aliases: tuple[str, ...]
    is_text: bool
    unit: str


class Names:
    """An index of the names of some fields."""

    def __init__(self, fields: Sequence[_Named]) -> None:
        self._fields = fields
        self._exact: dict[str, list[tuple[str, Rank]]] = defaultdict(list)
        self._known: dict[str, dict[str, Rank]] = {}
        for field in fields:
            for order, name in enumerate((field.name, *field.aliases)):
                if name[0] not in "*?":
                    vague = name.isalnum() and not field.is_text
                    fit = Fit.OWN_NAME if not order else Fit.VAGUE if vague else Fit.ALIAS
                    self._exact[spelling(name)].append((field.name, Rank(fit, order)))
        self._paces = [field.name for field in fields if field.unit == PIECE_TIME]
        self._rates = [field.name for field in fields if field.unit == "money a day"]
        self._sums = [field.name for field in fields if field.unit == "money"]
        self._durations = {field.name for field in fields if field.unit in (TIME, "days")}
        self._times = [field.name for field in fields if field.unit == TIME]

    def has(self, header: str) -> bool:
        """Return whether some field has this very header among its names."""
        return spelling(header) in self._exact

    def ranks(self, header: str) -> dict[str, Rank]:
        """Return the fields that a header could name in any way."""
        if header not in self._known:
            if len(self._known) > 50_000:
                self._known.clear()
            self._known[header] = self._rank(header) if any(map(str.isalpha, header[:50])) or header == "#" else {}
        return self._known[header]

    def _rank(self, header: str) -> dict[str, Rank]:
        found = list(self._exact.get(spelling(header), ()))
        if found and found[0][1].fit == Fit.OWN_NAME and spelling(header) == header.replace("_", ""):
            return _best(found)
        name = _key_words(header)
        means_other = bool(_OTHER_THINGS.intersection(name))
        for is_text in (False, True):
            key = _without_labels(name) if is_text else name
            found += self._reworded.get((is_text, "", frozenset(key)), ())
            found += self._reworded.get((is_text, "?", frozenset(key)), ())
            for start in range(len(key)) if not means_other else ():
                found += self._reworded.get((is_text, "*", frozenset(key[start:])), ())
            if key[-1:] == ("time",) and "time" not in header.lower():  # "MTBF hours" is MTBF.
                without_unit = self._reworded.get((is_text, "", frozenset(key[:-1])), ())
                found += [(field, rank) for field, rank in without_unit if field in self._durations]
        ranks = _best(found)
        unit = header_unit(header, of_time=True)
        if unit.per_time and any(name in ranks for name in self._rates):
            # "Penalty ($/day)" is no sum of money.
            return {name: rank._replace(fit=Fit.PACE) for name, rank in ranks.items() if name in self._rates}
        if unit.time and unit.per_time:
            # "Hours per day" is a capacity, and no length of time.
            ranks = {n: rank for n, rank in ranks.items() if rank.fit in EXACT or n not in self._durations}
        if unit.per_amount and "quote" not in name:
            # "Unit Price" is most often what the customer pays.
            ranks = {n: rank for n, rank in ranks.items() if rank.fit != Fit.VAGUE_REWORDED or n not in self._sums}
        is_other_time = any(ranks[time].fit <= Fit.REWORDED for time in self._times[1:] if time in ranks)
        if self._paces and unit.is_pace and not (means_other or is_other_time):
            order = min((rank.order for rank in ranks.values()), default=1000)
            return dict.fromkeys(self._paces, Rank(Fit.PACE, order, order))
        return ranks

    @cached_property
    def _reworded(self) -> dict[tuple[bool, str, frozenset[str]], list[tuple[str, Rank]]]:
        """The fields by whether they are text, the sign of a name ("*", "?" or none), and that name's words."""
        index = defaultdict(list)
        for field in self._fields:
            for order, name in enumerate((field.name, *field.aliases)):
                sign = name[0] if name[0] in "*?" else ""
                key = _alias_words(name.removeprefix(sign))
                key = _without_labels(key) if field.is_text else key
                plain = Fit.REWORDED if len(key) > 1 or field.is_text else Fit.VAGUE_REWORDED
                fit = {"*": Fit.ENDING, "?": Fit.DOUBTFUL}.get(sign, plain)
                if key and len(name) > 1:
                    index[field.is_text, sign, frozenset(key)].append((field.name, Rank(fit, order)))
        return index


def names_of(fields: Iterable[Field]) -> Names:
    """Return the index of these fields' names."""
    return _names(tuple(_Named(f.name, tuple(filter(None, f.aliases)), f.kind == "text", f.unit) for f in fields))


@lru_cache(maxsize=256)
def _names(fields: tuple[_Named, ...]) -> Names:
    return Names(fields)


def _best(found: Iterable[tuple[str, Rank]]) -> dict[str, Rank]:
    """Return the best rank for each field."""
    by_field = defaultdict(list)
    for name, rank in found:
        by_field[name].append(rank)
    return {name: min(ranks)._replace(first_alike=min(r.order for r in ranks)) for name, ranks in by_field.items()}


def _key_words(header: str) -> tuple[str, ...]:
    """Return the words of a header that say what it is. A unit of time among them counts as the word "time"."""
    name, unit_text = split_name(header)
    key = _expanded(name)
    unit = parse_unit(unit_text, of_time=True)
    if "time" not in key and (unit.time in words.WITHIN_A_DAY or (unit.time and key)):
        return (*key, "time")
    return key


@lru_cache(maxsize=4096)
def _alias_words(alias: str) -> tuple[str, ...]:
    """Return what ``_key_words`` would, sooner for the many aliases that are plain words."""
    name = alias.replace("-", " ").replace("_", " ").split()
    if alias.islower() and not any(word in words.TIMES or word in ("per", "unit", "piece") for word in name):
        return _expanded(name)
    # An alias with a rate, such as "price per day", means nothing without it.
    rated = parse_unit(split_name(alias)[1], of_time=True)
    return () if rated.per_amount or rated.per_time else _key_words(alias)


def _expanded(name: Sequence[str]) -> tuple[str, ...]:
    expanded = " ".join([_ABBREVIATIONS.get(word, word) for word in name]).replace("set up", "setup")
    return tuple(word for word in expanded.split() if word not in _FILLERS)


def _without_labels(key: tuple[str, ...]) -> tuple[str, ...]:
    return tuple(word for word in key if word not in _LABELS)
