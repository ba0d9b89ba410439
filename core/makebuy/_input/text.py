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
_LEGACY = ["cp1250", "cp1251", "cp1253", "cp1255", "cp1256", "cp932", "cp949", "gb18030", "big5"]


def decode(data: bytes, source: str, encoding: str | None, notes: list[str]) -> str:
    """The text, with plain line ends. Nothing in a file names its legacy code page, so a note says which was taken."""
    encoding = encoding or next((name for mark, name in _MARKS if data.startswith(mark)), None) or _unmarked(data)
    try:
        text = data.decode(encoding or "utf-8")
    except LookupError:
        raise InputError(f"unknown encoding {encoding!r}; try utf-8, utf-16 or cp1252") from None
    except UnicodeError as error:
        if encoding:
            raise InputError(Fault(f"it is not {encoding} text ({error}); decide with --encoding", source)) from None
        encoding, text = _unsure(data)
        notes.append(f"{source}: not UTF-8, so read as {encoding}; if names look wrong, pass --encoding")
    text = text.lstrip("\ufeff").rstrip("\x00\x1a")
    if "\x00" in text:
        raise InputError(Fault("it is not a text file; expected CSV, TSV, JSON, TOML or a workbook", source))
    return text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n") if "\r" in text else text


def _unmarked(data: bytes) -> str | None:
    """UTF-16 without its mark shows as a zero in every other byte."""
    head = data[:400]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    return None if max(even, odd) * 4 <= len(head) else "utf-16-be" if even > odd else "utf-16-le"


def _unsure(data: bytes) -> tuple[str, str]:
    """The likeliest encoding, and the text. A file that was edited in two programs is UTF-8 but for a few bytes."""
    text, stray = data.decode(errors="surrogateescape"), re.compile("[\udc80-\udcff]")
    head = text[: 2**20]
    if len(re.findall("[^\x00-\x7f]", head)) >= 4 * len(stray.findall(head)):
        mended = stray.sub(lambda byte: bytes([ord(byte[0]) & 0xFF]).decode("cp1252", "replace"), text)
        return "UTF-8 with stray cp1252 characters", mended
    encoding = _legacy(data)
    return encoding, data.decode(encoding, errors="replace")


def _legacy(data: bytes) -> str:
    # Accents scattered among plain letters are too little for statistics, and nearly always Western European.
    runs = re.findall(rb"[\x80-\xff]+", data[: 2**20])
    scattered = sum(map(len, runs)) < 2 * len(runs) or all(re.fullmatch(rb"[\xc0-\xff]{1,2}", run) for run in runs)
    if scattered and not re.search(rb"[\x81-\x83\x8d\x8f\x90\x9d]", data):
        return "cp1252"
    # Russian words are capitals from C0 followed by small letters from E0, as two-byte scripts rarely are.
    if (
        all(re.fullmatch(rb"[\xa8\xc0-\xdf]?[\xb8\xe0-\xff]*|[\xc0-\xdf]{2,4}", run) for run in runs)
        and max(data) > 0xDF
    ):
        return "cp1251"

    from charset_normalizer import from_bytes

    best = from_bytes(b" ".join(re.findall(rb"(?:[\x80-\xff][@-~]?)+", data[: 2**20])), cp_isolation=_LEGACY).best()
    return "cp1252" if best is None else best.encoding
