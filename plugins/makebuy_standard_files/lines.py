"""Reads a text file line by line, so that every complaint can name its line."""

import codecs
import math
from dataclasses import dataclass
from pathlib import Path

from makebuy import Fault, InputError

# How much of an unexpected text a message quotes.
QUOTED_CHARACTERS = 40


@dataclass(frozen=True)
class Line:
    """One line that is not blank, without the white space around it."""

    path: Path
    number: int
    text: str

    def error(self, message: str) -> InputError:
        """Make the error for something wrong on this line."""
        return InputError(Fault(message, f"{self.path}, line {self.number}"))

    def unexpected(self, what: str, found: str | None = None) -> InputError:
        """Make the error for finding this line, or a part of it, in place of something else."""
        found = self.text if found is None else found
        if len(found) > QUOTED_CHARACTERS:
            found = found[:QUOTED_CHARACTERS] + "…"
        return self.error(f"expected {what}, found {found!r}")

    def fields(self, what: str, count: int | None = None, separator: str | None = None) -> list[str]:
        """Split the line, by default at white space, and check the number of fields if it is given."""
        fields = [field.strip() for field in self.text.split(separator)]
        if count is not None and len(fields) != count:
            values = "1 value" if count == 1 else f"{count:,} values"
            raise self.unexpected(f"{what} ({values}, not {len(fields):,})")
        return fields

    def amount(self, field: str, what: str, minimum: float = 0) -> float:
        """Read a field as a finite number."""
        try:
            value = float(field)
        except ValueError:
            raise self.unexpected(f"a number for {what}", field) from None
        if not math.isfinite(value) or value < minimum:
            raise self.unexpected(f"a number of at least {minimum:g} for {what}", field)
        return value

    def whole(self, field: str, what: str, minimum: int = 0, maximum: int | None = None) -> int:
        """Read a field as a whole number."""
        value = self.amount(field, what, -math.inf)
        if value.is_integer() and value >= minimum and (maximum is None or value <= maximum):
            return int(value)
        limits = f"of at least {minimum}" if maximum is None else f"from {minimum} to {maximum}"
        raise self.unexpected(f"a whole number {limits} for {what}", field)

    def amounts(self, what: str, count: int | None = None, separator: str | None = None) -> list[float]:
        """Read the whole line as numbers that are not negative."""
        return [self.amount(field, what) for field in self.fields(what, count, separator)]


class Lines:
    """The lines of a file, taken one at a time. Blank lines, and comments that begin with #, are left out."""

    def __init__(self, path: Path) -> None:
        stripped = (text.strip() for text in _decode(path.read_bytes()).splitlines())
        self._path = path
        self._lines = [Line(path, number, text) for number, text in enumerate(stripped, 1) if text and text[0] != "#"]
        self._next = 0

    @property
    def remaining(self) -> list[Line]:
        """The lines that have not been taken."""
        return self._lines[self._next :]

    def peek(self) -> Line | None:
        """Return the next line without taking it, or None at the end."""
        return self._lines[self._next] if self._next < len(self._lines) else None

    def take(self, what: str) -> Line:
        """Take the next line, which should hold this."""
        line = self.peek()
        if line is None:
            raise self.ended(what)
        self._next += 1
        return line

    def ended(self, what: str) -> InputError:
        """Make the error for a file that ends before this."""
        if not self._lines:
            return Line(self._path, 1, "").error(f"the file is empty; expected {what}")
        return self._lines[-1].error(f"the file ends here; expected {what}")

    def expect(self, text: str) -> None:
        """Take a line that must be this text."""
        line = self.take(repr(text))
        if line.text.lower() != text.lower():
            raise line.unexpected(repr(text))

    def expect_end(self) -> None:
        """Check that no line is left."""
        line = self.peek()
        if line is not None:
            raise line.unexpected("the end of the file")


class Numbers:
    """The rest of a file as a stream of numbers, for layouts in which line breaks mean nothing."""

    def __init__(self, lines: Lines) -> None:
        self._lines = lines
        self._fields = [(line, field) for line in lines.remaining for field in line.text.split()]
        self._next = 0

    def __len__(self) -> int:
        return len(self._fields) - self._next

    def take(self, what: str, *, positive: bool = False) -> float:
        """Take the next number, which must not be negative."""
        if not self:
            raise self._lines.ended(what)
        line, field = self._fields[self._next]
        self._next += 1
        value = line.amount(field, what)
        if positive and value == 0:
            raise line.unexpected(f"a number above 0 for {what}", field)
        return value

    def take_many(self, count: int, what: str) -> list[float]:
        """Take this many numbers."""
        return [self.take(what) for _ in range(count)]

    def expect_end(self) -> None:
        """Check that no number is left."""
        if self:
            line, field = self._fields[self._next]
            raise line.unexpected("the end of the file", field)


def numbered(prefix: str, count: int) -> list[str]:
    """Return names for things that a file only counts: the prefix, and a number from 1."""
    return [f"{prefix}{number}" for number in range(1, count + 1)]


def _decode(data: bytes) -> str:
    if data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return data.decode("utf-16", errors="replace")
    return data.decode("utf-8-sig", errors="replace")
