"""The screens on which a scenario's settings and cells are changed."""

import math
from functools import partial

from flask import Blueprint, abort, render_template, request

from makebuy import Table
from makebuy_web.pages import site
from makebuy_web.pages.site import Answer
from makebuy_web.pages.wording import as_typed
from makebuy_web.scenarios.editing import Cell, with_cells, without_row

pages = Blueprint("data", __name__, url_prefix="/scenarios/<name>")
PAGE_ROWS = 100


@pages.get("/settings")
def settings(name: str) -> str:
    """Show the form of the model's settings."""
    scenario = site.scenario(name)
    revision = scenario.revision
    return render_template("settings.html", scenario=scenario, revision=revision, problem=scenario.problem())


@pages.post("/settings")
def save_settings(name: str) -> Answer:
    """Change the settings that the form names."""
    values = request.form.to_dict()
    seen = values.pop("_revision", "")
    revision = site.folder().edit(site.scenario(name), lambda problem: problem.replace(settings=values), seen)
    return {"revision": revision}


@pages.get("/tables/<table>")
def grid(name: str, table: str) -> str:
    """Show a page of the rows of a table that hold the text looked for."""
    scenario = site.scenario(name)
    revision, problem = scenario.revision, scenario.problem()
    spec = next((spec for spec in problem.model.tables if spec.name == table), None) or abort(404)
    content = problem.tables[table]
    wanted = request.args.get("find", "").strip()
    matching = _matching(content, wanted)
    last_page = max(1, math.ceil(len(matching) / PAGE_ROWS))
    page = min(max(1, request.args.get("page", 1, type=int)), last_page)
    indices = matching[(page - 1) * PAGE_ROWS :][:PAGE_ROWS]
    declared = {field.name for field in spec.columns}
    return render_template(
        "grid.html",
        scenario=scenario,
        revision=revision,
        problem=problem,
        spec=spec,
        carried=[column for column in content.columns if column not in declared],
        rows=zip(indices, content.take(indices), strict=True),
        length=len(content),
        matches=len(matching),
        wanted=wanted,
        page=page,
        last_page=last_page,
    )


@pages.post("/tables/<table>")
def save_cells(name: str, table: str) -> Answer:
    """Change the cells that the form names, each as ROW.COLUMN."""
    values = request.form.to_dict()
    seen = values.pop("_revision", "")
    cells = [_cell(place, text) for place, text in values.items()]
    scenario = site.scenario(name)
    revision = site.folder().edit(scenario, partial(with_cells, table=table, cells=cells), seen)
    return {"revision": revision, "length": len(scenario.problem().tables[table])}


@pages.post("/tables/<table>/<int:row>/remove")
def remove_row(name: str, table: str, row: int) -> Answer:
    """Remove a row."""
    change = partial(without_row, table=table, row=row)
    return {"revision": site.folder().edit(site.scenario(name), change, request.form["_revision"])}


@pages.get("/source")
def source(name: str) -> str:
    """Show how the user's file was read."""
    scenario = site.scenario(name)
    return render_template("source.html", scenario=scenario, problem=scenario.problem(), source=scenario.source())


def _matching(table: Table, wanted: str) -> list[int]:
    if not wanted:
        return list(range(len(table)))
    texts = ("\n".join(map(as_typed, row.values())).casefold() for row in table)
    return [index for index, text in enumerate(texts) if wanted.casefold() in text]


def _cell(place: str, text: str) -> Cell:
    row, _, column = place.partition(".")
    if not row.isdecimal():
        abort(400, f"expected a cell as ROW.COLUMN, found {place!r}")
    return Cell(int(row), column, text)
