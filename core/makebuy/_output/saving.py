"""Which writer takes what, by the file's suffix."""

from __future__ import annotations

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from makebuy._interfaces import documents
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.result import Result, result_document
from makebuy._interfaces.summary import Summary, format_names
from makebuy._output.atomic import replacing
from makebuy._output.report import report_on, tables_of
from makebuy._plugins.registry import registry
from makebuy._schema.errors import Fault, InputError
from makebuy._schema.table import Table
from makebuy._solving.sweep import Sweep

DOCUMENTS = (".json", ".toml")
ONE_TABLE = (".csv", ".tsv", ".parquet")
"""The formats that hold one table in a file."""
FOLDER = ""


def save(
    item: Problem | Result | Sweep | Summary, path: str | os.PathLike[str], problem: Problem | None = None
) -> None:
    """Write an instance, a result, a sweep or an explanation. An earlier file is replaced only by a whole new one.

    Args:
        item: What to write.
        path: Its suffix names the format: json, toml, xlsx, csv, tsv, parquet, or html (not for an instance).
            Without a suffix it is a folder of CSV files.
        problem: The instance that the item is about. With it, a page or a workbook has the model's summary and
            charts, how the file was read, and every warning.

    Raises:
        InputError: The format is unknown or cannot hold the item, or the file cannot be written.
    """
    path = Path(path)
    suffix = format_of(path, type(item))
    if isinstance(item, Problem):
        _save_problem(item, path, suffix)
    elif isinstance(item, Result) and (added := registry().formats.get(suffix)) and added.write_result:
        with replacing(path) as temporary:
            added.write_result(problem, item, temporary)
    elif suffix in DOCUMENTS:
        _save_document(document_of(item), path, suffix)
    elif isinstance(item, Result) and suffix != ".html" and not item.plan:
        raise InputError(Fault("it was not written, because there is no plan", str(path)))
    elif suffix in (*ONE_TABLE, FOLDER):
        from makebuy._output.delimited import write_tables

        write_tables(item.plan if isinstance(item, Result) else report_on(item, problem).tables, path, suffix)
    else:
        from makebuy._output.page import write_page
        from makebuy._output.workbook import write_report

        write = write_page if suffix == ".html" else write_report
        with replacing(path) as temporary:
            write(report_on(item, problem), temporary)


def format_of(path: Path, kind: type) -> str:
    """The suffix, if such a thing can be written there. Commands ask before they spend time on a solve."""
    suffix = FOLDER if path.is_dir() else path.suffix.lower()
    known = [*DOCUMENTS, ".xlsx", *ONE_TABLE]
    added = registry().formats.values()
    if issubclass(kind, Problem):
        known += [form.suffix for form in added if form.write_problem]
    else:
        known.append(".html")
    if kind is Result:
        known += [form.suffix for form in added if form.write_result]
    if suffix not in (*known, FOLDER):
        raise InputError(Fault(f"expected a folder, or a name that ends in one of {', '.join(known)}", str(path)))
    if not path.parent.is_dir():
        raise InputError(Fault(f"it cannot be written: there is no folder {path.parent}", str(path)))
    return suffix


def document_of(item: Result | Sweep | Summary) -> dict[str, Any]:
    """Lay a result, a sweep or an explanation out for JSON or TOML."""
    if isinstance(item, Result):
        return result_document(item)
    if isinstance(item, Sweep):
        return {
            "format": documents.FORMAT,
            "model": item.results[0].model,
            "points": item.table,
            "changes": item.changes,
            "notes": list(item.notes),
        }
    notes = [section.text for section in item.sections if section.text]
    return {"format": documents.FORMAT, "headline": item.headline, **tables_of(item), "notes": notes}


def _save_document(document: Mapping[str, Any], path: Path, suffix: str) -> None:
    from makebuy._output.documents import json_text, toml_text

    with replacing(path) as temporary:
        text = json_text(document) if suffix == ".json" else toml_text(document)
        temporary.write_text(text, "utf-8", "replace")


def _save_problem(problem: Problem, path: Path, suffix: str) -> None:
    from makebuy._output.delimited import write_tables

    if (added := registry().formats.get(suffix)) and added.write_problem:
        with replacing(path) as temporary:
            added.write_problem(problem, temporary)
    elif suffix in DOCUMENTS:
        _save_document(documents.instance_document(problem), path, suffix)
    elif suffix == ".xlsx":
        from makebuy._output.workbook import write_template

        with replacing(path) as temporary:
            write_template(problem, temporary)
    elif suffix == FOLDER:
        settings = {name: _text(value) for name, value in documents.instance_settings(problem).items()}
        # An optional table that an earlier instance left there must not be read as part of this one.
        stale = {name: table for name, table in problem.tables.items() if (path / f"{name}.csv").exists()}
        sheet = Table({"setting": list(settings), "value": list(settings.values())})
        write_tables({"settings": sheet, **stale, **documents.instance_tables(problem)}, path, suffix)
    else:
        write_tables(_only_table(problem, path), path, suffix)


def _only_table(problem: Problem, path: Path) -> dict[str, Table]:
    tables = documents.instance_tables(problem)
    lost = [f"the table {name}" for name in list(tables)[1:]]
    lost += [f"the setting {f.name}" for f in problem.model.settings if problem.settings[f.name] != f.default]
    if lost:
        message = f"one {path.suffix} file would lose {format_names(lost)}; write .xlsx, .json, .toml or a folder"
        raise InputError(Fault(message, str(path)))
    return tables


def _text(value: object) -> str:
    return "; ".join(map(str, value)) if isinstance(value, list) else str(value)
