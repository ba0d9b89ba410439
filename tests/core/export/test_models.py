"""Each model's exported programs, solved by an outside command, against the optimum of its default solver."""

import random
from pathlib import Path

import pytest
from click.testing import CliRunner

import makebuy
from makebuy._cli import main
from tests.core.export.outside import cbc, highs
from tests.plugins.network import instances as network
from tests.plugins.shop.instances import tiny_shop

CASES = Path(__file__).parents[2] / "cases"
SHOP_SEEDS = (1, 2, 4)


def pinned_jobs(model, divisor=1):
    """With an irrational divisor, no scale makes the times whole."""
    problem = makebuy.generate(model, {"jobs": 14}, seed=2)
    rows = [
        row | {"processing_time": row["processing_time"] / divisor, "due_date": row["due_date"] / divisor}
        for row in problem.tables["jobs"]
    ]
    max(rows, key=lambda row: row["due_date"])["pin"] = "make"
    min(rows, key=lambda row: row["processing_time"])["pin"] = "buy"
    return problem.replace(tables={"jobs": rows})


def pinned_batches():
    problem = makebuy.generate("batches", {"suppliers": 4, "periods": 6, "demand_scale": 0.3})
    committed = [{"supplier": "F01", "start": 1, "product": "large", "quantity": 0.5}]
    unavailable = [{"supplier": "F02", "first_period": 2, "last_period": 3}]
    return problem.replace(tables={"committed": committed, "unavailable": unavailable})


def batches_due_too_early():
    demand = [{"period": 1, "product": "small", "quantity": 3, "outsourcing_cost": 2.5}]
    return makebuy.generate("batches", {"suppliers": 2}).replace(tables={"demand": demand})


INSTANCES = {
    "due-dates": {
        "example": lambda: makebuy.example("due-dates"),
        "pins": lambda: pinned_jobs("due-dates"),
        "inexact": lambda: pinned_jobs("due-dates", 2**0.5),
    },
    "late-jobs": {
        "example": lambda: makebuy.example("late-jobs"),
        "pins": lambda: pinned_jobs("late-jobs"),
        "inexact": lambda: pinned_jobs("late-jobs", 2**0.5),
    },
    "batches": {"pins": pinned_batches, "nothing to decide": batches_due_too_early},
    "network": {
        "tiny": lambda: network.case("tiny"),
        "derived quotes": lambda: network.drawn(3, "derived", firms=2, days=6),
        "mixed quotes": lambda: network.drawn(5, "mixed", firms=2, days=6),
    },
    "shop": {
        "calendar": lambda: makebuy.load(CASES / "shop-calendar.json"),
        **{f"drawn {seed}": lambda seed=seed: makebuy.load(tiny_shop(random.Random(seed))) for seed in SHOP_SEEDS},
    },
}
EXPORTS = [
    (name, formulation, instance)
    for name, instances in INSTANCES.items()
    for formulation in makebuy.models()[name].formulations
    for instance in instances
]


def test_every_model_with_a_mip_solver_is_exported_here():
    ours = {
        name: model for name, model in makebuy.models().items() if model.evaluator.__module__.startswith("makebuy_")
    }
    assert {name for name in ours if "mip" in makebuy.solvers(name)} == {model for model, _, _ in EXPORTS}


@pytest.mark.parametrize(("model", "formulation", "instance"), EXPORTS)
def test_an_outside_solver_finds_our_optimum(model, formulation, instance, tmp_path):
    problem = INSTANCES[model][instance]()
    ours = makebuy.solve(problem, time_limit=60, threads=1)
    assert ours.status == "optimal"
    for solve, suffix in (highs, ".mps"), (cbc, ".lp"):
        path = tmp_path / f"program{suffix}"
        makebuy.export(problem, path, formulation=formulation)
        objective, values = solve(path)
        assert objective == pytest.approx(ours.objective, rel=1e-7)
        assert [name for name in values if name[0] == "x" and name[1:].isdigit()] == []
    assert " row" not in path.read_text()


def test_the_names_of_a_solution_give_a_plan(tmp_path):
    problem = pinned_jobs("due-dates")
    makebuy.export(problem, tmp_path / "jobs.lp")
    objective, values = highs(tmp_path / "jobs.lp")
    jobs = problem.tables["jobs"]["job"]
    plan = {"jobs": {"job": jobs, "source": ["make" if values[f"make({job})"] > 0.5 else "buy" for job in jobs]}}
    checked = makebuy.check(problem, plan)
    assert (checked.feasible, checked.objective) == (True, pytest.approx(objective))


def test_the_command_writes_the_chosen_formulation(tmp_path):
    path = tmp_path / "jobs.lp"
    arguments = ["export", str(CASES / "due-dates-14.csv"), "--formulation", "so", "-o", str(path)]
    assert CliRunner().invoke(main, arguments).exit_code == 0
    assert "formulation so," in path.read_text()
    assert "on_time(" in path.read_text()


@pytest.mark.parametrize(
    ("model", "name", "formulation", "message"),
    [
        ("hedging", "p.mps", None, "hedging has no mixed-integer program; those that have are: batches"),
        ("batches", "p.txt", None, "must end in .mps or .lp"),
        ("batches", "p.lp", "patern", "did you mean 'pattern'"),
        ("batches", "missing/p.lp", None, "cannot be written"),
    ],
)
def test_what_cannot_be_exported_is_refused_and_leaves_no_file(model, name, formulation, message, tmp_path):
    with pytest.raises(makebuy.InputError, match=message):
        makebuy.export(makebuy.example(model), tmp_path / name, formulation=formulation)
    assert list(tmp_path.iterdir()) == []


def test_conflicting_pins_are_refused(tmp_path):
    jobs = [{"job": "A", "processing_time": 5, "due_date": 4, "outsourcing_cost": 1, "pin": "make"}]
    with pytest.raises(makebuy.InputError, match="no valid plan"):
        makebuy.export(makebuy.load({"jobs": jobs}, "due-dates"), tmp_path / "p.lp")
