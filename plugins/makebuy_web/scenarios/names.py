"""Names of scenarios and uploads. Each is one folder's or file's name, which is valid on every system."""

import re

from makebuy import InputError

LONGEST = 60
_FORBIDDEN = re.compile(r'[<>:"/\\|?*\x00-\x1f\x7f\ud800-\udfff]')
_DEVICE = re.compile(r"(con|prn|aux|nul|com\d|lpt\d)(\..*)?", re.IGNORECASE)


def check_name(name: str) -> None:
    """Raise InputError, with the cause, unless a folder can have this name."""
    if not 0 < len(name) <= LONGEST:
        raise InputError(f"a scenario needs a name of 1 to {LONGEST} characters")
    if forbidden := _FORBIDDEN.search(name):
        raise InputError(f"a scenario's name is also its folder's, so it cannot hold {forbidden[0]!r}")
    if name != name.strip(". "):
        raise InputError("a scenario's name cannot begin or end with a dot or a space")
    if _DEVICE.fullmatch(name):
        raise InputError(f"Windows keeps the name {name!r} for a device; choose another")


def tidy_name(text: str) -> str:
    """Turn a file's name into a valid one, without its folders. A long name keeps its end, which has the suffix."""
    last = re.split(r"[/\\]", text)[-1]
    name = _FORBIDDEN.sub("_", last)[1 - LONGEST :].strip(". ")
    return f"_{name}" if not name or _DEVICE.fullmatch(name) else name
