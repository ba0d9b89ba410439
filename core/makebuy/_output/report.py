"""What is said about a result, a check, a sweep or an explanation, whatever it is then laid out on."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING

from makebuy._interfaces.evaluator import Evaluation
from makebuy._interfaces.model import Model
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.result import Result
from makebuy._interfaces.summary import Section, Summary, format_names, format_number
from makebuy._output.cells import percentage, title
from makebuy._plugins.registry import registry
from makebuy._schema.table import Table
from makebuy._solving.sweep import Sweep

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_STOPS = {
    "time-limit": "The time limit ended the search",
    "gap": "The search ended at the gap that was asked for",
    "cancelled": "The search was cancelled",
    "interrupted": "The search was interrupted",
}


@dataclass(frozen=True, kw_only=True)
class Report:
    subject: str
    headline: str
    verdict: str = ""
    """How good the answer is, in plain words."""
    total: tuple[str, float] | None = None
    parts: Mapping[str, float] = field(default_factory=dict)
    figures: Mapping[str, str] = field(default_factory=dict)
    """Status, bound and gap."""
    metrics: Mapping[str, float] = field(default_factory=dict)
    notes: Sequence[str] = ()
    sections: Sequence[Section] = ()
    charts: Sequence[Callable[[], Axes | None]] = ()
    tables: Mapping[str, Table] = field(default_factory=dict)
    """The data itself, under names that it can be read back by."""
    origin: str = ""
    reading: Sequence[str] = ()

    @property
    def shown_sections(self) -> list[Section]:
        """The sections for the terminal and the page."""
        return [section for section in self.sections if not section.workbook_only]


def report_on(item: Result | Sweep | Summary, problem: Problem | None) -> Report:
    if isinstance(item, Result):
        return _on_result(item, problem)
    if isinstance(item, Sweep):
        return _on_sweep(item)
    tables = {section.name: section.table for section in item.sections if section.table is not None}
    subject = problem.model.title if problem else "What would change the plan"
    return Report(subject=subject, headline=item.headline, sections=item.sections, tables=tables)


def report_on_check(evaluation: Evaluation, model: Model) -> Report:
    count = len(evaluation.violations)
    return Report(
        subject=model.title,
        headline=f"The plan is not valid: {count:,} violation{'s' * (count > 1)}." if count else "The plan is valid.",
        total=(title(model.objective), evaluation.objective),
        parts=evaluation.parts,
        metrics=evaluation.metrics,
        notes=evaluation.violations,
    )


def _on_result(result: Result, problem: Problem | None) -> Report:
    model = problem.model if problem else registry().models.get(result.model)
    objective = model.objective if model else "objective"
    if result.objective is None:
        proven = result.status == "infeasible"
        summary = Summary("No plan can meet all the rules." if proven else "No valid plan was found.")
    elif problem is not None and problem.model.summary is not None:
        summary = problem.model.summary(problem, result)
    else:
        sections = [Section(name, title(name), table) for name, table in result.plan.items()]
        summary = Summary(f"The plan's {objective} is {format_number(result.objective)}.", sections)
    objective = summary.objective or objective
    better = summary.better or f"a {'lower' if result.sense == 'min' else 'higher'} {objective}"
    figures = {"Status": str(result.status)}
    if result.bound is not None:
        figures["Bound"] = format_number(result.bound)
    if result.gap is not None:
        figures["Gap"] = percentage(result.gap)
    return Report(
        subject=model.title if model else result.model,
        headline=summary.headline,
        verdict=_verdict(result, better, noisy=bool(model and model.noisy)),
        total=None if result.objective is None else (title(objective), result.objective),
        parts=result.parts,
        figures=figures,
        metrics=result.metrics,
        notes=result.notes,
        sections=summary.sections,
        charts=[partial(chart, problem, result) for chart in problem.model.charts] if problem and result.plan else (),
        tables=result.plan,
        origin=f"{result.model}, solver {result.solver}, {result.seconds:.3g} s, seed {result.seed}",
        reading=problem.reading if problem else (),
    )


def _verdict(result: Result, better: str, *, noisy: bool) -> str:
    stop = f" {_STOPS[result.stopped]}." if result.stopped in _STOPS else ""
    if result.objective is None:
        return "" if result.status == "infeasible" else f"That is no proof that none exists.{stop}"
    if result.status == "optimal":
        return f"This plan is proven optimal: no plan has {better}."
    if result.bound is None or result.gap is None:
        checked = "Its figures are estimates from fresh simulations" if noisy else "It was checked against every rule"
        return f"This is the best plan found. {checked}, but nothing proves how far it is from the best.{stop}"
    room = format_number(abs(result.objective - result.bound))
    return (
        f"This plan is proven within {percentage(result.gap)} of the best: no plan has {better} than "
        f"{format_number(result.bound)}, so at most {room} is left to gain.{stop}"
    )


def _on_sweep(sweep: Sweep) -> Report:
    model = registry().models.get(sweep.results[0].model)
    values = [result.objective for result in sweep.results if result.objective is not None]
    names = format_names(list(sweep.table.columns)[: len(sweep.points[0])])
    varied = f"Over {len(sweep.points):,} value{'s' * (len(sweep.points) > 1)} of {names}"
    if values:
        low, high = format_number(min(values)), format_number(max(values))
        span = f"stays at {low}" if low == high else f"runs from {low} to {high}"
        headline = f"{varied}, the {model.objective if model else 'objective'} {span}."
    else:
        headline = f"{varied}, no plan was found."
    if values and (unsolved := len(sweep.points) - len(values)):
        headline += f" For {unsolved:,} there is no plan."
    columns = {"point": sweep.titles} | {name: sweep.table[name] for name in ("status", "objective", "gap", "changed")}
    sections = [Section("overview", "Each point against the one before", Table(columns), percent=("gap",))]
    remarks = dict(zip(sweep.titles, sweep.results, strict=True))
    notes = [f"{point}: {note}" for point, result in remarks.items() if not result.plan for note in result.notes[:2]]
    notes += [note for note in sweep.results[0].notes if all(note in result.notes for result in sweep.results)]
    if sweep.results[-1].stopped == "interrupted":
        notes.append("The sweep was interrupted at its last point here.")
    if len(sweep.changes):
        sections.append(Section("changes", "Changed decisions", sweep.changes))
    return Report(
        subject=model.title if model else "",
        headline=headline,
        notes=notes,
        sections=sections,
        charts=[sweep.chart],
        tables={"points": sweep.table, "changes": sweep.changes},
    )
