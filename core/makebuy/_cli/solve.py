"""`makebuy solve`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from makebuy._cli.answers import answer, check_outputs, exit_status
from makebuy._cli.messages import watching
from makebuy._cli.options import PATH, json_option, output_option, read_plan, reads_instance, solves
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.result import Result
from makebuy._solving.solve import solve


@click.command("solve")
@reads_instance
@solves("For the search")
@click.option("--start", type=PATH, metavar="PLAN", help="A plan to begin from. If valid, the answer is never worse.")
@json_option
@output_option
def solve_command(
    problem: Problem, start: Path | None, as_json: bool, outputs: Sequence[Path], **arguments: Any
) -> None:
    """Find a plan, check it, and say how good it is.

    INSTANCE is a workbook, a CSV, TSV, JSON or TOML file, or a folder of CSV files. Ctrl-C stops the search and still
    gives the best plan. Exit status: 0 a valid plan, 1 none, 2 bad input, 130 interrupted.
    """
    check_outputs(outputs, Result, [spec.name for spec in problem.model.plan])
    plan = None if start is None else read_plan(problem, start)
    with watching() as progress:
        result = solve(problem, start=plan, progress=progress, **arguments)
    answer(result, problem, as_json, outputs)
    raise SystemExit(exit_status([result]))
