"""The process that does one task.

It reads one line of JSON: the task, the scenario and the arguments. The end of its input asks it to stop, so it also
stops if the server dies. It writes a line of JSON for each improvement and for an error, and saves into the scenario.
"""

import json
import os
import sys
import threading
import traceback
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any

import makebuy
from makebuy import InputError, SolverError
from makebuy_web.scenarios.scenario import Scenario
from makebuy_web.work import tasks


class Reports:
    """The line to the server. Whatever a solver prints goes to the terminal instead."""

    def __init__(self) -> None:
        self._line = os.dup(sys.stdout.fileno())
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())

    def send(self, **report: object) -> None:
        """Write one report. A server that has gone is no reason to lose the plan."""
        with suppress(OSError):
            os.write(self._line, f"{json.dumps(report)}\n".encode())


def main() -> None:
    """Load the plugins, wait for the task, and do it."""
    reports = Reports()
    makebuy.models()
    order = sys.stdin.readline()
    if not order:
        return
    try:
        _do(json.loads(order), reports)
    except (InputError, SolverError) as error:
        reports.send(error=str(error))
    except MemoryError:
        reports.send(error="There is not enough memory for this instance.")
    except Exception as error:
        traceback.print_exc()
        reports.send(error=f"{type(error).__name__}: {error}. The terminal shows where it happened.")


def _do(order: Mapping[str, Any], reports: Reports) -> None:
    scenario = Scenario(Path(order["scenario"]))
    cancel = threading.Event()

    def watch_input() -> None:
        os.read(sys.stdin.fileno(), 1)
        cancel.set()
        if order["task"] != "solve":
            os._exit(0)  # Half an explanation or sweep is worth nothing, and neither can be cancelled.

    threading.Thread(target=watch_input, daemon=True).start()
    if order["task"] == "solve":
        tasks.solve(scenario, cancel, lambda now: reports.send(progress=now), **order["arguments"])
    elif order["task"] == "explanation":
        tasks.explain(scenario, **order["arguments"])
    else:
        tasks.sweep(scenario, **order["arguments"])


if __name__ == "__main__":
    main()
