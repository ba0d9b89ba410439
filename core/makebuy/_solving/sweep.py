"""One instance solved under several values of its settings, or with columns scaled."""

from __future__ import annotations

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING, Any

import numpy as np

from makebuy import charts
from makebuy._input import carry_columns
from makebuy._interfaces.model import Model
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.result import Progress, Result
from makebuy._interfaces.summary import format_names
from makebuy._schema.conforming import conform_plan
from makebuy._schema.table import Plan, Table
from makebuy._solving.changes import Change, changed_decisions, decisions_alone
from makebuy._solving.points import Point, as_cell, describe, problem_at, read_points, short_name
from makebuy._solving.solve import DEFAULT_SECONDS, START_KEPT, SolverChoice, solve
from makebuy._solving.state import Incumbent, with_plan

if TYPE_CHECKING:
    from matplotlib.axes import Axes

TIE = 1e-13
"""Two objectives this close, relatively, differ only by the order in which their terms were added."""
MOST_TICKS = 12
MOST_ANNOTATED = 20
OVERVIEW_COLUMNS = ("status", "objective", "gap", "changes", "changed")


@dataclass(frozen=True)
class Sweep:
    """The result at each point, and how each plan differs from the last one before it."""

    points: Sequence[Mapping[str, Any]]
    """A setting's value by its name; a column's factor by ``table.column``."""
    results: Sequence[Result]
    """The result at each point."""
    table: Table
    """A row for each point: its values, status, objective, gap, parts, and which decisions changed."""
    changes: Table
    """A row for each changed decision: point, table, item, before and after."""
    notes: Sequence[str] = ()
    """What the user should know about the sweep as a whole, such as a setting that had no effect."""

    @property
    def titles(self) -> list[str]:
        """Each point in words."""
        return list(map(describe, self.points))

    def chart(self, ax: Axes | None = None) -> Axes:
        """Draw the objective and its parts at each point, marked with the number of changed decisions.

        Args:
            ax: The axes to draw on; by default those of a new figure.

        Returns:
            The axes.
        """
        ax = charts.axes(ax, f"Objective against {varied_names(self)}")
        positions = np.arange(len(self.points))
        objectives = self.table["objective"]
        for name, colour in zip(_part_names(self.results), charts.PALETTE, strict=False):
            values = [result.parts.get(name, np.nan) for result in self.results]
            ax.plot(positions, values, ".--", color=colour, linewidth=1, label=name.replace("_", " "))
        ax.plot(positions, objectives, "o-", color="black", label="total")
        for at, count in enumerate(self.table["changes"][:MOST_ANNOTATED]):
            if count:
                place = (at, objectives[at])
                ax.annotate(f"{count:,} changed", place, (0, 7), textcoords="offset points", ha="center", size=8)
        stride = math.ceil(len(positions) / MOST_TICKS)
        labels = [charts.label(describe(point, names=False)) for point in self.points[::stride]]
        ax.set_xticks(positions[::stride], labels)
        ax.yaxis.set_major_formatter("{x:,.10g}")
        ax.margins(y=0.12)
        ax.set_xlim(-0.3, len(positions) - 0.7)
        charts.legend(ax)
        return ax


def sweep(
    problem: Problem,
    vary: Mapping[str, Sequence[Any]],
    solver: SolverChoice = None,
    *,
    options: Mapping[str, Any] | None = None,
    time_limit: float | None = DEFAULT_SECONDS,
    gap: float = 0.0,
    seed: int = 0,
    threads: int | None = None,
    progress: Callable[[Progress], None] | None = None,
) -> Sweep:
    """Solve once for each combination of values.

    Each solve starts from the decisions before it where those are valid, so a decision changes only for the better.

    Args:
        problem: The instance.
        vary: Values by name. A setting takes them. A column (``"column"`` or ``"table.column"``) is multiplied by
            them: 1.2, "120%" and "+20%" are the same, and whole-number columns are rounded.
        solver: As for ``solve``.
        options: The solver's options.
        time_limit: Seconds for each point, or None for no limit.
        gap: Stop each solve once its plan is proven within this fraction of the best.
        seed: The seed of every solve.
        threads: Every available core by default.
        progress: Called whenever the best plan or the bound of the current solve improves.

    Returns:
        The results and the changes between them. After Ctrl-C it has the points up to then.

    Raises:
        InputError: A name is unknown, repeated or that of a column of dates, or a value makes the instance invalid.
        SolverError: As for ``solve``.
    """
    points = read_points(problem, vary)
    for point in points:
        problem_at(problem, point)  # A bad last value must not cost the user every solve before it.

    limits: dict[str, Any] = {"time_limit": time_limit, "gap": gap, "seed": seed, "threads": threads}
    results: list[Result] = []
    changes: list[list[Change]] = []
    last_plan: Plan = {}
    for point in points:
        varied = problem_at(problem, point)
        start = _warm_start(varied, last_plan)
        result = solve(
            varied, solver, options=options, start=start.plan if start else None, progress=progress, **limits
        )
        result = _keep_tied_start(varied, result, start)
        results.append(replace(result, notes=tuple(note for note in result.notes if note != START_KEPT)))
        changes.append(changed_decisions(problem.model, last_plan, result.plan))
        last_plan = result.plan or last_plan
        if result.stopped == "interrupted":
            break
    points = points[: len(results)]
    notes = tuple(_without_effect(problem.model, points, results))
    return Sweep(points, results, _overview(points, results, changes), _change_table(points, changes), notes)


