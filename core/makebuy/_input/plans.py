"""Plans and results, from solvers, from memory and from files."""

from __future__ import annotations

import os
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np

from makebuy._input.formats.documents import from_mapping
from makebuy._input.formats.files import DELIMITED, DOCUMENTS, PARQUET, open_source, read_document
from makebuy._input.layout.assignment import Layout, lay_out
from makebuy._input.sheets import Source
from makebuy._input.tables.reading import read_tables
from makebuy._input.units.agreement import align_times
from makebuy._interfaces.documents import check_format
from makebuy._interfaces.model import Model
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.result import Result, read_result_document
from makebuy._schema.added import key_in_use
from makebuy._schema.conforming import empty_table
from makebuy._schema.draft import Draft
from makebuy._schema.errors import Fault, InputError, unknown_name
from makebuy._schema.hints import Hints
from makebuy._schema.table import Plan, Table
from makebuy.numerics import Indices

PlanSource: TypeAlias = Result | Mapping[str, Any] | str | os.PathLike[str]


def load_plan(problem: Problem, plan: PlanSource, hints: Hints | None = None) -> Plan:
    """Return a user's plan, read as forgivingly as an instance."""
    model, hints = problem.model, hints or Hints()
    if isinstance(plan, Result):
        plan = {"model": plan.model, "plan": plan.plan}
    elif not isinstance(plan, Mapping | str | os.PathLike):
        plan = {model.plan[0].name: plan}  # One table: a list of rows or a frame.
    if isinstance(plan, Mapping):
        source = _from_document(plan, "plan", model)
    elif Path(plan).suffix.lower() in DOCUMENTS:
        source = _from_document(read_document(Path(plan), hints), str(plan), model)
    else:
        source = _from_sheets(Path(plan), model, hints)

    layout = lay_out(model.plan, source, hints)
    readings = read_tables(layout.matches, hints)
    draft = Draft(faults=[*_stray_tables(model, source, layout), *layout.faults])
    for reading in readings.values():
        draft.faults += reading.faults
    if not draft.faults:
        align_times([column for reading in readings.values() for column in reading.measured], draft, needs_hours=False)
    if draft.faults:
        raise InputError(draft.faults)
    return {
        spec.name: Table({column.name: readings[spec.name].table.columns[column.name] for column in spec.columns})
        if spec.name in readings
        else empty_table(spec)
        for spec in model.plan
    }


def load_result(path: str | os.PathLike[str]) -> Result:
    """Open a result that was saved as JSON or TOML, by this release or any earlier one.

    Args:
        path: The file.

    Returns:
        The result.

    Raises:
        InputError: If the file cannot be read, or holds no result.
    """
    return read_result_document(read_document(Path(path), Hints()), str(path))


def companion(path: Path, table: str) -> Path:
    """Return the file of a plan's further table, as a CSV file holds only one: plan.csv, plan.purchases.csv."""
    return path.with_name(f"{path.stem}.{table}{path.suffix}")


def carry_columns(problem: Problem, plan: Plan) -> Plan:
    """Return the plan with the undeclared columns of each instance table whose key it has."""
    carried = dict(plan)
    for spec in problem.model.tables:
        given = problem.tables[spec.name]
        extras = [name for name in given.columns if name not in {column.name for column in spec.columns}]
        key = key_in_use(spec, given.columns)
        for name, table in carried.items():
            if not (extras and key and len(given) and all(part in table for part in key)):
                continue
            rows = _rows_by_key(given, table, key)
            columns = dict(table.columns)
            for extra in extras:
                values = given[extra][rows]
                if (rows < 0).any():
                    values = np.where(rows >= 0, values.astype(object), np.array(None))
                columns[f"{extra} ({spec.name})" if extra in columns else extra] = values
            carried[name] = Table(columns)
    return carried


def _rows_by_key(given: Table, table: Table, key: tuple[str, ...]) -> Indices:
    """Return the row of ``given`` that has the key of each row of ``table``, or −1."""
    if all(np.array_equal(given[part], table[part]) for part in key):
        return np.arange(len(given))
    rows = {values: row for row, values in enumerate(zip(*(given[part].tolist() for part in key), strict=True))}
    return np.array([rows.get(values, -1) for values in zip(*(table[p].tolist() for p in key), strict=True)], np.intp)


def _stray_tables(model: Model, source: Source, layout: Layout) -> list[Fault]:
    names = [spec.name for spec in model.plan]
    strays = layout.unused if source.keyed else []
    return [Fault(unknown_name("plan table", sheet.name, names), source.name) for sheet in strays]


def _from_document(document: Mapping[str, Any], name: str, model: Model) -> Source:
    check_format(document.get("format", 1), name)
    if document.get("model", model.name) != model.name:
        raise InputError(Fault(f"it is for the model {document['model']}, but the instance is {model.name}", name))
    tables = document.get("plan", document)
    if not isinstance(tables, Mapping) or not tables:
        raise InputError(Fault("it holds no plan", name))
    return from_mapping(tables, name, frozenset(spec.name for spec in model.plan))


def _from_sheets(path: Path, model: Model, hints: Hints) -> Source:
    source = open_source(path, model.plan, hints)
    if path.suffix.lower() in (*DELIMITED, PARQUET) and len(source.sheets) == 1:
        source.sheets = [replace(source.sheets[0], name=model.plan[0].name)]
        for spec in model.plan[1:]:
            if (beside := companion(path, spec.name)).exists():
                source.sheets += [replace(sheet, name=spec.name) for sheet in open_source(beside, [spec], hints).sheets]
    return source
