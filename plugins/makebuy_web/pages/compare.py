"""The screen that sets two scenarios side by side."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from flask import Blueprint, render_template, request

import makebuy
from makebuy import InputError, Problem, TableSpec
from makebuy_web.pages import site
from makebuy_web.pages.wording import as_typed, label
from makebuy_web.scenarios.scenario import Scenario, Solved

pages = Blueprint("compare", __name__)
MOST_ROWS = 300


class Figure(NamedTuple):
    """The objective, or one of its parts, in both scenarios."""

    name: str
    first: float
    second: float

    @property
    def difference(self) -> float:
        """What the second has more, without the noise of rounding."""
        return round(self.second - self.first, 9)


class Difference(NamedTuple):
    """A setting, a row or a cell in which two instances differ."""

    place: str
    first: str
    second: str


@pages.get("/compare")
def show() -> str:
    """Compare the two scenarios chosen. In place of one that is not, take one that is not the other."""
    names = [scenario.name for scenario in site.folder().scenarios() if scenario.result_path.exists()]
    second = request.args.get("second")
    first = request.args.get("first") or next((name for name in names if name != second), None)
    second = second or next((name for name in names if name != first), None)
    view: dict[str, Any] = {"names": names, "first": first, "second": second}
    try:
        if first is None or second is None:
            raise InputError("it takes two solved scenarios. Copy one, change the copy, and solve it")
        view |= _comparison(site.scenario(first), site.scenario(second))
    except InputError as error:
        view["obstacle"] = str(error)
    return render_template("compare.html", most=MOST_ROWS, **view)


def _comparison(first: Scenario, second: Scenario) -> dict[str, Any]:
    (old_problem, old), (new_problem, new) = _with_plan(first), _with_plan(second)
    model = old_problem.model
    if new.model != old.model:
        raise InputError(f"these are of different models, {old.model} and {new.model}, so their plans have no match")
    assert old.objective is not None
    assert new.objective is not None
    names = dict.fromkeys([*old.parts, *new.parts])
    changes = makebuy.compare_plans(model, old.plan, new.plan)
    return {
        "results": (old, new),
        "total": Figure(model.objective, old.objective, new.objective),
        "terms": [Figure(name, old.parts.get(name, 0.0), new.parts.get(name, 0.0)) for name in names],
        "changes": changes.take(slice(MOST_ROWS)),
        "change_count": len(changes),
        "differences": list(_differences(old_problem, new_problem)),
        "outdated": [scenario.name for scenario in (first, second) if scenario.is_outdated()],
    }


def _with_plan(scenario: Scenario) -> Solved:
    solved = scenario.solved()
    if solved is None or not solved.result.plan:
        raise InputError(f"the scenario {scenario.name!r} has no plan yet")
    return solved


def _differences(first: Problem, second: Problem) -> Iterator[Difference]:
    for name, value in first.settings.items():
        if value != second.settings[name]:
            yield Difference(label(name), as_typed(value), as_typed(second.settings[name]))
    for spec in first.model.tables:
        yield from _table_differences(spec, _rows_by_key(first, spec), _rows_by_key(second, spec))


def _table_differences(spec: TableSpec, old: dict[str, Any], new: dict[str, Any]) -> Iterator[Difference]:
    for key in old | new:
        place = f"{label(spec.name)}, {key}"
        if key not in old or key not in new:
            yield Difference(place, "present" if key in old else "absent", "present" if key in new else "absent")
            continue
        for field in spec.columns:
            before, after = as_typed(old[key][field.name]), as_typed(new[key][field.name])
            if before != after:
                yield Difference(f"{place}: {label(field.name).lower()}", before, after)


def _rows_by_key(problem: Problem, spec: TableSpec) -> dict[str, Any]:
    rows = problem.tables[spec.name]
    if not spec.key:
        return {f"row {number}": row for number, row in enumerate(rows, 1)}
    return {", ".join(as_typed(row[name]) for name in spec.key): row for row in rows}
