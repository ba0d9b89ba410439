"""Which sheet is which table."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

from makebuy._input.layout.across import find_names
from makebuy._input.layout.headers import match_headers
from makebuy._input.layout.matching import Lookup, Match
from makebuy._input.layout.names import Fit, names_of
from makebuy._input.settings import find_field
from makebuy._input.sheets import Sheet, Source
from makebuy._input.spelling import loosely, spelling
from makebuy._interfaces.model import Model
from makebuy._interfaces.summary import format_names
from makebuy._schema.cells import as_text
from makebuy._schema.errors import Fault, InputError, unknown_name
from makebuy._schema.fields import Field, TableSpec
from makebuy._schema.frames import is_blank, python_cells
from makebuy._schema.hints import Hints


@dataclass
class Layout:
    """The sheets that stand for a set of tables.

    Attributes:
        matches: By table, its sheet and how the headers fit.
        faults: Tables that are missing, or that several sheets could be.
        unused: The sheets that are no table.
        absent: How many required tables were not found.
    """

    matches: dict[str, Match] = field(default_factory=dict)
    faults: list[Fault] = field(default_factory=list)
    unused: list[Sheet] = field(default_factory=list)
    absent: int = 0

    @property
    def complete(self) -> bool:
        """Whether every required table and column was found."""
        return not self.absent and not any(match.missing and match.sheet.columns for match in self.matches.values())

    @property
    def score(self) -> int:
        """How many declared columns were found."""
        return sum(match.score for match in self.matches.values())

    def assign(self, match: Match) -> None:
        """Give a sheet to a table."""
        self.matches[match.spec.name] = match
        self.unused = [sheet for sheet in self.unused if sheet is not match.sheet]


def lay_out(specs: Sequence[TableSpec], source: Source, hints: Hints) -> Layout:
    """Give the sheets to the tables: by the user's choice, then by name, then by their headers."""
    layout = Layout(unused=list(source.sheets))
    required = [spec for spec in specs if not spec.optional] or list(specs[:1])
    inner = {spec.within: spec for spec in specs if spec.within}
    for spec in specs:
        chosen = hints.sheets.get(spec.name) or (hints.sheets.get("") if spec is required[0] else None)
        if (sheet := _named_sheet(spec, chosen, layout, source)) is not None:
            layout.assign(_match(spec, inner.get(spec.name), sheet, hints))
    for spec in required:
        if spec.name in inner:
            _find_flat_sheet(spec, inner[spec.name], layout, source, hints)
        elif spec.name not in layout.matches:
            candidates = [] if source.keyed else [match_headers(spec, sheet, hints) for sheet in layout.unused]
            _take_fitting(spec, candidates, layout, source, alone=len(required) == 1)
    for match in layout.matches.values():
        _find_names_across(match, layout)
        _find_lookups(match, layout)
    layout.faults += _headers_named_in_vain(layout)
    return layout


def tables_wanted(model: Model, settings: Mapping[str, object]) -> tuple[TableSpec, ...]:
    """Return the model's tables, with those columns required that none of these settings stands in for."""
    fields = [find_field(model.settings, name) for name, value in settings.items() if not is_blank(value)]
    given = {found.name for found in fields if found}

    def wanted(column: Field) -> Field:
        if not column.unless:
            return column
        if column.unless in given:
            return replace(column, expected=False)
        return column if column.expected else replace(column, default=...)

    return tuple(replace(spec, columns=tuple(map(wanted, spec.columns))) for spec in model.tables)


def _named_sheet(spec: TableSpec, chosen: str | None, layout: Layout, source: Source) -> Sheet | None:
    names = [chosen] if chosen else [spec.name, *spec.aliases]
    exact = [sheet for sheet in layout.unused if sheet.name == chosen]
    spelt = [sheet for name in names for sheet in layout.unused if spelling(sheet.name) == spelling(name)]
    if chosen and not (exact or spelt):
        raise InputError(Fault(unknown_name("sheet", chosen, [sheet.name for sheet in source.sheets]), source.name))
    return next(iter(exact + spelt), None)


def _match(spec: TableSpec, inner: TableSpec | None, sheet: Sheet, hints: Hints) -> Match:
    """Match a table's headers, and those of a table that may be within its sheet."""
    if inner is None:
        return match_headers(spec, sheet, hints, flat=bool(spec.within))
    own = {column.name for column in (*spec.columns, *spec.auxiliary)}
    # Their defaults are filled in once it is known which cells a key's other rows give.
    added = tuple(replace(column, default=None) for column in inner.columns if column.name not in own)
    auxiliary = tuple(column for column in inner.auxiliary if column.name not in own)
    flat = replace(spec, columns=spec.columns + added, auxiliary=spec.auxiliary + auxiliary)
    chosen = {name.removeprefix(f"{inner.name}."): header for name, header in hints.columns.items()}
    return match_headers(flat, sheet, replace(hints, columns=chosen), flat=True)