def varied_names(found: Sweep) -> str:
    """List what a sweep varies, for a sentence."""
    point = found.points[0]
    return format_names([short_name(key, point) for key in point])


def _warm_start(problem: Problem, last_plan: Plan) -> Incumbent | None:
    """Take the last plan as it is, or its decisions with the rest worked out again: whichever is valid and better."""
    model = problem.model
    if not last_plan or model.noisy:
        return None
    evaluator = model.evaluator(problem)
    valid = []
    for candidate in (decisions_alone(model, last_plan), last_plan):
        plan = conform_plan(model.plan, candidate)
        evaluation = evaluator.judge(plan)
        if evaluation.feasible:
            valid.append(Incumbent(evaluation.plan or plan, evaluation))
    sign = 1 if model.sense == "min" else -1
    return min(valid, key=lambda start: sign * start.evaluation.objective, default=None)


def _keep_tied_start(problem: Problem, result: Result, start: Incumbent | None) -> Result:
    """Go back to the starting plan if the solver's beats it by rounding alone, as 0.3 beats 0.1 + 0.2."""
    if start is None or result.objective is None:
        return result
    objective = start.evaluation.objective
    if objective == result.objective or not math.isclose(objective, result.objective, rel_tol=TIE):
        return result
    bound = objective if result.status == "optimal" else result.bound
    return with_plan(replace(result, bound=bound), start._replace(plan=carry_columns(problem, start.plan)))


def _without_effect(model: Model, points: Sequence[Point], results: Sequence[Result]) -> Iterator[str]:
    """Name each setting or column whose values all gave one answer, whatever the others were."""
    for key in points[0]:
        by_other_values = defaultdict(list)
        for point, result in zip(points, results, strict=True):
            others = tuple(value for name, value in point.items() if name != key)
            by_other_values[others].append(result)
        was_varied = len({point[key] for point in points}) > 1
        was_solved = any(result.plan for result in results)
        if was_varied and was_solved and all(_all_alike(model, group) for group in by_other_values.values()):
            yield f"Varying {short_name(key, points[0])} had no effect on the objective or on any decision."


def _all_alike(model: Model, results: Sequence[Result]) -> bool:
    first, *rest = results
    return all(
        result.objective == first.objective and not changed_decisions(model, first.plan, result.plan) for result in rest
    )


def _part_names(results: Sequence[Result]) -> list[str]:
    """List the objective's parts; none if there is only one, which is the objective again."""
    names = list(dict.fromkeys(name for result in results for name in result.parts))
    return names if len(names) > 1 else []


def _overview(points: Sequence[Point], results: Sequence[Result], changes: Sequence[Sequence[Change]]) -> Table:
    columns: dict[str, Any] = {}
    for key in points[0]:
        name = short_name(key, points[0])
        header = f"{name} (varied)" if name in OVERVIEW_COLUMNS else name
        columns[header] = [as_cell(point[key]) for point in points]
    columns["status"] = [result.status for result in results]
    columns["objective"] = np.array([result.objective for result in results], float)
    columns["gap"] = np.array([result.gap for result in results], float)
    for name in _part_names(results):
        columns.setdefault(name, np.array([result.parts.get(name) for result in results], float))
    columns["changes"] = list(map(len, changes))
    columns["changed"] = list(map(_in_brief, changes))
    return Table(columns)


def _change_table(points: Sequence[Point], changes: Sequence[Sequence[Change]]) -> Table:
    rows = []
    for point, at_point in zip(points, changes, strict=True):
        title = describe(point)
        rows += [(title, *change) for change in at_point]
    return Table({name: [row[at] for row in rows] for at, name in enumerate(("point", *Change._fields))})


def _in_brief(changes: Sequence[Change]) -> str:
    """Name the first few items. Those with names of several parts would run together, so they are counted by table."""
    items = list(dict.fromkeys(change.item for change in changes))
    if any("," in item for item in items):
        counts = Counter(change.table for change in changes)
        items = [f"{count:,} in {table}" for table, count in counts.items()]
    return format_names(items, 3)
