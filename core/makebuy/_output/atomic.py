"""A file is written under a temporary name and renamed, so a failed or killed run leaves the earlier one whole."""

from __future__ import annotations

import os
import stat
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from makebuy._schema.errors import Fault, InputError


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a path beside the target, with its suffix. That replaces the target if the block ends well."""
    target = Path(os.path.realpath(path))
    unique = os.urandom(4).hex()
    temporary = target.with_name(f".{target.stem[:60]}.{unique}.tmp{path.suffix}")
    try:
        if target.exists() and not target.is_file():
            raise InputError(Fault("it cannot be written: it is not an ordinary file", str(path)))
        temporary.touch(exist_ok=False)
        yield temporary
        with temporary.open("rb+") as file:
            os.fsync(file.fileno())
        if target.exists():
            temporary.chmod(stat.S_IMODE(target.stat().st_mode))
        temporary.replace(target)
    except OSError as error:
        raise InputError(Fault(f"it cannot be written: {error.strerror or error}", str(path))) from None
    finally:
        with suppress(OSError):
            temporary.unlink()


def check_writable(path: Path) -> None:
    """Raise InputError now if the path could not be replaced later, so that no solve is spent on it."""
    folder = Path(os.path.realpath(path)).parent
    if folder.is_dir() and not os.access(folder, os.W_OK):
        raise InputError(Fault(f"it cannot be written: the folder {folder} is read-only", str(path)))
    if path.is_file() and os.access(path, os.W_OK):
        try:
            path.open("ab").close()
        except PermissionError:
            # Windows refuses to open, or to replace, a file that Excel has open.
            raise InputError(
                Fault("it cannot be written: it is open in another program; close it", str(path))
            ) from None
