"""A unit as a header or a cell states it: "min/1000", "$ per kg", "pcs/hr", "Setup Minutes"."""

from __future__ import annotations

import re
import unicodedata
from functools import lru_cache
from typing import Any, NamedTuple

from makebuy._input.spelling import BRACKETS, LONGEST_HEADER, split_camel_case
from makebuy._input.units import vocabulary as words

_TOKEN = rf"m[23]\b|[^\W\d_]{{0,3}}[{words.SYMBOLS}]|[^\W\d_]+|['’]?[0-9](?:[0-9,.'’]| (?=000))*s?(?<![,.])|[/%]"
_CLOCK_FORMAT = r"(?i)\b(?:(h+):m+(?:in)?(?::s+)?|m+(?:in)?:s+(?:ec)?)\b"


class Unit(NamedTuple):
    """What is stated about a figure. Each part is empty where nothing is.

    Attributes:
        time: The length of time that it counts, such as "minutes".
        amount: What else it counts, such as "pieces" or "kg".
        currency: The sign or code of its currency.
        per_time: The length of time that it is a rate over.
        per_amount: What it holds for, such as one of "pieces", or "the whole" of its row.
        per_count: How many of those it holds for, as in "per 1000".
        multiple: A word that says that it is given in thousands or the like.
        percent: "%" if it is a percentage.
        unknown: The words that were not understood.
    """

    time: str = ""
    amount: str = ""
    currency: str = ""
    per_time: str = ""
    per_amount: str = ""
    per_count: float = 0
    multiple: str = ""
    percent: str = ""
    unknown: tuple[str, ...] = ()

    @property
    def per_piece(self) -> bool:
        """Whether it holds for each of a quantity, rather than for the whole."""
        return self.per_amount not in ("", words.WHOLE)

    @property
    def is_pace(self) -> bool:
        """Whether it is a time for each piece, or pieces in a time."""
        return bool(self.time and self.per_piece) or bool(self.amount and self.per_time in words.WITHIN_A_DAY)

    def over(self, other: Unit) -> Unit:
        """Return this unit with the parts that it leaves open taken from another."""
        if self is NO_UNIT:
            return other
        if other is NO_UNIT:
            return self
        merged = Unit._make(own or others for own, others in zip(self, other, strict=True))
        return merged._replace(per_count=self.per_count) if self.per_amount else merged


NO_UNIT = Unit()


@lru_cache(maxsize=4096)
def parse_unit(text: str, *, of_time: bool = False) -> Unit:
    """Return the unit that a text states and nothing else. ``of_time`` makes "m" minutes rather than millions."""
    text = re.sub(_CLOCK_FORMAT, lambda clock: "hours" if clock[1] else "minutes", text[:LONGEST_HEADER])
    tokens = re.findall(_TOKEN, unicodedata.normalize("NFKC", text))
    parts: dict[str, Any] = {}
    unknown = []
    below_line = False
    for position, token in enumerate(tokens):
        word = token.lower()
        after_working = position > 0 and tokens[position - 1].lower() in words.WORKING
        if word in words.PER and position + 1 < len(tokens):
            below_line = True
        elif word in words.WORKING or (word == "each" and tokens[position + 1 :]):
            below_line |= word == "each"
        elif (found := _below_line(word) if below_line else _above_line(token, parts, of_time)) is None:
            unknown.append(token)
        else:
            if after_working and found.get("time") == "days":
                found["time"] = "working days"
            if any(parts.get(part, value) != value for part, value in found.items()):
                unknown.append(token)
            parts = found | parts
    if parts.get("per_count") and "per_time" in parts and "per_amount" not in parts:
        unknown.append(f"{parts['per_count']:g} {parts['per_time']}")
    elif parts.get("per_count"):
        parts.setdefault("per_amount", words.UNITS)
    return Unit(**parts, unknown=tuple(unknown))


@lru_cache(maxsize=4096)
def header_unit(header: str, *, of_time: bool = False) -> Unit:
    """Return the unit that a header states in its brackets or among its words."""
    return bracketed_unit(header, of_time=of_time).over(parse_unit(split_name(header)[1], of_time=of_time))


def bracketed_unit(header: str, *, of_time: bool = False) -> Unit:
    """Return the unit that a header states in its brackets."""
    unit = NO_UNIT
    for text in re.findall(BRACKETS, header[:LONGEST_HEADER]):
        stated = parse_unit(text, of_time=of_time)
        unit = Unit(unknown=unit.unknown + stated.unknown).over(unit.over(stated))
    return unit


