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
from makebuy._solving import explain as _explain
from makebuy._solving import solve as _solve


@click.command()
@reads_instance
@solves
@json_option
@output_option
def explain(problem: Problem, as_json: bool, outputs: Sequence[Path], **arguments: Any) -> None:
    """Say what would change the plan: break-even prices, marginal costs, trade-offs.

    The time limit holds for the solve, and again for the explanation.
    """
    check_outputs(outputs, Summary)
    with watching() as progress:
        result = _solve.solve(problem, progress=progress, **arguments)
        if result.stopped == "interrupted":
            raise KeyboardInterrupt
        explanation = _explain.explain(problem, result, time_limit=result.time_limit)
    answer(explanation, problem, as_json, outputs, rows=50)
    raise SystemExit(exit_status([result]))
