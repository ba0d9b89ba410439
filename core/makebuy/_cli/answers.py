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
from makebuy._output.documents import json_text
from makebuy._output.saving import document_of, format_of, save
from makebuy._schema.errors import Fault, InputError
from makebuy._solving.sweep import Sweep


def check_outputs(outputs: Sequence[Path], kind: type) -> None:
    """Refuse, before any time is spent, what could not be written or would overwrite the instance."""
    instance: Path = click.get_current_context().params["instance"]
    for path in outputs:
        format_of(path, kind)
        table = instance.is_dir() and path.suffix.lower() in (".csv", ".tsv") and path.parent.samefile(instance)
        beside = path.is_dir() and path.samefile(instance.parent) and instance.suffix.lower() == ".csv"
        if path.exists() and (path.samefile(instance) or table or beside):
            raise InputError(Fault("writing there could overwrite the instance; choose another name", str(path)))


def answer(
    item: Result | Sweep | Summary, problem: Problem, as_json: bool, outputs: Sequence[Path], rows: int = 20
) -> None:
    """The files come first, so that a closed pipe cannot lose them; a file that fails does not lose the rest."""
    faults: list[Fault] = []
    written = []
    for path in outputs:
        try:
            save(item, path, problem)
            written.append(path)
        except InputError as error:
            faults += error.faults
    if as_json:
        sys.stdout.write(json_text(document_of(item), escaped=True))
    else:
        from makebuy._output.report import report_on
        from makebuy._output.terminal import print_report

        print_report(report_on(item, problem), rows)
    sys.stdout.flush()
    for path in written:
        tell(f"Wrote {path}")
    if faults and isinstance(item, Result) and not item.plan:
        tell("\n".join(map(str, faults)))
    elif faults:
        raise InputError(faults)


def exit_status(results: Sequence[Result]) -> int:
    if any(result.stopped == "interrupted" for result in results):
        return 130
    return 0 if any(result.plan for result in results) else 1


def write_instance(problem: Problem, path: Path | None) -> None:
    if path is None:
        sys.stdout.write(json_text(instance_document(problem), escaped=True))
    else:
        save(problem, path)
        tell(f"Wrote {path}. Solve it with: makebuy solve {path}")
