"""What is said about a result, a check, a sweep or an explanation, whatever it is then laid out on."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING

from makebuy._interfaces.evaluator import Evaluation
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.result import Result
from makebuy._interfaces.summary import Section, Summary, format_number
from makebuy._output.cells import counted, percentage, title
from makebuy._plugins.registry import registry
from makebuy._schema.table import Plan, Table
from makebuy._solving.points import problem_at
from makebuy._solving.state import Incumbent, with_plan
from makebuy._solving.sweep import Sweep, varied_names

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
    """Everything that the terminal, the page and the workbook show, in words and tables."""

    subject: str
    headline: str
    verdict: str = ""
    """How good the answer is, in plain words."""
    total: tuple[str, float] | None = None
    """The objective's name and value."""
    parts: Mapping[str, float] = field(default_factory=dict)
    figures: Mapping[str, str] = field(default_factory=dict)
    """Status, bound and gap."""
    metrics: Mapping[str, float] = field(default_factory=dict)
    warnings: Sequence[str] = ()
    """What the reader had to assume, and may change the answer. No layout cuts these."""
    notes: Sequence[str] = ()
    sections: Sequence[Section] = ()
    charts: Sequence[Callable[[], Axes | None]] = ()
    tables: Mapping[str, Table] = field(default_factory=dict)
    """The data itself, under names that it can be read back by."""
    origin: str = ""
    """The model, the solver, its time and its seed."""
    reading: Sequence[str] = ()
    """How the file was read."""

    @property
    def shown_sections(self) -> list[Section]:
        """The sections for the terminal and the page."""
        return [section for section in self.sections if not section.workbook_only]


def report_on(item: Result | Sweep | Summary, problem: Problem | None) -> Report:
    """Report on a result, a sweep or an explanation. With its problem, the model has its say too."""
    if isinstance(item, Result):
        report = _on_result(item, problem)
    elif isinstance(item, Sweep):
        report = _on_sweep(item, problem)
    else:
        subject = problem.model.title if problem else "What would change the plan"
        report = Report(subject=subject, headline=item.headline, sections=item.sections, tables=tables_of(item))
    return report if problem is None else _with_reading(report, problem)


def report_on_check(evaluation: Evaluation, plan: Plan, problem: Problem) -> Report:
    """Report on someone's plan."""
    model = problem.model
    if evaluation.feasible:
        headline = "The plan is valid."
        unproven = Result(model=model.name, solver="", status="unknown", sense=model.sense)
        objective = _objective_name(problem, with_plan(unproven, Incumbent(evaluation.plan or plan, evaluation)))
    else:
        headline = f"The plan is not valid: {counted(len(evaluation.violations), 'violation')}."
        # Only a summary knows whether the figure is money or days late, and no model summarises an invalid plan.
        objective = "objective of this invalid plan"
    report = Report(
        subject=model.title,
        headline=headline,
        total=(title(objective), evaluation.objective),
        parts=evaluation.parts,
        metrics=evaluation.metrics,
        notes=evaluation.violations,
    )
    return _with_reading(report, problem)


def tables_of(summary: Summary) -> dict[str, Table]:
    """Collect the sections' tables by name."""
    return {section.name: section.table for section in summary.sections if section.table is not None}


def _with_reading(report: Report, problem: Problem) -> Report:
    warnings = problem.warnings
    # A result carries the warnings among its notes, so that they are stored with it.
    notes = [note for note in report.notes if note not in warnings]
    return replace(report, warnings=warnings, notes=notes, reading=problem.reading)


def _objective_name(problem: Problem, result: Result) -> str:
    model = problem.model
    renamed = model.summary(problem, result).objective if model.summary else ""
    return renamed or model.objective


def _on_result(result: Result, problem: Problem | None) -> Report:
    model = problem.model if problem else registry().models.get(result.model)
    objective = model.objective if model else "objective"
    summary = _summary(result, problem, objective)
    objective = summary.objective or objective
    better = summary.better or f"a {'lower' if result.sense == 'min' else 'higher'} {objective}"
    figures = {"Status": str(result.status)}
    if result.bound is not None:
        figures["Bound"] = format_number(result.bound)
    if result.gap is not None:
        figures["Gap"] = percentage(result.gap)
    charts = problem.model.charts if problem and result.plan else ()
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
        charts=[partial(chart, problem, result) for chart in charts],
        tables=result.plan,
        origin=f"{result.model}, solver {result.solver}, {result.seconds:.3g} s, seed {result.seed}",
    )


def _summary(result: Result, problem: Problem | None, objective: str) -> Summary:
    if result.objective is None:
        return Summary(
            "No plan can meet all the rules." if result.status == "infeasible" else "No valid plan was found."
        )
    if problem is not None and problem.model.summary is not None:
        return problem.model.summary(problem, result)
    sections = [Section(name, title(name), table) for name, table in result.plan.items()]
    return Summary(f"The plan's {objective} is {format_number(result.objective)}.", sections)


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


def _on_sweep(sweep: Sweep, problem: Problem | None) -> Report:
    model = problem.model if problem else registry().models.get(sweep.results[0].model)
    objective = model.objective if model else "objective"
    solved = [at for at, result in enumerate(sweep.results) if result.plan]
    if problem is not None and solved:
        first = solved[0]
        objective = _objective_name(problem_at(problem, sweep.points[first]), sweep.results[first])
    columns = {"point": sweep.titles} | {name: sweep.table[name] for name in ("status", "objective", "gap", "changed")}
    sections = [Section("overview", "Each point against the one before", Table(columns), percent=("gap",))]
    if len(sweep.changes):
        sections.append(Section("changes", "Changed decisions", sweep.changes))
    is_renamed = model is not None and objective != model.objective
    return Report(
        subject=model.title if model else "",
        headline=_sweep_headline(sweep, f"objective ({objective})" if is_renamed else objective),
        notes=_sweep_notes(sweep),
        sections=sections,
        charts=[sweep.chart],
        tables={"points": sweep.table, "changes": sweep.changes},
    )


def _sweep_headline(sweep: Sweep, objective: str) -> str:
    varied = f"Over {counted(len(sweep.points), 'value')} of {varied_names(sweep)}"
    values = [result.objective for result in sweep.results if result.objective is not None]
    if not values:
        return f"{varied}, no plan was found."
    low, high = format_number(min(values)), format_number(max(values))
    span = f"stays at {low}" if low == high else f"runs from {low} to {high}"
    headline = f"{varied}, the {objective} {span}."
    unsolved = len(sweep.points) - len(values)
    return f"{headline} For {unsolved:,} there is no plan." if unsolved else headline


def _sweep_notes(sweep: Sweep) -> list[str]:
    """Collect the sweep's own notes, why a point has no plan, and what holds at every point."""
    notes = list(sweep.notes)
    everywhere = [note for note in sweep.results[0].notes if all(note in result.notes for result in sweep.results)]
    for point, result in zip(sweep.titles, sweep.results, strict=True):
        if not result.plan:
            reasons = [note for note in result.notes if note not in everywhere]
            notes += [f"{point}: {reason}" for reason in reasons[:2]]
    notes += everywhere
    if sweep.results[-1].stopped == "interrupted":
        notes.append("The sweep was interrupted at its last point here.")
    return notes