@lru_cache(maxsize=4096)
def split_name(header: str) -> tuple[tuple[str, ...], str]:
    """Return the lower-case words of a header that are its name, and the text of those that are its unit."""
    text = split_camel_case(re.sub(BRACKETS, " ", header[:LONGEST_HEADER]))
    text = re.sub(r"(?i)\b([a-z])/([a-z])\b", r"\1\2", text)  # W/C and S/O are abbreviations.
    tokens = re.findall(f"{_TOKEN}|#", text)
    name: list[str] = []
    unit: list[str] = []
    endings: list[str] = []
    for position, token in enumerate(tokens):
        word, rest = token.lower(), tokens[position + 1 :]
        following = rest[0].lower() if rest else ""
        if word == "per" or (word in ("/", "pro") and rest and _below_line(following)):
            unit += tokens[position:]
            break
        if word in words.RATES and rest:
            endings += ["per", words.RATES[word]]
        elif word in ("unit", "piece") and following not in ("", "of", "per", "/"):
            endings += ["per", word]
        elif _is_unit_word(token, following, first=not position):
            unit.append(token)
        elif word != "/":
            name.append(word)
    return tuple(name), " ".join(unit + endings)


def currencies_of(currency: str) -> frozenset[str]:
    """Return the codes of the currencies that a sign or code may stand for."""
    return words.SIGNS.get(currency.lower(), frozenset([currency]))


def _is_unit_word(token: str, following: str, *, first: bool) -> bool:
    """Return whether a word outside brackets states a unit. Short words do so only at a header's end."""
    word = token.lower()
    before_rate = following in ("per", "/", "each")
    at_end = before_rate or (not following and not first)
    if word in words.WORKING:
        return words.TIMES.get(following) == "days"
    if word in ("std", "tag", "shift", "st"):
        return False
    if word in words.TIMES:
        return at_end or (len(word) > 2 and word not in ("min", "second"))
    if word in words.AMOUNTS:
        names_a_thing = words.AMOUNTS[word] in (words.PIECES, words.UNITS) and word not in ("pcs", "each", "ea")
        return before_rate or (at_end and not names_a_thing)
    if word in ("thousands", "millions", "cents", "%", "'000", "000s") or (word == "k" and not first):
        return True
    is_code = token.upper() in words.COMMON_CURRENCIES or _thousands_of(token) is not None
    return token[-1] in words.SYMBOLS or (is_code and not first) or (word in words.SIGNS and at_end)


def _above_line(token: str, before: dict[str, Any], of_time: bool) -> dict[str, Any] | None:
    """Return the parts of a unit that a word before any "per" gives, or None if it is not understood."""
    word = token.lower()
    if word in words.TIMES and (of_time or word not in ("mn", "sek")):
        return {"time": words.TIMES[word]}
    if word == "m" and of_time:
        return {"time": "minutes"}
    if word in words.RATES:
        return {"per_time": words.RATES[word]}
    if word == "each" or (word == "ea" and ("time" in before or "currency" in before)):
        return {"per_amount": words.PIECES}
    if word in words.AMOUNTS:
        return {"amount": words.AMOUNTS[word]}
    if word in ("%", "percent", "pct"):
        return {"percent": "%"}
    if word in words.SIGNS:
        return {} if currencies_of(before.get("currency", "")) <= words.SIGNS[word] else {"currency": token}
    if token in words.ISO_CURRENCIES or token.upper() in words.COMMON_CURRENCIES:
        if token.upper() in currencies_of(before.get("currency", "")):
            del before["currency"]  # "$ CAD" is CAD.
        return {"currency": token.upper()}
    if currency := _thousands_of(token):
        return {"currency": currency, "multiple": token}
    if word in words.IGNORED or word in words.WHOLES or re.fullmatch("1|20[0-9]{2}", word):
        return {}
    if word in words.MULTIPLES or word == "x" or re.search("[0-9]", word):
        return {} if "multiple" in before else {"multiple": token}
    return None


def _below_line(word: str) -> dict[str, Any] | None:
    """Return the parts of a unit that a word after "per" gives, or None if it is not understood."""
    if word in words.TIMES:
        return {"per_time": words.TIMES[word]}
    if word in words.AMOUNTS:
        return {"per_amount": words.AMOUNTS[word]}
    if word in words.WHOLES:
        return {"per_amount": words.WHOLE}
    if word in words.COUNTS:
        return {"per_count": words.COUNTS[word]}
    if re.fullmatch("10*", digits := re.sub("[ ,.'’]", "", word)):
        return {"per_count": float(digits)}
    return {} if word in words.IGNORED or word == "late" else None


def _thousands_of(token: str) -> str | None:
    """Return the currency of a word such as kEUR, TEUR or M$, or None."""
    currency = token[1:].upper()
    is_currency = currency in words.COMMON_CURRENCIES or (len(currency) == 1 and currency in words.SYMBOLS)
    return currency if is_currency and token[0] in "kKTmM" else None