def _find_flat_sheet(spec: TableSpec, inner: TableSpec, layout: Layout, source: Source, hints: Hints) -> None:
    """Find the sheet of a table that may hold another, and then that other's own sheet if it has one."""
    own = {column.name for column in spec.columns} - set(inner.key)
    if spec.name not in layout.matches:
        sheets = [] if source.keyed else layout.unused
        candidates = [_match(spec, inner, sheet, hints) for sheet in sheets]
        fitting = [match for match in candidates if not match.missing and own & set(match.taken)]
        # Failing those, an export is flat whatever it is called, be it "jobs" or "machines".
        misnamed = [name for name in layout.matches if name == inner.name or len(source.sheets) == 1]
        if misnamed and not fitting:
            fitting = [_match(spec, inner, layout.matches.pop(misnamed[0]).sheet, hints)]
        most = max((len(own & set(match.taken)) for match in fitting), default=0)
        fitting = [match for match in fitting if len(own & set(match.taken)) == most]
        _take_fitting(spec, fitting or candidates, layout, source, alone=True)
    if inner.name not in layout.matches and spec.name in layout.matches and not source.keyed:
        lacking = {column.name for column in inner.columns} - set(layout.matches[spec.name].taken)
        candidates = [_match(inner, None, sheet, hints) for sheet in layout.unused]
        fitting = [match for match in candidates if not match.missing and match.score > 2 - (len(candidates) == 1)]
        if len(fitting) == 1 and lacking & set(fitting[0].taken):
            layout.assign(fitting[0])


def _take_fitting(spec: TableSpec, candidates: list[Match], layout: Layout, source: Source, *, alone: bool) -> None:
    """Give a table the one sheet whose headers fit. A model's only table takes the nearest, to say what it lacks."""
    fitting = [match for match in candidates if not match.missing]
    if not fitting and alone and candidates:
        fitting = [max(candidates, key=lambda match: match.score)]
    if fitting:
        layout.assign(fitting[0])
    else:
        layout.absent += 1
        columns = ", ".join(column.name for column in spec.columns if column.required or column.expected)
        layout.faults.append(Fault(f"the table {spec.name} is missing; it has the columns {columns}", source.name))
    if len(fitting) > 1:
        names = format_names([repr(match.sheet.name) for match in fitting])
        flag = "--sheet NAME" if alone else f"--sheet {spec.name}=NAME"
        layout.faults.append(Fault(f"{names} could each be the table {spec.name}; decide with {flag}", source.name))


def _find_names_across(match: Match, layout: Layout) -> None:
    """Look for a column for each product, where a table that may come so lacks both its names and its values."""
    if match.spec.across is None or match.across or match.spec.across[1] in match.taken:
        return
    for column in match.missing:
        if (referred := layout.matches.get(column.refers)) and referred.spec.key[0] in referred.taken:
            cells = referred.body().columns[referred.taken[referred.spec.key[0]]]
            find_names(match, column.name, [as_text(cell) for cell in python_cells(cells) if not is_blank(cell)])
            return


def _find_lookups(match: Match, layout: Layout) -> None:
    """Look for a table's missing figures in the tables that it refers to: a demand's price may be its product's."""
    across = match.spec.across or ()
    wanted = [column for column in match.missing if across and column.kind == "number" and column.name not in across]
    for column in wanted:
        names = names_of([column])
        for by in match.spec.columns:
            referred = layout.matches.get(by.refers)
            if referred is None or referred.missing:
                continue
            for position, header in referred.spare.items():
                if column.name not in match.lookups and any(
                    r.fit <= Fit.REWORDED for r in names.ranks(header).values()
                ):
                    columns = referred.body().columns
                    keys = map(loosely, map(as_text, python_cells(columns[referred.taken[referred.spec.key[0]]])))
                    match.lookups[column.name] = Lookup(
                        by.name, header, dict(zip(keys, columns[position], strict=True))
                    )
                    referred.lent.add(position)


def _headers_named_in_vain(layout: Layout) -> list[Fault]:
    """Return a fault for each header that the user named and that no table has."""
    matches = layout.matches.values()
    found = {name for match in matches for name in match.taken if name not in match.not_found}
    faults = {name: fault for match in matches for name, fault in match.not_found.items() if name not in found}
    return list(faults.values())
