"""`makebuy explain`."""

from collections.abc import Sequence
from pathlib import Path
from typing import Any

import click

from makebuy._cli.answers import answer, check_outputs, exit_status
from makebuy._cli.messages import watching
from makebuy._cli.options import json_option, output_option, reads_instance, solves
from makebuy._interfaces.problem import Problem
from makebuy._interfaces.summary import Summary
from makebuy._solving.explain import explain
from makebuy._solving.solve import solve


@click.command("explain")
@reads_instance
@solves("For the solve, and as long again for the explanation")
@json_option
@output_option
def explain_command(problem: Problem, as_json: bool, outputs: Sequence[Path], **arguments: Any) -> None:
    """Say what would change the plan: break-even prices, marginal costs, trade-offs.

    The time limit holds for the solve, and again for the explanation.
    """
    check_outputs(outputs, Summary)
    with watching() as progress:
        result = solve(problem, progress=progress, **arguments)
        if result.stopped == "interrupted":
            raise KeyboardInterrupt
        explanation = explain(problem, result, time_limit=result.time_limit)
    # Only now are the tables known, each of which may get a file of its own.
    check_outputs(outputs, Summary, [section.name for section in explanation.sections if section.table is not None])
    answer(explanation, problem, as_json, outputs, rows=50)
    raise SystemExit(exit_status([result]))
