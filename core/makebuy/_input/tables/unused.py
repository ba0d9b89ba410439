"""Warnings of columns that could change the answer, and are not used or were taken on a vague header."""

from __future__ import annotations

import re
from collections.abc import Iterable, Iterator, Sequence
from datetime import date

from makebuy._input.layout.matching import Match, could_hold
from makebuy._input.layout.names import Fit, names_of
from makebuy._input.settings import find_field
from makebuy._input.spelling import spelling
from makebuy._input.tables.bearing import bearing, is_unplanned_figure
from makebuy._input.tables.reading import Reading
from makebuy._input.tables.status import read_statuses
from makebuy._input.units.beside import names_units
from makebuy._input.units.parsing import parse_unit
from makebuy._interfaces.model import Model
from makebuy._interfaces.summary import format_names
from makebuy._schema import dates
from makebuy._schema.cells import as_text
from makebuy._schema.fields import Field, TableSpec
from makebuy._schema.status import CLOSED, STATUS

_MOST_EXAMINED = 300
_SURE = (Fit.OWN_NAME, Fit.PACE, Fit.ALIAS, Fit.REWORDED)


def column_warnings(
    reading: Reading, model: Model, models: Iterable[Model], start: date | None, said: str
) -> Iterator[str]:
    """Yield a sentence for each column of a table that matters and was not honoured for certain.

    ``said`` is the text of the warnings so far, in which the model may have spoken of a column already.
    """
    match = reading.match
    spare = {at: header for at, header in match.spare.items() if header in reading.table.carried}
    figures = []
    for position, header in list(spare.items())[:_MOST_EXAMINED]:
        sample = match.sample(position)
        if not _says_anything(sample):
            continue
        warning: str | None = bearing(match, header, sample) or _of_setting(model, header, sample)
        warning = warning or _of_own_column(match, header, sample, start)
        if warning is None:
            warning = _of_status(header, sample) or _of_units(header, sample) or _of_precedence(header)
            warning = warning or _of_other_column(match.spec, header, sample, [model, *models], start)
        if warning:
            yield f"{match.sheet.source}: {header!r} {warning}"
        elif repr(header) not in said and is_unplanned_figure(header, sample):
            figures.append(repr(header))
    if figures:
        way_out = "if they bear on the plan, allow for them in the other columns, or name one with --column NAME=HEADER"
        yield f"{match.sheet.source}: the figures in {format_names(figures, 12)} are not used; {way_out}"
    yield from _vague_prices(reading)


def _says_anything(sample: Sequence[object]) -> bool:
    return any(not re.fullmatch(r"\W*0*[.,:]?0*\W*", as_text(cell)[:50]) for cell in sample if type(cell) is not dict)


def _of_setting(model: Model, header: str, sample: Sequence[object]) -> str:
    """Warn of a column that is named for a setting. A start date beside each row is that row's, and no such thing."""
    found = find_field(model.settings, header)
    is_column = any(found and found.name == column.name for spec in model.tables for column in spec.columns)
    if found is None or found.kind == "date" or is_column or not could_hold(found, sample):
        return ""
    return f"is not used, as the setting {found.name} holds for all rows; give it with --set {found.name}=VALUE"


def _of_own_column(match: Match, header: str, sample: Sequence[object], start: date | None) -> str | None:
    """Warn of a header like that of one of the table's own columns; return None if it is like none."""
    fields = {column.name: column for column in (*match.spec.columns, *match.spec.auxiliary)}
    ranks = names_of(fields.values()).ranks(header)
    for name, rank in sorted(ranks.items(), key=lambda item: item[1]):
        column = fields[name]
        if column not in match.spec.columns or not _has_effect(column, sample, start):
            continue
        way_out = f'pass --column {name}="{header}"'
        if name not in match.taken and rank.fit == Fit.DOUBTFUL:
            return f"is not used; if it is the {name} ({_phrase(column)}), {way_out}"
        if name not in match.taken and not could_hold(column, sample):
            return f"is not used: it is named like {name} ({_phrase(column)}), but its cells are no such values"
        if name in match.taken and rank.fit in _SURE and column.kind != "text":
            return (
                f"is not used, as {match.headers[match.taken[name]]!r} was taken as {name}; if that is wrong, {way_out}"
            )
    is_second_status = any(fields[name].choices == STATUS.choices for name in ranks)
    return "" if ranks and not is_second_status else None


def _of_status(header: str, sample: Sequence[object]) -> str:
    name = spelling(header)
    texts = {str(cell).strip().lower() for cell in sample}
    inactive = bool(texts & {"inactive", "blocked", "disabled", "retired", "out of service", "down"})
    is_status = name.endswith("status") or names_of([STATUS]).ranks(header)
    if name in ("active", "isactive", "enabled", "available", "include"):
        inactive |= bool(texts & {"no", "n", "false", "0", "0.0"})
    elif is_status and not re.search("material|payment|credit|invoice", name):
        inactive |= bool(set(read_statuses(header, [str(cell) for cell in sample])[0]) & set(CLOSED))
    else:
        return ""
    return "is not used, so the rows that it marks as closed or inactive are planned too; delete them" * inactive


