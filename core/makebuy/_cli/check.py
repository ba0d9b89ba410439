"""`makebuy check`."""

import sys
from pathlib import Path

import click

from makebuy._cli.options import PATH, json_option, read_plan, reads_instance, seed_option, threads_option
from makebuy._interfaces.documents import plain
from makebuy._interfaces.problem import Problem
from makebuy._output.documents import json_text
from makebuy._output.report import report_on_check
from makebuy._output.terminal import print_report
from makebuy._solving.solve import check


@click.command("check")
@reads_instance
@click.argument("plan", type=PATH)
@seed_option
@threads_option
@json_option
def check_command(problem: Problem, plan: Path, seed: int, threads: int | None, as_json: bool) -> None:
    """Give the cost and the violations of anyone's plan.

    PLAN is a saved result, any JSON with a `plan` key, or the plan's tables in a workbook, CSV files or a folder.
    Exit status: 0 valid, 1 violations, 2 bad input.
    """
    tables = read_plan(problem, plan)
    evaluation = check(problem, tables, seed=seed, threads=threads)
    if as_json:
        names = ("feasible", "objective", "parts", "metrics", "violations", "details")
        sys.stdout.write(json_text({name: plain(getattr(evaluation, name)) for name in names}, escaped=True))
    else:
        print_report(report_on_check(evaluation, tables, problem))
    raise SystemExit(0 if evaluation.feasible else 1)
