"""Turns the names that a formulation gives into ones that every reader of MPS and LP files takes."""

import re
import unicodedata
from collections.abc import Iterable
from functools import lru_cache

from makebuy.mip._program import Naming

# CBC takes names of up to 100 characters. The rest is kept for a number that tells two names apart.
MAX_LENGTH = 90
MAX_LABEL_LENGTH = 30
ILLEGAL = re.compile(r"[^A-Za-z0-9_.]")
# An LP reader could take these for a number or a keyword.
MISLEADING = re.compile(
    r"[\d.]|e\d|inf|nan|(e|min|minimi[sz]e|minimum|max|maximi[sz]e|maximum|st|s\.t\.|subject|such|bounds?|free|end"
    r"|gen|generals?|integers?|bin|binary|binaries|semis?|sos)$",
    re.IGNORECASE,
)


def legal_names(count: int, namings: Iterable[Naming], default: str, reserved: Iterable[str]) -> list[str]:
    """Return a distinct name for each variable or row, such as ``make(J1)``. One without a name gets its number."""
    names = [f"{default}{index}" for index in range(count)]
    for naming in namings:
        stem = _legal(naming.name)
        beginning = f"{stem}(" if naming.labels else stem
        if not stem or MISLEADING.match(beginning):
            stem = f"_{stem}"
        columns = [labels.tolist() for labels in naming.labels]
        for index, *labels in zip(naming.indices.tolist(), *columns, strict=True):
            inside = ",".join(_legal(_text(label)) for label in labels)
            names[index] = f"{stem}({inside})"[:MAX_LENGTH] if labels else stem
    return _distinct(names, reserved)


def _text(label: object) -> str:
    return str(int(label)) if isinstance(label, float) and label.is_integer() else str(label)


@lru_cache(maxsize=2**16)
def _legal(text: str) -> str:
    """Drop accents, and put an underscore for each other character that is not allowed."""
    letters = "".join(letter for letter in unicodedata.normalize("NFKD", text) if not unicodedata.combining(letter))
    return ILLEGAL.sub("_", letters)[:MAX_LABEL_LENGTH]


def _distinct(names: list[str], reserved: Iterable[str]) -> list[str]:
    """Number the repeats of a name. No name has a # of its own, so the result is distinct."""
    uses = dict.fromkeys(reserved, 1)
    distinct = []
    for name in names:
        uses[name] = uses.get(name, 0) + 1
        distinct.append(name if uses[name] == 1 else f"{name}#{uses[name]}")
    return distinct
