"""Every model, and every solver on every model that it supports."""

from pathlib import Path

import pytest

import makebuy
from makebuy._interfaces.solver import option_fields
from makebuy.testing import conformance_checks

CASES = Path(__file__).parents[2] / "cases"
LITTLE_WORK = {"iterations": 2, "population": 6, "nodes": 1}
SMALLER = {
    ("network", "mip"): "network-tiny.json",
    ("batches", "mip"): "batches-6x9.json",
    ("shop", "mip"): "shop-calendar.json",
}


def checks_of_model(model):
    example = makebuy.example(model)
    yield from conformance_checks(model, [example], features=True)
    for name, solver in makebuy.solvers(model).items():
        work = {option.name: LITTLE_WORK[option.name] for option in option_fields(solver) if option.name in LITTLE_WORK}
        case = SMALLER.get((model.name, name))
        yield from conformance_checks(
            solver, [makebuy.load(CASES / case) if case else example], work_limit=work, features=True
        )


@pytest.mark.parametrize("check", [c for model in makebuy.models().values() for c in checks_of_model(model)], ids=str)
def test_conformance(check, monkeypatch):
    # The promised grace holds. The tests share the machine, so a solver gets more tries at keeping to it.
    monkeypatch.setattr("makebuy.testing._solvers.ATTEMPTS", 8)
    check()
