"""One instance solved under several values of its settings, or with columns scaled."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import product
from typing import TYPE_CHECKING, Any

import numpy as np

from makebuy import charts
from makebuy._input import find_field, read_settings
from makebuy._interfaces.documents import plain
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.result import Progress, Result
from makebuy._interfaces.solver import Solver
from makebuy._interfaces.summary import format_names
from makebuy._schema.errors import InputError, unknown_name
from makebuy._schema.fields import Field
from makebuy._schema.table import Table
from makebuy._solving.changes import changed_decisions
from makebuy._solving.solve import START_KEPT, check, solve

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_POINTS = 1000
_FACTOR = Field("factor", "fraction", "", minimum=0)


@dataclass(frozen=True)
class Sweep:
    """The result at each point, and how each plan differs from the last one before it."""

    points: Sequence[Mapping[str, Any]]
    """A setting's value by its name; a column's factor by ``table.column``."""
    results: Sequence[Result]
    table: Table
    """A row for each point: its values, status, objective, gap, parts, and which decisions changed."""
    changes: Table
    """A row for each changed decision: point, table, item, before and after."""

    @property
    def titles(self) -> list[str]:
        """Each point in words."""
        return list(map(_title, self.points))

    def chart(self, ax: Axes | None = None) -> Axes:
        """The objective and its parts at each point, marked with the number of changed decisions."""
        ax = charts.axes(ax, f"Objective against {format_names(list(self.table.columns)[: len(self.points[0])])}")
        at = np.arange(len(self.points))
        parts = dict.fromkeys(name for result in self.results for name in result.parts)
        for name, colour in zip(parts if len(parts) > 1 else (), charts.PALETTE, strict=False):
            values = [result.parts.get(name, np.nan) for result in self.results]
            ax.plot(at, values, ".--", color=colour, linewidth=1, label=name.replace("_", " "))
        ax.plot(at, self.table["objective"], "o-", color="black", label="total")
        for x, y, count in zip(at[:20], self.table["objective"], self.table["changes"], strict=False):
            if count:
                ax.annotate(f"{count:,} changed", (x, y), (0, 7), textcoords="offset points", ha="center", size=8)
        shown = at[:: -(-len(at) // 12)]
        ax.set_xticks(shown, [charts.label(_title(self.points[x], names=False)) for x in shown])
        ax.yaxis.set_major_formatter("{x:,.10g}")
        ax.margins(y=0.12)
        ax.set_xlim(-0.3, len(at) - 0.7)
        charts.legend(ax)
        return ax


def sweep(
    problem: Problem,
    vary: Mapping[str, Sequence[Any]],
    solver: str | Solver[Any] | None = None,
    *,
    options: Mapping[str, Any] | None = None,
    time_limit: float | None = 10.0,
    gap: float = 0.0,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Sweep:
    """Solve once for each combination of values. The other arguments are those of ``solve``, for each solve.

    A key of ``vary`` is a setting, which takes the values, or a column (``"column"`` or ``"table.column"``), which is
    multiplied by them: 1.2, "120%" and "+20%" are the same. Whole-number columns are rounded.

    Each solve starts from the plan before it where that is valid, so a decision changes only for the better.
    """
    axes = dict(_axis(problem, key, values) for key, values in vary.items())
    if not 0 < np.prod([float(len(values)) for values in axes.values()]) * len(axes) <= MOST_POINTS * len(axes):
        raise InputError(f"a sweep needs something to vary, and 1 to {MOST_POINTS:,} points")
    points = [dict(zip(axes, values, strict=True)) for values in product(*axes.values())]
    for point in points:
        _varied(problem, point)  # A bad last value must not cost the user every solve before it.

    results: list[Result] = []
    changes: list[list[tuple[str, ...]]] = []
    for point in points:
        varied = _varied(problem, point)
        last = next((result for result in reversed(results) if result.plan), None)
        start = last if last and not problem.model.noisy and check(varied, last).feasible else None
        limits: dict[str, Any] = {"time_limit": time_limit, "gap": gap, "seed": seed, "threads": threads}
        result = solve(varied, solver, options=options, start=start, progress=progress, **limits)
        results.append(replace(result, notes=tuple(note for note in result.notes if note != START_KEPT)))
        changes.append(list(changed_decisions(problem.model, last.plan, results[-1].plan)) if last else [])
        if results[-1].stopped == "interrupted":
            break
    points = points[: len(results)]
    rows = [(_title(point), *change) for point, mine in zip(points, changes, strict=True) for change in mine]
    columns = {name: [row[at] for row in rows] for at, name in enumerate(("point", "table", "item", "before", "after"))}
    return Sweep(points, results, _overview(points, results, changes), Table(columns))


def _axis(problem: Problem, key: str, values: Sequence[Any]) -> tuple[str, list[Any]]:
    model = problem.model
    if setting := find_field(model.settings, key):
        return setting.name, [read_settings([setting], {setting.name: v}, "setting")[setting.name] for v in values]
    scalable = {
        f"{spec.name}.{column.name}": column
        for spec in model.tables
        for column in spec.columns
        if problem.tables[spec.name][column.name].dtype.kind in "fi" and column.name not in spec.key
    }
    found = [name for name in scalable if key in (name, name.partition(".")[2])]
    found = found or [name for name, column in scalable.items() if find_field([column], key)]
    filled = [name for name in found if not np.isnan(_column(problem, name)).all()]
    if found and not filled:
        raise InputError(f"{found[0]} is empty in this instance, so scaling it would change nothing")
    found = filled
    if len(found) > 1:
        raise InputError(f"{key!r} could be {format_names(found)}; name one of them")
    if not found:
        names = [*(field.name for field in model.settings), *(column.name for column in scalable.values())]
        raise InputError(unknown_name("setting or column of numbers", key, dict.fromkeys(names)))
    return found[0], list(_factors(key, values))


def _column(problem: Problem, name: str) -> Any:
    table, _, column = name.partition(".")
    return problem.tables[table][column]


def _factors(key: str, values: Sequence[Any]) -> Iterator[float]:
    for value in values:
        text = str(value).strip().lstrip("x×*")
        sign = {"+": 1, "-": -1}.get(text[:1], 0) if text.endswith("%") else 0
        size = read_settings([_FACTOR], {"factor": text[abs(sign) :]}, f"{key}:")["factor"]
        yield round(1 + sign * size, 12) if sign else size


def _varied(problem: Problem, point: Mapping[str, Any]) -> Problem:
    tables: dict[str, dict[str, Any]] = {}
    for spec in problem.model.tables:
        for column in spec.columns:
            if (factor := point.get(f"{spec.name}.{column.name}", 1)) != 1:
                table = tables.setdefault(spec.name, dict(problem.tables[spec.name].columns))
                scaled = table[column.name] * factor
                # Rounding to nine places keeps 1.1 × 19.99 a decimal.
                tidy = np.where((np.abs(scaled) > 1e-3) & (np.abs(scaled) < 1e6), scaled.round(9), scaled)
                table[column.name] = np.rint(scaled) if column.kind == "integer" else tidy
    try:
        return problem.replace(settings={k: v for k, v in point.items() if k in problem.settings}, tables=tables)
    except InputError as error:
        raise InputError(f"with {_title(point)}: {error}") from None


def _cell(value: Any) -> Any:
    return " ".join(plain(value)) if isinstance(value, tuple) else plain(value)


def _short(key: str, point: Mapping[str, Any]) -> str:
    """A column without its table, where that is clear."""
    name = key.rpartition(".")[2]
    return name if [other.rpartition(".")[2] for other in point].count(name) == 1 else key


def _title(point: Mapping[str, Any], *, names: bool = True) -> str:
    texts = {key: f"{value:.10g}" if isinstance(value, float) else str(_cell(value)) for key, value in point.items()}
    signs = {key: "× " if "." in key else "= " if names else "" for key in point}
    return ", ".join(f"{_short(key, point) + ' ' if names else ''}{signs[key]}{text}" for key, text in texts.items())


def _overview(
    points: Sequence[Mapping[str, Any]], results: Sequence[Result], changes: Sequence[Sequence[tuple[str, ...]]]
) -> Table:
    columns: dict[str, Any] = {_short(key, points[0]): [_cell(point[key]) for point in points] for key in points[0]}
    columns["status"] = [result.status for result in results]
    columns |= {name: np.array([getattr(result, name) for result in results], float) for name in ("objective", "gap")}
    parts = dict.fromkeys(name for result in results for name in result.parts)
    for name in parts if len(parts) > 1 else ():
        columns.setdefault(name, np.array([result.parts.get(name) for result in results], float))
    columns["changes"] = [len(mine) for mine in changes]
    columns["changed"] = list(map(_in_brief, changes))
    return Table(columns)


def _in_brief(changes: Sequence[tuple[str, ...]]) -> str:
    """The first few items. Those with names of several parts would run together, so they are counted by table."""
    items = list(dict.fromkeys(item for _, item, *_ in changes))
    if any("," in item for item in items):
        items = [f"{count:,} in {table}" for table, count in Counter(table for table, *_ in changes).items()]
    return format_names(items, 3)
