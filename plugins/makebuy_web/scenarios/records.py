"""The page's own small JSON files, beside the instances and results that makebuy writes."""

import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from makebuy import Fault, InputError


def read_record(path: Path) -> dict[str, Any]:
    """Return a file's object, which is empty if there is no file."""
    try:
        record = json.loads(path.read_bytes())
    except FileNotFoundError:
        return {}
    except ValueError as error:
        raise InputError(Fault(f"it is not valid JSON ({error}); repair or delete it", str(path))) from None
    if not isinstance(record, dict):
        raise InputError(Fault("it holds no JSON object; repair or delete it", str(path)))
    return record


def write_record(path: Path, record: Mapping[str, Any]) -> None:
    """Replace a file by a whole new one, or not at all."""
    temporary = path.with_name(f".{path.name}.tmp")
    with temporary.open("w", encoding="utf-8") as file:
        json.dump(record, file, indent=1)
        file.flush()
        os.fsync(file.fileno())
    temporary.replace(path)


def revision_of(path: Path) -> str:
    """Return a text that changes whenever a file is replaced, and is empty while there is none."""
    try:
        status = path.stat()
    except FileNotFoundError:
        return ""
    return f"{status.st_ino}-{status.st_mtime_ns}-{status.st_size}"
