"""Standard output and error, made safe against a narrow encoding, a full disk and a reader that has gone."""

from __future__ import annotations

import codecs
import io
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager, redirect_stderr, redirect_stdout, suppress
from typing import Any, TextIO, cast

BROKEN_PIPE = 141
"""The exit status that a shell gives a program ended by SIGPIPE."""
_IN_ASCII = {"−": "-", "–": "-", "—": "-", "…": "...", "×": "x", "≤": "<=", "≥": ">=", "±": "+/-", "→": "->"}


class OutputError(Exception):
    """Standard output cannot be written. It is no OSError, which click would turn into the status of "no plan"."""


class _CheckedOutput:
    """Standard output, whose failures can be told from those of any other file."""

    def __init__(self, stream: TextIO | None) -> None:
        self._stream = stream

    def write(self, text: str) -> int:
        if self._stream is None:
            raise OutputError("it is closed")
        with _as_output_error():
            return self._stream.write(text)

    def flush(self) -> None:
        if self._stream is not None:
            with _as_output_error():
                self._stream.flush()

    def isatty(self) -> bool:
        return self._stream is not None and self._stream.isatty()

    def __getattr__(self, name: str) -> Any:
        return getattr(self._stream, name)


@contextmanager
def guarded_streams() -> Iterator[None]:
    """Run a command so that a failure of standard output is one line and an exit status of its own."""
    for stream in (sys.stdout, sys.stderr):
        _choose_encoding(stream)
    original = sys.stdout
    checked = cast("TextIO", _CheckedOutput(original))
    with redirect_stdout(checked), redirect_stderr(sys.stderr or io.StringIO()):
        try:
            try:
                yield
            finally:
                checked.flush()
        except OutputError as error:
            _discard_pending(original)
            if isinstance(error.__cause__, BrokenPipeError):
                raise SystemExit(BROKEN_PIPE) from None
            with suppress(OSError):
                print(f"Error: standard output cannot be written: {error}", file=sys.stderr)
            raise SystemExit(2) from None


@contextmanager
def _as_output_error() -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise OutputError(error.strerror) from error


def _discard_pending(stream: TextIO | None) -> None:
    """Send what is still buffered nowhere, or Python would fail on it again as it exits."""
    if stream is not None:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())


def _choose_encoding(stream: TextIO | None) -> None:
    """Write UTF-8 to a pipe or a file, where Windows would use a code page, unless the user chose an encoding."""
    if isinstance(stream, io.TextIOWrapper):
        keep = stream.isatty() or "PYTHONIOENCODING" in os.environ
        stream.reconfigure(encoding=stream.encoding if keep else "utf-8", errors="makebuy-spell-out")


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    """Replace what an encoding lacks: a sign by its ASCII form, and anything else by an escape."""
    assert isinstance(error, UnicodeEncodeError)
    lacking = error.object[error.start : error.end]
    return "".join(_IN_ASCII.get(character) or ascii(character).strip("'") for character in lacking), error.end


codecs.register_error("makebuy-spell-out", _spell_out)
