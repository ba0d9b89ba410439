"""The screen that shows how a file was read, and lets the user decide otherwise."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from flask import Blueprint, abort, render_template, request
from werkzeug.datastructures import MultiDict

import makebuy
from makebuy import Field, InputError, Preview, SheetPreview
from makebuy_web.pages import site
from makebuy_web.pages.marks import Mark, Place, marks_on
from makebuy_web.pages.site import Answer
from makebuy_web.scenarios.choices import PAIRED, Choices, read_with
from makebuy_web.scenarios.scenario import Source

pages = Blueprint("reading", __name__)
FIRST_ROWS = 8
MOST_MARKED_ROWS = 40
MOST_COLUMNS = 200
STYLES = {
    "decimal": {"point": "Point: 1,234.5", "comma": "Comma: 1.234,5"},
    "date-order": {"dmy": "Day first: 31/12", "mdy": "Month first: 12/31"},
    "delimiter": {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Bar"},
    "encoding": {
        "utf-8": "UTF-8",
        "utf-16": "UTF-16",
        "cp1252": "Western European",
        "cp1250": "Central European",
        "cp1251": "Cyrillic",
        "cp1253": "Greek",
        "cp1254": "Turkish",
        "cp1255": "Hebrew",
        "cp1256": "Arabic",
        "cp1257": "Baltic",
        "cp874": "Thai",
        "cp932": "Japanese",
        "gb18030": "Chinese, simplified",
        "cp950": "Chinese, traditional",
        "cp949": "Korean",
    },
}
"""The values of the flags that describe a file's style, each with its label."""


class Shown(NamedTuple):
    """A sheet as the screen shows it."""

    sheet: SheetPreview
    positions: range
    indices: Sequence[int]
    """Which rows are shown: the first few, and those with a mark."""
    marks: Mapping[Place, Sequence[Mark]]
    fields: Mapping[str, Field]
    """What its headers could be taken for, by TABLE.COLUMN."""


@pages.get("/files/<key>")
def show(key: str) -> str:
    """Show the file as the form's choices read it, or at first as the remembered ones do."""
    upload = _upload(key)
    is_first = not request.args
    choices = site.folder().choices.recall(upload) if is_first else _choices(request.args)
    found = read_with(upload, choices)
    warnings = found.problem.warnings if found.problem else ()
    return render_template(
        "reading.html",
        key=key,
        file=upload.name,
        name=site.folder().free_name(upload.stem),
        found=found,
        warnings=warnings,
        sheets=[_shown(sheet, found, warnings) for sheet in found.sheets if sheet.headers],
        choices=choices,
        is_remembered=is_first and bool(choices.flags),
        models=makebuy.models(),
        formats=makebuy.formats(),
        instances=_instances(upload, choices.single("format")),
        styles=STYLES,
    )


@pages.post("/files/<key>")
def accept(key: str) -> Answer:
    """Make a scenario of the file, and remember how it was read."""
    upload, choices = _upload(key), _choices(request.form)
    problem = read_with(upload, choices).problem
    if problem is None:
        raise InputError("the file still has faults; settle them here, or correct the file and drop it again")
    site.folder().choices.remember(upload, choices)
    source = Source(upload.name, choices.words(), problem.reading, problem.warnings)
    scenario = site.folder().create(request.form["name"].strip(), problem, source)
    return site.go("plan.show", name=scenario.name)


def _upload(key: str) -> Path:
    return site.folder().uploads.find(key) or abort(404, "This file is no longer here. Drop it again.")


def _choices(form: MultiDict[str, str]) -> Choices:
    """Read the form. Its columns, sheets and settings are those of the model that it was showing."""
    pairs = [(flag, value) for flag, value in form.items(multi=True) if value]
    settings = [(name.removeprefix("set."), value) for name, value in pairs if name.startswith("set.")]
    shown, chosen = form.get("shown-model", ""), form.get("model", "")
    if chosen != form.get("chosen-model", "") and chosen != shown:
        # Another model has other tables, but may share settings.
        model = makebuy.models().get(chosen)
        declared = {field.name for field in model.settings} if model else set()
        pairs = [(flag, value) for flag, value in pairs if flag not in PAIRED]
        settings = [(name, value) for name, value in settings if name in declared]
    elif not chosen and any(flag in PAIRED for flag, _ in pairs):
        pairs.insert(0, ("model", shown))
    if not form.get("format"):
        pairs = [(flag, value) for flag, value in pairs if flag != "instance"]
    return Choices.of([*pairs, *(("set", f"{name}={value}") for name, value in settings)])


def _shown(sheet: SheetPreview, found: Preview, warnings: Sequence[str]) -> Shown:
    marks = marks_on(sheet, found.faults, warnings)
    marked_rows = {row for row, _ in marks}
    marked = [index for index, row in enumerate(sheet.rows) if row in marked_rows]
    first = range(min(FIRST_ROWS, len(sheet.rows)))
    indices = sorted({*first, *marked[:MOST_MARKED_ROWS]})
    positions = range(min(MOST_COLUMNS, len(sheet.headers)))
    return Shown(sheet, positions, indices, marks, _fields(found, sheet.table))


def _fields(found: Preview, table: str) -> dict[str, Field]:
    """Return the columns of a table by TABLE.COLUMN, with those of any that it holds for want of a sheet of its own."""
    if found.model is None or not table:
        return {}
    on_sheets = {sheet.table for sheet in found.sheets}
    within = [spec for spec in found.model.tables if spec.within == table and spec.name not in on_sheets]
    own = [spec for spec in found.model.tables if spec.name == table]
    by_name = {field.name: (spec, field) for spec in within + own for field in (*spec.columns, *spec.auxiliary)}
    return {f"{spec.name}.{name}": field for name, (spec, field) in sorted(by_name.items())}


def _instances(upload: Path, format_name: str) -> list[str]:
    """Name the instances of a file in a standard format. If it does not follow that, the preview has the fault."""
    if not format_name:
        return []
    try:
        return list(makebuy.load_all(upload, format=format_name))
    except InputError:
        return []
