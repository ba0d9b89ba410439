"""Printing and writing what a command found."""

from __future__ import annotations

import sys
from collections.abc import Sequence
from pathlib import Path

import click

from makebuy._cli.messages import tell
from makebuy._interfaces.documents import instance_document
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.result import Result
from makebuy._interfaces.summary import Summary
from makebuy._output.atomic import check_writable
from makebuy._output.delimited import table_paths
from makebuy._output.documents import json_text
from makebuy._output.report import report_on
from makebuy._output.saving import FOLDER, ONE_TABLE, document_of, format_of, save
from makebuy._output.terminal import print_report
from makebuy._schema.errors import Fault, InputError
from makebuy._solving.sweep import Sweep


def check_outputs(outputs: Sequence[Path], kind: type, tables: Sequence[str] = ()) -> None:
    """Refuse, before any time is spent, what could not be written or would overwrite the instance."""
    instance: Path = click.get_current_context().params["instance"]
    for path in outputs:
        suffix = format_of(path, kind)
        if _could_overwrite(path, instance):
            raise InputError(Fault("writing there could overwrite the instance; choose another name", str(path)))
        if not path.is_dir():
            check_writable(path)
        if suffix in (*ONE_TABLE, FOLDER):
            for file in table_paths(tables, path, suffix):
                if file.exists() and file.samefile(instance):
                    raise InputError(Fault(f"one of its tables would overwrite {instance}; rename either", str(path)))
                check_writable(file)


def _could_overwrite(path: Path, instance: Path) -> bool:
    if not path.exists():
        return False
    is_one_of_its_tables = instance.is_dir() and path.suffix.lower() in ONE_TABLE and path.parent.samefile(instance)
    is_its_folder = path.is_dir() and path.samefile(instance.parent) and instance.suffix.lower() == ".csv"
    return path.samefile(instance) or is_one_of_its_tables or is_its_folder


def answer(
    item: Result | Sweep | Summary, problem: Problem, as_json: bool, outputs: Sequence[Path], rows: int = 20
) -> None:
    """Write the files, then print. So a closed pipe cannot lose the files, nor one that fails the rest."""
    faults: list[Fault] = []
    written = []
    # Pages go last: they run the model's charts, and a fault in one of those must not lose the plan.
    for path in sorted(outputs, key=lambda path: path.suffix.lower() == ".html"):
        try:
            save(item, path, problem)
            written.append(path)
        except InputError as error:
            faults += error.faults
    try:
        if as_json:
            sys.stdout.write(json_text(document_of(item), escaped=True))
        else:
            print_report(report_on(item, problem), rows)
        sys.stdout.flush()
    finally:
        for path in written:
            tell(f"Wrote {path}")
    if faults and isinstance(item, Result) and not item.plan:
        tell("\n".join(map(str, faults)))
    elif faults:
        raise InputError(faults)


def exit_status(results: Sequence[Result]) -> int:
    """Choose the exit status: 130 after Ctrl-C, else 0 with any plan and 1 with none."""
    if any(result.stopped == "interrupted" for result in results):
        return 130
    return 0 if any(result.plan for result in results) else 1


def write_instance(problem: Problem, path: Path | None) -> None:
    """Save an instance, or without a path print it as JSON."""
    if path is None:
        sys.stdout.write(json_text(instance_document(problem), escaped=True))
    else:
        save(problem, path)
        tell(f"Wrote {path}. Solve it with: makebuy solve {path}")