def _of_units(header: str, sample: Sequence[object]) -> str:
    is_words = not any(re.fullmatch(r"[0-9.,]+", str(cell)) for cell in sample)
    if not (names_units(header) and is_words):
        return ""
    if any(parse_unit(str(cell)[:50]).time for cell in sample):
        return "is not used, as the times go by their own headers; if it gives their unit, take that out of the headers"
    if re.search("time|rate|price|cost|basis", spelling(header)):
        return "is not used, as its units are not understood; if they bear on the figures, put them in the headers"
    return ""


def _of_precedence(header: str) -> str:
    if re.match("predecessor|dependson|preceden|prerequisite|successor|parent(job|order|wo)", spelling(header)):
        return "is not used, so the plan may put these rows in any order; only a job's own steps keep theirs"
    return ""


def _of_other_column(
    spec: TableSpec, header: str, sample: Sequence[object], models: Sequence[Model], start: date | None
) -> str:
    """Warn of a header that another table of this model, or another model, would honour."""
    own = models[0]
    tables = [(model, table) for model in dict.fromkeys(models) for table in model.tables]
    tables.sort(key=lambda pair: (not _is_related(spec, *pair), pair[0].extension is None))
    for model, table in tables:
        related = _is_related(spec, model, table)
        if model is own and table.name == spec.name:
            continue
        fields = {column.name: column for column in table.columns}
        for name, rank in sorted(names_of(table.columns).ranks(header).items(), key=lambda item: item[1]):
            column = fields[name]
            if related:
                named = rank.fit not in (Fit.VAGUE, Fit.VAGUE_REWORDED)
                matters = column.kind != "text" or _names_rows(model, column) or bool(column.choices)
            else:
                named = rank.fit in _SURE and (model is own or bool(re.search(r"\w[ _]\w", header)))
                # Any order book may list what its customers pay.
                matters = column.kind != "text" and not re.match("(unit|selling|sales)(price|cost)", spelling(header))
            is_own = any(name == known.name for known in (*spec.columns, *spec.auxiliary))
            if named and matters and not is_own and could_hold(column, sample) and _has_effect(column, sample, start):
                return _effect(header, column, model, table, own, related=related)
    return ""


def _is_related(spec: TableSpec, model: Model, table: TableSpec) -> bool:
    """Return whether another model's table holds the same things as this one, or is the flat sheet that does."""
    alike = len({column.name for column in spec.columns} & {column.name for column in table.columns}) > 1
    held = {other.name for other in model.tables if other.within == table.name}
    return alike and spec.name in (table.name, table.within, *held)


def _names_rows(model: Model, column: Field) -> bool:
    """Return whether a text column names the rows of a table of its own, as a machine does."""
    return any(table.key == (column.name,) for table in model.tables)


def _effect(header: str, column: Field, model: Model, table: TableSpec, own: Model, *, related: bool) -> str:
    ignored = f"is not used, so the plan ignores it as a {column.name} ({_phrase(column)})"
    if column.kind == "text" and not column.choices:
        ignored = f"is not used, so all the work is planned on one {column.name}"
    if model is own:
        return f"{ignored}; to have it honoured, move it to the table {table.name}"
    if related:
        return f'{ignored}; to have it honoured, pass --model {model.name} --column {column.name}="{header}"'
    return f"{ignored}; {own.name} has nothing like it, so allow for it in the figures, or see the model {model.name}"


def _has_effect(column: Field, sample: Sequence[object], start: date | None) -> bool:
    """Return whether the values could matter, as one machine, or a release before the start, cannot."""
    if column.kind == "text":
        return bool(column.choices) or len(set(map(str, sample))) > 1
    if column.kind == "moment" and column.combine == "most" and start is not None:
        days = [dates.readings(str(cell)).values() for cell in sample]
        return not all(found and dates.day_of(min(found, key=dates.day_of)) <= start for found in days)
    return True


def _phrase(column: Field) -> str:
    """Return the first clause of a field's help, to stand in brackets."""
    clause = re.split(r"[.;:]", column.help)[0]
    return clause[:1].lower() + clause[1:]


def _vague_prices(reading: Reading) -> Iterator[str]:
    """Warn of a bare Price or Cost beside a quantity: it may be the customer's, or that of one piece."""
    match = reading.match
    quantities = match.sample(match.taken["quantity"]) if "quantity" in match.taken else []
    if all(as_text(str(quantity)) in ("1", "1.0") for quantity in quantities):
        return
    for measured in reading.measured:
        name, header = measured.field.name, reading.match.headers[match.taken.get(measured.field.name, 0)]
        if measured.field.unit == "money" and match.fits.get(name) in (Fit.VAGUE, Fit.VAGUE_REWORDED):
            basis = "for one piece" if measured.measure.per_piece is not None else "for the whole quantity"
            yield (
                f"{match.sheet.source}: {header!r} was taken as {name} ({_phrase(measured.field)}) {basis}. If it is "
                f'a selling price, rename it; if it is the price of one piece, head it "{name} (per piece)"'
            )
