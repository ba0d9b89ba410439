"""The single-machine instances of ILOG's MaScLib (Nuijten et al. 2003), as `shop`: an unperformed activity is bought.

A file is ILOG CSV: each line begins with the name of its table, and a line ``TABLE|NAMES`` names that table's columns.
Whatever `shop` cannot express is refused, except the costs of earliness, which the published values leave out too.
"""

import math
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

from makebuy import FileInstance
from makebuy_standard_files.lines import Line, Lines
from makebuy_standard_files.sequence_dependent import MACHINE

TABLES = ("MODEL", "RESOURCE", "SETUP_MATRIX", "ACTIVITY", "DUE_DATE", "MODE")
PINS = {"PerformedOrUnperformed": None, "Performed": "make", "Unperformed": "buy"}


class Record(NamedTuple):
    """One line of a table."""

    line: Line
    values: dict[str, str]

    def text(self, column: str) -> str:
        """Return the value of a column that must be there."""
        if column not in self.values:
            raise self.line.error(f"this line's table has no column {column}")
        return self.values[column]

    def amount(self, column: str, default: float | None = None) -> float:
        """Return a number, or the default if the table has no such column."""
        if default is not None and column not in self.values:
            return default
        return self.line.amount(self.text(column), column)

    def require(self, column: str, supported: float) -> None:
        """Refuse any value of a column but the one that `shop` can express."""
        if self.amount(column, supported) != supported:
            raise self.line.error(f"only a {column} of {supported:g} is supported, not {self.values[column]}")


def read(path: Path) -> Iterator[FileInstance]:
    """Yield the file's one instance."""
    lines = Lines(path)
    tables = _read_tables(lines)
    resource = _only_resource(tables["RESOURCE"], lines)
    opening = max(record.amount("START_MIN", 0) for record in (resource, *tables["MODEL"]))
    activities = _by_activity(tables["ACTIVITY"], "ACTIVITY")
    if not activities:
        raise lines.ended("the ACTIVITY table")
    modes = _by_activity(tables["MODE"], "MODE", activities)
    due_dates = _by_activity(tables["DUE_DATE"], "DUE_DATE", activities)

    operations = []
    jobs = []
    for name, activity in activities.items():
        if name not in modes:
            raise lines.ended(f"a MODE for activity {name}")
        operations.append(_operation(activity, modes[name]))
        jobs.append(_job(activity, modes[name], opening) | _lateness(due_dates.get(name)))
    data = {
        "model": "shop",
        "early_changeover": True,
        "operations": operations,
        "jobs": jobs,
        "machines": [{"machine": MACHINE, "family": resource.values.get("INITIAL_SETUP_STATE")}],
    }
    changeovers = _changeovers(tables["SETUP_MATRIX"], resource)
    if changeovers:
        data["changeovers"] = changeovers

    warnings = []
    if any(record.amount("EARLINESS_VARIABLE_COST", 0) for record in due_dates.values()):
        warnings.append("The costs of earliness are ignored, as in the best-known values that are usually quoted.")
    yield FileInstance(path.stem, data, warnings=tuple(warnings))


def _read_tables(lines: Lines) -> dict[str, list[Record]]:
    first = lines.take("'ILOG_CSV_FORMAT'")
    if not first.text.startswith("ILOG_CSV_FORMAT"):
        raise first.unexpected("'ILOG_CSV_FORMAT'")
    columns: dict[str, list[str]] = {}
    tables: dict[str, list[Record]] = defaultdict(list)
    for line in lines.remaining:
        label, *values = line.fields("a table's name", separator=",")
        table, _, role = label.partition("|")
        if role == "NAMES":
            columns[table] = values
        elif role or table == "ILOG_DATA_SCHEMA":
            continue
        elif table not in columns:
            raise line.unexpected("a line of a table whose columns have been named")
        elif table not in TABLES:
            raise line.error(f"the table {table} is not supported")
        elif len(values) != len(columns[table]):
            raise line.error(f"expected the {len(columns[table])} values of a {table} line, found {len(values)}")
        else:
            tables[table].append(Record(line, dict(zip(columns[table], values, strict=True))))
    return tables


def _only_resource(resources: list[Record], lines: Lines) -> Record:
    if not resources:
        raise lines.ended("the RESOURCE table")
    if len(resources) > 1:
        raise resources[1].line.error("only one RESOURCE is supported")
    resources[0].require("CAPACITY", 1)
    return resources[0]


def _by_activity(records: list[Record], table: str, known: dict[str, Record] | None = None) -> dict[str, Record]:
    found: dict[str, Record] = {}
    for record in records:
        name = record.text("ACTIVITY_ID")
        if name in found:
            raise record.line.error(f"activity {name} has a second {table} line; only one is supported")
        if known is not None and name not in known:
            raise record.line.error(f"there is no activity {name}")
        found[name] = record
    return found


def _operation(activity: Record, mode: Record) -> dict[str, Any]:
    mode.require("REQUIRED_CAPACITY", 1)
    return {
        "job": activity.text("ACTIVITY_ID"),
        "machine": MACHINE,
        "processing_time": mode.amount("PROCESSING_TIME"),
        "cost": mode.amount("MODE_COST", 0),
        "family": activity.values.get("SETUP_STATE"),
    }


def _job(activity: Record, mode: Record, opening: float) -> dict[str, Any]:
    mode.require("UNPERFORMED_SETUP_TIME", 0)
    mode.require("UNPERFORMED_SETUP_COST", 0)
    status = activity.values.get("PERFORMED_STATUS", "Performed")
    if status not in PINS:
        raise activity.line.unexpected(f"one of {', '.join(PINS)}", status)
    # Work is never interrupted, so limits on the start are limits on the end, and the other way round.
    time = mode.amount("PROCESSING_TIME")
    release = max(opening, mode.amount("START_MIN", 0), mode.amount("END_MIN", 0) - time)
    deadline = min(mode.amount("END_MAX", math.inf), mode.amount("START_MAX", math.inf) + time)
    return {
        "job": activity.text("ACTIVITY_ID"),
        "release_date": release,
        "deadline": deadline if math.isfinite(deadline) else None,
        "outsourcing_cost": mode.amount("UNPERFORMED_COST", 0),
        "pin": PINS[status],
    }


def _lateness(due_date: Record | None) -> dict[str, float | None]:
    if due_date is None:
        return {"due_date": None, "tardiness_cost": None}
    if due_date.values.get("TYPE", "End") != "End":
        raise due_date.line.error("only due dates of the TYPE End are supported")
    due_date.require("TARDINESS_FIXED_COST", 0)
    due_date.require("EARLINESS_FIXED_COST", 0)
    return {"due_date": due_date.amount("DUE_TIME"), "tardiness_cost": due_date.amount("TARDINESS_VARIABLE_COST")}


def _changeovers(matrices: list[Record], resource: Record) -> list[dict[str, Any]]:
    return [
        {
            "from_family": record.text("FROM_STATE"),
            "to_family": record.text("TO_STATE"),
            "time": record.amount("SETUP_TIME", 0),
            "cost": record.amount("SETUP_COST", 0),
        }
        for record in matrices
        if record.text("SETUP_MATRIX_ID") == resource.values.get("SETUP_MATRIX_ID")
    ]
