"""`makebuy sweep`."""

import re
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import click

from makebuy._cli.answers import answer, check_outputs, exit_status
from makebuy._cli.messages import watching
from makebuy._cli.options import json_option, output_option, pair_option, reads_instance, solves
from makebuy._interfaces.problem import Problem
from makebuy._solving.sweep import Sweep, sweep

# A comma inside brackets, as in normal(14, 3), does not end a value.
_VALUE = re.compile(r"(?:\([^)]*\)|[^,])+")


@click.command("sweep")
@reads_instance
@pair_option("--vary", "vary", "KEY=V1,V2,…", "Values of a setting, or factors for a column (0.9, 120%, +20%).")
@solves("For each point, not for the whole sweep")
@json_option
@output_option
def sweep_command(
    problem: Problem, vary: Mapping[str, str], as_json: bool, outputs: Sequence[Path], **arguments: Any
) -> None:
    """Solve for several values of a setting, or with a column scaled, and show what changes.

    With several --vary, every combination is solved. The time limit holds for each. -o FILE.html adds a chart.
    """
    if not vary:
        raise click.UsageError("Missing option '--vary', such as --vary KEY=0.8,1,1.2.")
    check_outputs(outputs, Sweep, ["points", "changes"])
    values = {key: [value.strip() for value in _VALUE.findall(text) if value.strip()] for key, text in vary.items()}
    with watching() as progress:
        found = sweep(problem, values, progress=progress, **arguments)
    answer(found, problem, as_json, outputs, rows=50)
    raise SystemExit(exit_status(found.results))
