"""Files in a format that the user names, such as the literature's benchmark files. One may hold many instances."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from contextlib import suppress
from pathlib import Path

from makebuy._input.formats.documents import from_mapping
from makebuy._input.sheets import Source
from makebuy._interfaces.model import Model
from makebuy._interfaces.summary import format_names
from makebuy._plugins.hooks import FileInstance, Format
from makebuy._schema.errors import Fault, InputError, unknown_name
from makebuy._schema.limits import FILE_BYTES

# How many of a file's instances a message names.
NAMES_SHOWN = 3
# A file that could not be read is tried in every format, unless it is so large that this would be felt.
MAX_TRIED_BYTES = 2**20


def find_format(name: str, known: Mapping[str, Format]) -> Format:
    """Look a format up among those that plugins offer by name."""
    if name not in known:
        raise InputError(unknown_name("format", name, known))
    return known[name]


def read_instances(path: Path, form: Format) -> list[FileInstance]:
    """Read every instance of a file. There is at least one, and their names differ."""
    try:
        if path.stat().st_size > FILE_BYTES:
            raise InputError(Fault(f"it is larger than the limit of {FILE_BYTES >> 20} MB", str(path)))
        instances = _call_reader(path, form)
    except OSError as error:
        raise InputError(Fault(f"it cannot be read: {error.strerror or error}", str(path))) from None
    if not instances:
        raise InputError(Fault(f"it holds no {form.name} instance", str(path)))
    name, count = Counter(instance.name for instance in instances).most_common(1)[0]
    if count > 1:
        raise InputError(Fault(f"{count} of its instances are named {name!r}", str(path)))
    return instances


def _call_reader(path: Path, form: Format) -> list[FileInstance]:
    if form.read_instances is not None:
        return list(form.read_instances(path))
    if form.read is not None:
        return [FileInstance(path.stem, form.read(path))]
    raise InputError(f"the format {form.name} can only be written")


def suggest_format(path: Path, known: Mapping[str, Format]) -> None:
    """Raise an error that says so, if a file that could not be read as a table is in one of these formats."""
    fitting = []
    for name, form in known.items():
        # Whatever a reader does with a file that was never meant for it, that file is not in its format.
        with suppress(Exception):
            if form.read_instances and path.is_file() and path.stat().st_size <= MAX_TRIED_BYTES:
                read_instances(path, form)
                fitting.append(name)
    if fitting:
        flags = " or ".join(f"--format {name}" for name in fitting)
        raise InputError(Fault(f"it is no table, but it reads as a standard benchmark file with {flags}", str(path)))


def choose_instance(instances: Sequence[FileInstance], wanted: str | int | None, path: Path) -> FileInstance:
    """Pick an instance by its name, or else by its number from 1. A file's only instance need not be named."""
    by_name = {instance.name: instance for instance in instances}
    if wanted is None and len(instances) == 1:
        return instances[0]
    if isinstance(wanted, str) and wanted in by_name:
        return by_name[wanted]
    if str(wanted).isdecimal() and 1 <= int(str(wanted)) <= len(instances):
        return instances[int(str(wanted)) - 1]
    missing = "" if wanted is None else f"there is no instance {wanted!r}: "
    noun = "instance" if len(instances) == 1 else "instances"
    held = f"it holds {len(instances):,} {noun} ({format_names(list(by_name), NAMES_SHOWN)})"
    raise InputError(Fault(f"{missing}{held}; choose one with --instance, by its name or its number", str(path)))


def source_of(instance: FileInstance, path: Path, tables: frozenset[str]) -> Source:
    """Return an instance's content, given the names of the tables that it may have."""
    name = str(path) if instance.name == path.stem else f"{path}, instance {instance.name}"
    source = from_mapping(instance.data, name, tables)
    source.notes += instance.notes
    source.warnings += instance.warnings
    return source


def check_model(instance: FileInstance, wanted: Model | None) -> None:
    """Refuse to read an instance as another model than its format gives."""
    given = instance.data.get("model")
    if wanted is not None and given not in (None, wanted.name):
        raise InputError(f"this format gives instances of {given}, not of {wanted.name}")
