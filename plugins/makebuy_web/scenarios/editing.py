"""Changes to an instance's tables. What the user typed goes through the same reader as a cell of a file."""

from collections.abc import Iterable, Mapping
from typing import Any, NamedTuple

from makebuy import InputError, Model, Problem, Table, TableSpec
from makebuy.scheduling import JOB, PIN


class Cell(NamedTuple):
    """What was typed into a cell. Rows count from 0, and the one after the last is a new row."""

    row: int
    column: str
    text: str


def with_cells(problem: Problem, table: str, cells: Iterable[Cell]) -> Problem:
    """Return the instance with these cells of a table changed."""
    before = _table(problem, table)
    columns = columns_of(before)
    cells = list(cells)
    if any(cell.row == len(before) for cell in cells):
        columns = {name: [*values, None] for name, values in columns.items()}
    for cell in cells:
        if cell.column not in columns or not 0 <= cell.row <= len(before):
            raise InputError(f"the table {table} has no row {cell.row + 1} with a column {cell.column!r}")
        columns[cell.column][cell.row] = cell.text.strip() or None
    return problem.replace(tables={table: columns})


def without_row(problem: Problem, table: str, row: int) -> Problem:
    """Return the instance without one row of a table."""
    before = _table(problem, table)
    kept = [index for index in range(len(before)) if index != row]
    return problem.replace(tables={table: before.take(kept)})


def jobs_spec(model: Model) -> TableSpec | None:
    """Find the table in which a model's jobs can be pinned, if it has one."""
    by_job = (spec for spec in model.tables if spec.key == (JOB.name,))
    return next((spec for spec in by_job if any(field.name == PIN.name for field in spec.columns)), None)


def with_job(problem: Problem, job: str, values: Mapping[str, str]) -> Problem:
    """Return the instance with some of a job's cells changed. A job that has no row of its own yet gets one."""
    spec = jobs_spec(problem.model)
    if spec is None:
        raise InputError(f"the model {problem.model.name} has no jobs to pin")
    names = problem.tables[spec.name][JOB.name].tolist()
    row = names.index(job) if job in names else len(names)
    cells = [Cell(row, column, text) for column, text in {JOB.name: job, **values}.items()]
    return with_cells(problem, spec.name, cells)


def columns_of(table: Table) -> dict[str, list[Any]]:
    """Return a table's columns as lists of Python values, with None for an empty cell."""
    rows = list(table)
    return {name: [row[name] for row in rows] for name in table.columns}


def _table(problem: Problem, name: str) -> Table:
    if name not in problem.tables:
        raise InputError(f"the model {problem.model.name} has no table {name!r}")
    return problem.tables[name]
