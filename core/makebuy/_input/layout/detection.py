"""Which model the input is, as far as its sheets and headers tell."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from typing import NamedTuple

from makebuy._input.layout.assignment import Layout, lay_out, tables_wanted
from makebuy._input.settings import find_field
from makebuy._input.sheets import Source
from makebuy._interfaces.model import Model
from makebuy._interfaces.summary import format_names
from makebuy._schema.cells import as_text, quoted
from makebuy._schema.errors import Fault, InputError
from makebuy._schema.frames import is_blank
from makebuy._schema.hints import Hints

_HEADERS_SHOWN = 20


class Candidate(NamedTuple):
    """How well a model fits the input.

    Attributes:
        model: The model.
        layout: Its tables' sheets and headers.
        known_settings: How many of the given settings it has.
    """

    model: Model
    layout: Layout
    known_settings: int

    @property
    def score(self) -> int:
        """How many columns and settings it accounts for."""
        return self.layout.score + self.known_settings

    @property
    def exact_score(self) -> int:
        """How many of those it knows by their very names."""
        return sum(match.exact_score for match in self.layout.matches.values()) + self.known_settings

    @property
    def shortfall(self) -> tuple[int, int]:
        """How many required tables and columns it lacks."""
        return self.layout.absent, sum(len(match.missing) for match in self.layout.matches.values())


def candidate(model: Model, source: Source, hints: Hints, settings: Mapping[str, object]) -> Candidate:
    """Return how well one model fits."""
    layout = lay_out(tables_wanted(model, settings), source, hints)
    return Candidate(model, layout, sum(find_field(model.settings, name) is not None for name in settings))


def ranked(models: Iterable[Model], source: Source, hints: Hints, settings: Mapping[str, object]) -> list[Candidate]:
    """Return how well each model fits, best first."""
    if _is_empty(source):
        message = "it is empty; expected a header row and data (`makebuy example MODEL FILE` writes a sample)"
        raise InputError(Fault(message, source.name) if source.keyed else Fault(message, source.name, 1, "1"))
    models = list(models)
    # No model can do better than one that has every header as its own, so a clean file is spared the others.
    exact = [model for model in models if not hints.columns and _has_every_name(model, source, settings)]
    candidates = [candidate(model, source, hints, settings) for model in exact or models]
    if not candidates:
        raise InputError("no model is installed")
    return sorted(candidates, key=lambda fit: (-fit.score, not fit.layout.complete, fit.shortfall))


def choose(candidates: Sequence[Candidate], source: Source, names: Iterable[str]) -> Candidate:
    """Return the model that the input points to, or the nearest, whose reading will say what is missing."""
    complete = [fit for fit in candidates if fit.layout.complete]
    if not complete:
        if candidates[0].score < 2:
            raise InputError(_unrecognised(source, candidates[0], names))
        return candidates[0]
    richest = max(candidates, key=lambda fit: fit.exact_score)
    if not richest.layout.complete and richest.exact_score - complete[0].score >= 2:
        raise InputError(_nearly(richest, complete[0]))
    tied = [fit.model.name for fit in complete if fit.score == complete[0].score]
    if len(tied) > 1:
        raise InputError(Fault(f"it fits the models {format_names(tied)}; decide with --model", source.name))
    return complete[0]


def may_extend(general: Candidate, candidates: Sequence[Candidate]) -> bool:
    """Return whether a model that extends others could honour something here that the best of those does not."""
    assert general.model.extension is not None
    required = [match for match in general.layout.matches.values() if not match.spec.optional]
    if general.layout.absent or general.score < 2 or any(match.missing for match in required):
        return False
    best = next((fit for fit in candidates if fit.layout.complete), candidates[0])
    if best.model.name not in general.model.extension.models:
        return general.score > best.score and not best.layout.complete
    if not best.layout.complete or general.known_settings > best.known_settings:
        return True
    return not _columns_taken(general) <= _columns_taken(best) or _has_empty_column(best)


def _has_every_name(model: Model, source: Source, settings: Mapping[str, object]) -> bool:
    """Return whether a lone sheet begins with all that a one-table model needs, and with nothing that it lacks."""
    if len(source.sheets) != 1 or len(model.tables) != 1 or source.keyed:
        return False
    sheet, columns = source.sheets[0], model.tables[0].columns
    headers = set(map(str, sheet.row(0) if sheet.headers is None else sheet.headers))
    needed = {column.name for column in columns if column.required or column.expected or column.unless}
    knows_settings = all(find_field(model.settings, name) for name in settings)
    return knows_settings and needed <= headers <= {column.name for column in columns}


def _columns_taken(fit: Candidate) -> set[tuple[int, int, str]]:
    """Return the sheet, position and name of each column that a model reads."""
    matches = fit.layout.matches.values()
    return {(id(match.sheet), position, name) for match in matches for name, position in match.taken.items()}


def _has_empty_column(fit: Candidate) -> bool:
    """Return whether a column that the model must have is there, but holds nothing."""
    return any(
        column.expected and not match.sample(match.taken[column.name])
        for match in fit.layout.matches.values()
        for column in match.found
    )


def _nearly(larger: Candidate, smaller: Candidate) -> list[Fault]:
    """Return what a larger model lacks: the smaller would ignore columns that the user took care to fill in."""
    message = (
        f"this column is missing: it looks like {larger.model.name}, which needs this; "
        f"to solve it as it is, pass --model {smaller.model.name}"
    )
    matches = larger.layout.matches.values()
    return [match.fault(column.name, message) for match in matches for column in match.missing] or larger.layout.faults


def _is_empty(source: Source) -> bool:
    grids = all(sheet.headers is None for sheet in source.sheets)
    return grids and all(is_blank(cell) for sheet in source.sheets for column in sheet.columns for cell in column)


def _unrecognised(source: Source, nearest: Candidate, names: Iterable[str]) -> Fault:
    match = next(iter(nearest.layout.matches.values()), None)
    sheet = match.sheet if match else source.sheets[0]
    headers = match.headers if match else sheet.headers or [as_text(cell) for cell in sheet.row(0) if len(sheet.rows)]
    seen = format_names([quoted(header) for header in headers if header], _HEADERS_SHOWN) or "none"
    spec = match.spec if match else nearest.model.tables[0]
    needed = format_names([column.name for column in spec.columns if column.required or column.expected], 12)
    advice = f"name the model with --model ({', '.join(sorted(names))}), and headers with --column NAME=HEADER"
    if len(sheet.columns) == 1 and sheet.delimiter:
        advice = f"if that is several columns, name what parts them with --delimiter; else {advice}"
    message = f"no model's columns were found. The headers seen are {seen}. The nearest model is "
    return Fault(f"{message}{nearest.model.name}, which needs {needed}; {advice}", source.name)
