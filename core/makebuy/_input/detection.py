"""Which sheet is which table, and which model the input is."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace

from makebuy._input.headers import Match, match_headers, spelling
from makebuy._input.settings import find_field
from makebuy._input.sheets import Sheet, Source
from makebuy._interfaces.model import Model
from makebuy._interfaces.summary import format_names
from makebuy._schema.errors import Fault, InputError, unknown_name
from makebuy._schema.fields import Field, TableSpec
from makebuy._schema.frames import is_blank
from makebuy._schema.hints import Hints


@dataclass
class Layout:
    """The sheets that stand for a set of tables."""

    matches: dict[str, Match] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    unused: list[Sheet] = field(default_factory=list)
    absent: int = 0

    @property
    def complete(self) -> bool:
        return not self.absent and not any(m.missing and m.sheet.columns for m in self.matches.values())

    @property
    def score(self) -> int:
        return sum(match.score for match in self.matches.values())


def lay_out(specs: Sequence[TableSpec], source: Source, hints: Hints) -> Layout:
    """Sheets go to tables by the user's choice, then by name, then by their headers."""
    layout = Layout(unused=list(source.sheets))
    required = [spec for spec in specs if not spec.optional] or list(specs[:1])
    for spec in specs:
        chosen = hints.sheets.get(spec.name) or (hints.sheets.get("") if spec is required[0] else None)
        names = [spelling(name) for name in ((chosen,) if chosen else (spec.name, *spec.aliases))]
        named = [s for s in layout.unused if s.name == chosen] or [
            s for s in layout.unused if spelling(s.name) in names
        ]
        if named:
            _assign(layout, match_headers(spec, min(named, key=lambda s: names.index(spelling(s.name))), hints))
        elif chosen:
            raise InputError(Fault(unknown_name("sheet", chosen, [sheet.name for sheet in source.sheets]), source.name))
    for spec in required:
        if spec.name not in layout.matches:
            _find_by_headers(spec, layout, source, hints, alone=len(required) == 1)
    return layout


def tables_wanted(model: Model, settings: Mapping[str, object]) -> tuple[TableSpec, ...]:
    """The model's tables, with the columns required that none of these settings stands in for."""
    given = {
        found.name for name, v in settings.items() if (found := find_field(model.settings, name)) and not is_blank(v)
    }

    def wanted(column: Field) -> Field:
        return replace(column, default=...) if column.unless and column.unless not in given else column

    return tuple(replace(spec, columns=tuple(map(wanted, spec.columns))) for spec in model.tables)


def detect(
    models: Iterable[Model], source: Source, hints: Hints, settings: Mapping[str, object]
) -> tuple[Model, Layout]:
    """The model that the tables and columns point to."""
    if _is_empty(source):
        message = "it is empty; expected a header row and data (`makebuy example MODEL FILE` writes a sample)"
        raise InputError(Fault(message, source.name, *(() if source.keyed else (1, "1"))))
    fits = []
    for model in models:
        layout = lay_out(tables_wanted(model, settings), source, hints)
        known_settings = sum(find_field(model.settings, name) is not None for name in settings)
        fits.append((layout.score + known_settings, layout.complete, model, layout))
    if not fits:
        raise InputError("no model is installed")
    fits.sort(key=lambda fit: fit[:2], reverse=True)
    complete = [fit for fit in fits if fit[1]]
    best = fits[0]

    if complete and best[0] - complete[0][0] < 2:
        tied = [fit[2].name for fit in complete if fit[0] == complete[0][0]]
        if len(tied) > 1:
            raise InputError(Fault(f"it fits the models {format_names(tied)}; decide with --model", source.name))
        return complete[0][2:]
    if complete:
        # Solving the smaller model would quietly ignore columns that the user took care to fill in.
        missing = [column.name for match in best[3].matches.values() for column in match.missing]
        message = (
            f"it looks like {best[2].name}, which needs this; to solve it as it is, pass --model {complete[0][2].name}"
        )
        first = next(iter(best[3].matches.values()))
        raise InputError(
            [first.fault(name, f"this column is missing: {message}") for name in missing] or best[3].faults
        )
    if best[0] < 2:
        raise InputError(_unrecognised(source, [fit[2].name for fit in fits]))
    closest = min((fit for fit in fits if fit[0] == best[0]), key=lambda fit: _shortfall(fit[3]))
    return closest[2:]


def _shortfall(layout: Layout) -> tuple[int, int]:
    return layout.absent, sum(len(match.missing) for match in layout.matches.values())


def _assign(layout: Layout, match: Match) -> None:
    layout.matches[match.spec.name] = match
    layout.unused = [sheet for sheet in layout.unused if sheet is not match.sheet]


def _find_by_headers(spec: TableSpec, layout: Layout, source: Source, hints: Hints, *, alone: bool) -> None:
    candidates = [] if source.keyed else [match_headers(spec, sheet, hints) for sheet in layout.unused]
    fitting = [match for match in candidates if not match.missing]
    if not fitting and alone and candidates:
        fitting = [max(candidates, key=lambda match: match.score)]
    if fitting:
        _assign(layout, fitting[0])
    else:
        layout.absent += 1
        columns = ", ".join(column.name for column in spec.columns if column.required)
        layout.faults.append(Fault(f"the table {spec.name} is missing; it has the columns {columns}", source.name))
    if len(fitting) > 1:
        names = format_names([repr(match.sheet.name) for match in fitting])
        flag = "--sheet NAME" if alone else f"--sheet {spec.name}=NAME"
        layout.faults.append(Fault(f"{names} could each be the table {spec.name}; decide with {flag}", source.name))


def _is_empty(source: Source) -> bool:
    return all(sheet.headers is None and all(all(map(is_blank, c)) for c in sheet.columns) for sheet in source.sheets)


def _unrecognised(source: Source, models: Sequence[str]) -> Fault:
    return Fault(
        f"no model's columns were found; name the model with --model ({', '.join(sorted(models))}), "
        "and headers with --column NAME=HEADER",
        source.name,
    )
