"""Settings and options: names matched loosely, values read as declared, defaults filled in."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from makebuy._input.headers import spelling
from makebuy._input.sheets import Sheet, Source
from makebuy._input.units import wrong_unit
from makebuy._schema.cells import as_text, read_cell
from makebuy._schema.conventions import Conventions
from makebuy._schema.errors import Fault, InputError, unknown_name
from makebuy._schema.fields import Field
from makebuy._schema.frames import is_blank

_PLAIN = Conventions()


def read_settings(
    fields: Sequence[Field],
    given: Mapping[str, Any],
    what: str,
    conventions: Conventions = _PLAIN,
    places: Mapping[str, Fault] | None = None,
    source: str = "",
) -> dict[str, Any]:
    """A value for every field. Of two spellings of one name the later wins; a blank value means the default."""
    values = {field.name: field.default for field in fields}
    faults = []
    for name, cell in given.items():
        place = (places or {}).get(name, Fault(""))
        field = find_field(fields, name)
        if field is None:
            faults.append(replace(place, message=unknown_name(what, name, values)))
            continue
        try:
            if objection := wrong_unit(field, name):
                raise ValueError(objection)
            values[field.name] = field.default if is_blank(cell) else read_cell(field, cell, conventions)
        except ValueError as error:
            values[field.name] = None
            faults.append(replace(place, message=f"{what} {field.name}: {error}"))
    for field in fields:
        if values[field.name] is ...:
            faults.append(Fault(f"{what} {field.name} is missing ({field.help.rstrip('.')})", source))
    if faults:
        raise InputError(faults)
    return values


def find_field(fields: Sequence[Field], name: str) -> Field | None:
    exact = next((field for field in fields if field.name == name), None)
    return exact or next((f for f in fields if spelling(name) in map(spelling, (f.name, *f.aliases))), None)


def absorb_settings(sheet: Sheet, source: Source) -> None:
    """Take names and values from the first two filled columns of a settings sheet. A third may hold remarks."""
    columns = [column for column in sheet.columns if not all(map(is_blank, column))]
    if not columns:
        return
    if len(columns) > 1 and any(_is_header(as_text(b), a) for a, b in zip(columns[0][:10], columns[1], strict=False)):
        columns[:2] = columns[1], columns[0]
    names, values = columns[0], columns[1] if len(columns) > 1 else [""] * len(columns[0])
    entries = [
        (as_text(name), value, int(row)) for name, value, row in zip(names, values, sheet.rows, strict=True) if name
    ]
    header = next((at for at, entry in enumerate(entries[:10]) if _is_header(*entry[:2])), -1)
    for position, (name, value, row) in enumerate(entries[header + 1 :]):
        if not name or name.startswith("#") or (header < 0 and position == 0 and is_blank(value)):
            continue
        place = Fault("", sheet.source, row)
        name = spelling(name) if spelling(name) in ("model", "format") else name
        if spelling(name) in map(spelling, source.settings):
            raise InputError(replace(place, message=f"the setting {name!r} is given twice"))
        if sheet.delimiter == "," and len(columns) > 2 and as_text(columns[2][row - 1])[:1].isdigit():
            raise InputError(replace(place, message=f"the value of {name!r} holds a comma; put it in double quotes"))
        source.settings[name] = value
        source.places[name] = place


def _is_header(name: str, value: object) -> bool:
    return spelling(name) in ("setting", "settings", "name", "key", "parameter") and spelling(str(value)) == "value"
