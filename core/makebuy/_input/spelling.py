"""Names without the differences that do not matter: case, spacing, punctuation and abbreviations."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache

LONGEST_HEADER = 200
BRACKETS = r"[(\[{]([^()\[\]{}]*)[)\]}]"

ABBREVIATIONS = {
    "no": "number", "nr": "number", "num": "number", "#": "number", "qty": "quantity", "hrs": "hours", "hr": "hours",
    "est": "estimated", "proc": "processing", "prod": "production", "costs": "cost", "dt": "date",
}  # fmt: skip


@lru_cache(maxsize=65_536)
def spelling(name: str) -> str:
    """Return a header or a name without case, spacing, punctuation, abbreviations or anything in brackets."""
    if name.isascii() and name.replace(" ", "").isalpha():
        words = name[:LONGEST_HEADER].lower().split()
    else:
        text = unicodedata.normalize("NFKC", name[:LONGEST_HEADER])
        words = re.findall(r"[^\W_]+|#", re.sub(BRACKETS, " ", text).casefold())
    return "".join([ABBREVIATIONS.get(word, word) for word in words])


def split_camel_case(text: str) -> str:
    """Return a text with the words of JobNum and SONumber set apart, but not those of kEUR."""
    if text.islower():
        return text
    return re.sub(r"(?<=[a-z]{2})(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z]{2})", " ", text)


def loosely(name: object) -> str:
    """Return a name in a table without its case or repeated spaces, and with full-width letters as plain ones."""
    return " ".join(unicodedata.normalize("NFKC", str(name)).casefold().split())
