"""Writes an instance's mixed-integer program, for any outside solver."""

from __future__ import annotations

import os
from pathlib import Path

from makebuy._interfaces.problem import Problem
from makebuy._output.atomic import replacing
from makebuy._plugins.registry import registry
from makebuy._schema.errors import Fault, InputError, unknown_name


def export(problem: Problem, path: str | os.PathLike[str], *, formulation: str | None = None) -> None:
    """Write a problem as a mixed-integer program whose optimal objective is the problem's own.

    Args:
        problem: The instance.
        path: A name that ends in ``.mps`` or ``.lp``.
        formulation: One of the model's ``formulations``. By default it is the first.

    Raises:
        InputError: The model has no such program, the pins conflict, or the file cannot be written.
    """
    from makebuy.mip._files import WRITERS, assemble

    target = Path(path)
    writer = WRITERS.get(target.suffix.lower())
    if writer is None:
        raise InputError(Fault(f"a program's name must end in {' or '.join(WRITERS)}", str(target)))
    chosen = _choose_formulation(problem, formulation)
    conflicts = list(problem.conflicts())
    if conflicts:
        raise InputError(Fault(f"the instance has no valid plan, and so no program. {why}") for why in conflicts)

    model = problem.model
    program = assemble(model.formulations[chosen](problem))
    title = f"makebuy model {model.name}, formulation {chosen}, instance {problem.digest[:12]}"
    with replacing(target) as temporary, temporary.open("w", encoding="utf-8", newline="\n") as file:
        file.writelines(f"{line}\n" for line in writer(program, title))


def _choose_formulation(problem: Problem, wanted: str | None) -> str:
    model = problem.model
    if not model.formulations:
        others = ", ".join(name for name, other in registry().models.items() if other.formulations)
        raise InputError(
            f"the model {model.name} has no mixed-integer program; those that have are: {others or 'none'}"
        )
    if wanted is None:
        return next(iter(model.formulations))
    if wanted not in model.formulations:
        raise InputError(unknown_name(f"{model.name} formulation", wanted, model.formulations))
    return wanted
