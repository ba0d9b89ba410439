"""From any source to a Problem."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, Literal

import numpy as np

from makebuy._input.drafting import InstanceReader
from makebuy._input.formats.documents import as_sheet, from_mapping
from makebuy._input.formats.files import open_source
from makebuy._input.formats.named import (
    check_model,
    choose_instance,
    find_format,
    read_instances,
    source_of,
    suggest_format,
)
from makebuy._input.large import is_large, read_large
from makebuy._input.layout.assignment import lay_out, tables_wanted
from makebuy._input.layout.detection import Candidate, candidate, choose, may_extend, ranked
from makebuy._input.settings import find_field, read_settings
from makebuy._input.sheets import Source
from makebuy._input.spelling import spelling
from makebuy._interfaces.documents import check_format
from makebuy._interfaces.model import Model
from makebuy._interfaces.problem import Problem
from makebuy._plugins.hooks import FileInstance
from makebuy._plugins.registry import registry
from makebuy._schema.errors import Fault, InputError
from makebuy._schema.fields import Field, TableSpec
from makebuy._schema.hints import Hints

_HINTS = (
    Field("decimal", "text", "", default=None, choices=("point", "comma")),
    Field("date_order", "text", "", default=None, choices=("dmy", "mdy")),
)
_SEED = Field("seed", "integer", "", minimum=0)


def load(
    source: str | os.PathLike[str] | Mapping[str, Any] | Any,
    model: str | Model | None = None,
    *,
    settings: Mapping[str, Any] | None = None,
    columns: Mapping[str, str] | None = None,
    sheet: str | Mapping[str, str] | None = None,
    decimal: Literal["point", "comma"] | None = None,
    date_order: Literal["dmy", "mdy"] | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    format: str | None = None,
    instance: str | int | None = None,
) -> Problem:
    """Read and validate an instance.

    Args:
        source: A file or folder; a mapping of settings and tables; or one table, such as a flat export. A table is
            a mapping of columns, a list of rows, or a pandas or polars frame.
        model: Needed only when the tables and columns fit more than one.
        settings: These override the source's own.
        columns: Headers by column name (or by ``"table.column"``), where the usual names do not settle it.
        sheet: The sheet of a one-table model, or sheets by table name.
        decimal: The decimal mark, for numbers such as 1,234.
        date_order: For dates such as 03/04/2026.
        encoding: For text that is neither UTF-8 nor UTF-16.
        delimiter: The character between the cells of a text file, where the headers do not show it.
        format: The name of a standard format, such as "jobshop". ``makebuy list`` shows them.
        instance: With a format, which of a file's many instances: its name, or its number from 1.

    Returns:
        The instance. Its ``reading`` says how the source was understood, and its ``warnings`` what may be wrong.

    Raises:
        InputError: With every fault found, each by file, sheet, row and column.
    """
    hints = read_hints(columns, sheet, decimal, date_order, encoding, delimiter)
    chosen = None if model is None else registry().model(model)
    if format is not None:
        if not isinstance(source, str | os.PathLike):
            raise InputError(f"the format {format} needs a path")
        path = Path(source)
        instances = read_instances(path, find_format(format, registry().named_formats))
        return from_file_instance(choose_instance(instances, instance, path), path, chosen, settings)
    if instance is not None:
        raise InputError("choosing an instance (--instance) needs a format (--format)")
    specs = _possible_tables(chosen)
    if not isinstance(source, str | os.PathLike):
        return _from_source(_in_memory(source, specs), chosen, settings, hints)
    if is_large(Path(source)) and (problem := _by_shortcut(Path(source), chosen, settings, hints)):
        return problem
    try:
        return _from_source(open_source(Path(source), specs, hints), chosen, settings, hints)
    except InputError:
        suggest_format(Path(source), registry().named_formats)
        raise


def read_hints(
    columns: Mapping[str, str] | None = None,
    sheet: str | Mapping[str, str] | None = None,
    decimal: str | None = None,
    date_order: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
) -> Hints:
    """Check and gather these arguments of ``load``."""
    sheets = {"": sheet} if isinstance(sheet, str) else sheet or {}
    style = read_settings(_HINTS, {"decimal": decimal, "date_order": date_order}, "argument")
    return Hints(columns or {}, sheets, encoding=encoding, delimiter=delimiter, **style)


def load_all(path: str | os.PathLike[str], *, format: str) -> dict[str, Problem]:
    """Read and validate every instance of a file in a standard format.

    Args:
        path: The file.
        format: The name of its format, such as "pisinger". ``makebuy list`` shows them.

    Returns:
        The instances by name, in the file's order.

    Raises:
        InputError: If the format is unknown, or the file does not follow it.
    """
    instances = read_instances(Path(path), find_format(format, registry().named_formats))
    return {instance.name: from_file_instance(instance, Path(path)) for instance in instances}


def from_file_instance(
    instance: FileInstance, path: Path, model: Model | None = None, settings: Mapping[str, Any] | None = None
) -> Problem:
    """Return the problem of an instance that a named format found in this file."""
    check_model(instance, model)
    tables = frozenset(spec.name for spec in _possible_tables(model))
    return _from_source(source_of(instance, path, tables), model, settings, Hints())


def _possible_tables(chosen: Model | None) -> list[TableSpec]:
    models = [chosen] if chosen else registry().models.values()
    return [spec for model in models for spec in model.tables]


def _by_shortcut(path: Path, chosen: Model | None, settings: Mapping[str, Any] | None, hints: Hints) -> Problem | None:
    """Return the instance in a large plain file, or None if the file must be read the usual way."""
    models = [chosen] if chosen else [model for model in registry().models.values() if model.extension is None]
    try:
        shortcut = read_large(path, models, _possible_tables(chosen), settings or {}, hints)
        if shortcut is None:
            return None
        problem = _from_source(shortcut.source, chosen, settings, hints)
    except InputError:
        return None
    return problem if problem.model is shortcut.model else None


def _from_source(content: Source, chosen: Model | None, settings: Mapping[str, Any] | None, hints: Hints) -> Problem:
    return reader_of(content, chosen, settings, hints).problem(list(registry().models.values()))


def reader_of(
    content: Source, chosen: Model | None, settings: Mapping[str, Any] | None, hints: Hints
) -> InstanceReader:
    """Begin to read a source as the chosen model, the one that it names, or the one that it looks like."""
    installed = list(registry().models.values())
    check_format(content.settings.get("format", 1), content.name)
    chosen = chosen or _named_model(content)
    overrides = settings or {}
    return _read_as(chosen, content, overrides, hints) if chosen else _detect(installed, content, overrides, hints)


def from_data(model: Model, data: Mapping[str, Any]) -> Problem:
    """Return the instance of a model whose settings and tables are given in one mapping."""
    source = from_mapping(data, "", frozenset(spec.name for spec in model.tables))
    check_format(source.settings.get("format", 1), source.name)
    return _read_as(model, source, {}, Hints()).problem()


def example(model: str | Model) -> Problem:
    """Build a model's realistic example.

    Args:
        model: The model or its name.

    Returns:
        The instance.
    """
    found = registry().model(model)
    return from_data(found, found.example())


def generate(model: str | Model, settings: Mapping[str, Any] | None = None, *, seed: int = 0) -> Problem:
    """Draw a random instance.

    Args:
        model: The model or its name.
        settings: The generator's settings. Any of the model's own are put into the instance.
        seed: The seed of the draw.

    Returns:
        The instance.

    Raises:
        InputError: If the model has no generator, or a setting is unknown or bad.
    """
    found = registry().model(model)
    if found.generator is None:
        raise InputError(f"the model {found.name} has no generator")
    fields, given = found.generator.settings, settings or {}
    own = {name for name in given if not find_field(fields, name) and find_field(found.settings, name)}
    recipe = read_settings(fields, {name: given[name] for name in given if name not in own}, "generator setting")
    rng = np.random.default_rng(read_settings([_SEED], {"seed": seed}, "argument")["seed"])
    return from_data(
        found, {**found.generator.draw(recipe, rng), **{name: given[name] for name in given if name in own}}
    )


def _in_memory(data: Any, specs: Sequence[TableSpec]) -> Source:
    if hasattr(data, "collect_schema") and not hasattr(data, "shape"):
        data = data.collect()  # A lazy polars frame.
    if isinstance(data, Mapping):
        names = {spelling(name) for spec in specs for name in (spec.name, *spec.aliases)}
        has_tables = any(spelling(str(key)) in names and _is_table(value) for key, value in data.items())
        if has_tables or isinstance(data.get("model"), str) or not data:
            return from_mapping(data, "", frozenset(spec.name for spec in specs))
    elif not isinstance(data, list | tuple) and not hasattr(data, "columns"):
        raise InputError(f"cannot load a {type(data).__name__}; expected a path, a mapping or a table")
    return Source("", [as_sheet("", "the table", data)])


def _is_table(value: object) -> bool:
    if isinstance(value, list | tuple):
        return not value or isinstance(value[0], Mapping)
    return isinstance(value, Mapping) or hasattr(value, "columns")


def _named_model(source: Source) -> Model | None:
    name = source.settings.get("model")
    try:
        return registry().model(str(name).strip().lower()) if name else None
    except InputError as error:
        raise InputError(Fault(str(error), source.name)) from None


def _read_as(model: Model, source: Source, overrides: Mapping[str, Any], hints: Hints) -> InstanceReader:
    layout = lay_out(tables_wanted(model, {**source.settings, **overrides}), source, hints)
    return InstanceReader(model, layout, source, overrides, hints)


def _detect(models: Sequence[Model], source: Source, overrides: Mapping[str, Any], hints: Hints) -> InstanceReader:
    """Read a source as the model that it points to. One that extends others must give a reason to take it."""
    own = {name: value for name, value in source.settings.items() if name not in ("format", "model")}
    given = {**own, **overrides}
    simple = [model for model in models if model.extension is None] or models
    candidates = ranked(simple, source, hints, given)
    for model in models:
        if model.extension is None or model in simple:
            continue
        general = candidate(model, source, hints, given)
        if not may_extend(general, candidates):
            continue
        reader = InstanceReader(model, general.layout, source, overrides, hints)
        if reason := model.extension.reason(reader.draft) or _asked_of(general, candidates, given, hints):
            if source.settings or len(source.sheets) == 1:
                reader.draft.notes.append(f"{source.name or 'the data'}: read as {model.name}, since {reason}")
            return reader
    chosen = choose(candidates, source, [model.name for model in models])
    return InstanceReader(chosen.model, chosen.layout, source, overrides, hints)


def _asked_of(general: Candidate, others: Sequence[Candidate], settings: Mapping[str, Any], hints: Hints) -> str:
    """Name a setting, table or column that the user gave and that only the extending model has, or return ""."""
    assert general.model.extension is not None
    extended = [fit.model for fit in others if fit.model.name in general.model.extension.models]
    for name in settings:
        if find_field(general.model.settings, name) and not any(find_field(m.settings, name) for m in extended):
            return f"it has the setting {name}"
    known = {name for model in extended for name in _names_in(model)}
    for name in (*hints.columns, *hints.sheets):
        if name in _names_in(general.model) - known:
            return f"{name} was named"
    return ""


def _names_in(model: Model) -> set[str]:
    """Return what --sheet and --column may name in a model."""
    columns = [(spec.name, column.name) for spec in model.tables for column in (*spec.columns, *spec.auxiliary)]
    return {name for table, column in columns for name in (table, column, f"{table}.{column}")}
