"""The sheet or CSV file that holds an instance's settings, one to a row."""

from __future__ import annotations

from dataclasses import replace

from makebuy._input.sheets import Sheet, Source
from makebuy._input.spelling import spelling
from makebuy._schema.cells import as_text
from makebuy._schema.errors import Fault, InputError
from makebuy._schema.frames import is_blank

_HEADER_DEPTH = 10


def absorb_settings(sheet: Sheet, source: Source) -> None:
    """Take names and values from the first two filled columns of a settings sheet. A third may hold remarks."""
    columns = [column for column in sheet.columns if not all(map(is_blank, column))]
    if not columns:
        return
    empty = [""] * len(sheet.rows)
    names, values, remarks = [*columns, empty, empty][:3]
    if any(map(_is_header, values[:_HEADER_DEPTH], names)):
        names, values = values, names
    filled = [index for index, name in enumerate(names) if as_text(name)]
    header = next((index for index in filled[:_HEADER_DEPTH] if _is_header(names[index], values[index])), None)
    if header is not None:
        filled = [index for index in filled if index > header]
    elif filled and is_blank(values[filled[0]]):  # A title.
        filled = filled[1:]

    seen = set(map(spelling, source.settings))
    for index in filled:
        name, place = as_text(names[index]), Fault("", sheet.source, int(sheet.rows[index]))
        if name.startswith("#"):
            continue
        if spelling(name) in seen:
            raise InputError(replace(place, message=f"the setting {name!r} is given twice"))
        if sheet.delimiter == "," and as_text(remarks[index])[:1].isdigit():
            raise InputError(replace(place, message=f"the value of {name!r} holds a comma; put it in double quotes"))
        seen.add(spelling(name))
        name = spelling(name) if spelling(name) in ("model", "format") else name
        source.settings[name] = values[index]
        source.places[name] = place
    source.settings_delimiter = sheet.delimiter


def _is_header(name: object, value: object) -> bool:
    names_settings = spelling(str(name)) in ("setting", "settings", "name", "key", "parameter")
    return names_settings and spelling(str(value)) == "value"
