"""Bytes to text, in whichever encoding a file was saved."""

from __future__ import annotations

import codecs
import re

from makebuy._schema.errors import Fault, InputError

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_SAMPLE = 2**20
_SUPERSETS = {"shift_jis": "cp932", "euc_kr": "cp949", "gbk": "gb18030"}
"""What Windows writes under the names that the detector gives."""


def decode(data: bytes, source: str, encoding: str | None, notes: list[str]) -> str:
    """Return the text, with plain line ends. Nothing in a file names its code page, so a note says which was taken."""
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, utf-16 or cp1252") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(Fault(f"it is not {encoding} text ({error}); decide with --encoding", source)) from None
        encoding, text = _likeliest(data)
        notes.append(f"{source}: not UTF-8, so read as {encoding}; if names look wrong, pass --encoding")
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(Fault("it is not a text file; expected CSV, TSV, JSON, TOML or a workbook", source))
    if "\r" in text:
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n")
    return text


def _unmarked(data: bytes) -> str | None:
    """Return the kind of UTF-16, which without its mark shows as a zero in every other byte, or None."""
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) * 4 <= len(head):
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _likeliest(data: bytes) -> tuple[str, str]:
    """Return the likeliest encoding and the text. A file edited in two programs is UTF-8 but for a few bytes."""
    text, stray = data.decode(errors="surrogateescape"), re.compile("[\udc80-\udcff]")
    head = text[:_SAMPLE]
    if len(re.findall("[^\x00-\x7f]", head)) >= 4 * len(stray.findall(head)):
        mended = stray.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)
        return "UTF-8 with stray cp1252 characters", mended
    encoding = _code_page(data)
    return encoding, data.decode(encoding, errors="replace")


def _code_page(data: bytes) -> str:
    """Return the code page by Firefox's detector, which is made for samples as short as a few names."""
    from chardetng_py import detect

    lines = [line for line in data[: 16 * _SAMPLE].splitlines() if not line.isascii()]
    sample = b"\n".join(dict.fromkeys(lines))[:_SAMPLE]
    # Signs such as £, € and ° are no letters, and say nothing about a language.
    letters = re.sub(rb"(?<![A-Za-z\x80-\xff])[\x80\xa0\xa3\xa5\xb0\xbc-\xbe\xd8]+(?![A-Za-z\x80-\xff])", b" ", sample)
    if letters.isascii():
        return "cp1252"
    name = codecs.lookup(detect(letters).replace("windows-874", "cp874")).name
    return _SUPERSETS.get(name, name)
