"""Several plants: against brute force, through files and reports, and with bad input."""

import json
import math
import random
from dataclasses import dataclass
from pathlib import Path

import pytest

import makebuy
from tests.plugins.batches.brute_force import optimum
from tests.plugins.batches.instances import farms, load, table

PLANTS = ("North", "South")
CASE = Path(__file__).parents[2] / "cases" / "batches-6x9.json"


def tiny(seed):
    """Costs for any plant, for one, for both or for none, and at times a committed batch."""
    rng = random.Random(seed)
    products, suppliers = ("p", "q"), ("s", "t")
    costs = [(s, p, plant) for s in suppliers for p in products for plant in ("", *PLANTS) if rng.random() < 0.6]
    demand = [(t, p, plant) for t in range(1, 5) for p in products for plant in PLANTS if t == 1 or rng.random() < 0.7]
    committed = [("s", rng.randint(0, 2), "p", plant, 1) for plant in rng.sample(PLANTS, rng.choice([0, 0, 1]))]
    return {
        "products": table("product production_time", *((name, rng.randint(0, 2)) for name in products)),
        "suppliers": table(
            "supplier capacity setup_cost purchase_cost",
            *((name, rng.randint(1, 5), rng.randint(0, 8), rng.randint(0, 1)) for name in suppliers),
        ),
        "costs": table(
            "supplier product plant production_cost transport_cost",
            *((*key, rng.randint(0, 3), rng.randint(0, 6)) for key in costs),
        ),
        "demand": table(
            "period product plant quantity outsourcing_cost",
            *((*key, rng.randint(0, 2), rng.randint(4, 16)) for key in demand),
        ),
        "committed": table("supplier start product plant quantity", *committed),
    }


def two_plants(**changes):
    """Farm A's one batch sends 6 hens north at 4 and 4 south at 7, and the other 2 are bought: 7 + 24 + 28 + 18."""
    costs = table(
        "supplier product plant production_cost transport_cost", ("A", "hen", "", 2, 1), ("A", "hen", "South", 2, 4)
    )
    demand = table("period product plant quantity outsourcing_cost", *((2, "hen", plant, 6, 9) for plant in PLANTS))
    return farms(costs=costs, demand=demand) | changes


@pytest.mark.parametrize("seed", range(30))
def test_every_solver_against_brute_force(seed):
    data = tiny(seed)
    problem, best = load(data), optimum(data)
    exact = [("lagrangian-search", {}), ("mip", {}), ("mip", {"formulation": "published"})]
    for solver, options in exact:
        result = makebuy.solve(problem, solver, options=options, time_limit=60, threads=1)
        assert (result.status, result.objective) == (("optimal", best) if best < math.inf else ("infeasible", None))
    heuristics = [("two-step", {}), ("iterative", {}), ("perturbation", {"iterations": 3}), ("annealing", {})]
    for solver, options in heuristics if best < math.inf else ():
        result = makebuy.solve(problem, solver, options=options, threads=1)
        assert makebuy.check(problem, result).objective == result.objective >= best


def test_an_instance_without_plants_keeps_its_hash_and_its_columns():
    problem = makebuy.load(CASE)
    result = makebuy.solve(problem, "two-step")
    assert problem.digest == "f459735f942a0c6dd1afe648733003fc5d6c7dcd32fc7eeefe67d305bcfcf319"
    assert list(result.plan["batches"].columns) == ["supplier", "start", "product", "quantity"]
    assert "plant" not in json.dumps(result.to_dict())
    assert makebuy.Result.from_dict(result.to_dict()).plan == result.plan


@pytest.mark.parametrize("suffix", ["json", "toml", "xlsx"])
def test_plants_go_through_files(tmp_path, suffix):
    problem = load(two_plants())
    makebuy.save(problem, tmp_path / f"farms.{suffix}")
    assert makebuy.load(tmp_path / f"farms.{suffix}").digest == problem.digest
    makebuy.save(makebuy.solve(problem), tmp_path / f"plan.{suffix}", problem=problem)
    checked = makebuy.check(problem, tmp_path / f"plan.{suffix}")
    assert (checked.feasible, checked.objective) == (True, 77)


def test_the_summary_and_explain_are_by_plant():
    problem = load(two_plants())
    result = makebuy.solve(problem)
    sections = {section.name: section.table for section in problem.model.summary(problem, result).sections}
    totals = [(row["plant"], row["made"], row["bought"], row["transport_cost"]) for row in sections["by_plant"]]
    assert totals == [("North", 6, 0, 6), ("South", 4, 2, 16)]
    assert sections["start"]["plant"].tolist() == list(PLANTS)
    marginal = problem.model.explain(problem, result, 1).sections[1].table
    assert [(row["plant"], row["marginal_cost"]) for row in marginal] == [("North", 6), ("South", 9)]


@pytest.mark.parametrize(
    ("name", "plant", "cause"),
    [
        ("demand", "", "no plant is given"),
        ("demand", "south", "only in case or spacing"),
        ("costs", "Suoth", "unknown plant 'Suoth'; the demand has North and South"),
    ],
)
def test_a_bad_plant_is_refused(name, plant, cause):
    data = two_plants()
    data[name][0]["plant"] = plant
    with pytest.raises(makebuy.InputError, match=f"{name}.*row.*plant.*{cause}"):
        load(data)


def test_a_delivery_to_the_wrong_plant_or_to_none_breaks_a_rule():
    problem = load(two_plants())
    for plant, cause in (("North", "needs 6 of hen for South"), ("", "for no plant"), ("East", "not a plant")):
        purchases = table("period product plant quantity", (2, "hen", plant, 12))
        assert cause in " ".join(makebuy.check(problem, {"batches": [], "purchases": purchases}).violations)


def test_a_solver_that_does_not_declare_plants_is_refused():
    @dataclass(frozen=True)
    class Older(makebuy.Solver):
        name = "older"
        models = ("batches",)

        def solve(self, problem, context):
            raise AssertionError

    with pytest.raises(makebuy.InputError, match="plants: Demand and transport costs are by plant"):
        makebuy.solve(load(two_plants()), Older())


@pytest.mark.parametrize(
    ("name", "header", "labels"),
    [("demand", "Plant", ["1000"]), ("demand", "plant", ["1000"]), ("costs", "Plant", "AB")],
)
def test_a_column_of_plants_that_decides_nothing_changes_neither_hash_nor_plan(tmp_path, name, header, labels):
    data = json.loads(CASE.read_text())
    plain = makebuy.load(data)
    data[name] = [row | {header: labels[number % len(labels)]} for number, row in enumerate(data[name])]
    labelled = makebuy.load(data)
    assert labelled.digest == plain.digest
    result = makebuy.solve(labelled, time_limit=0.2)
    makebuy.save(result, tmp_path / "plan.xlsx", problem=labelled)
    assert makebuy.check(labelled, tmp_path / "plan.xlsx").objective == pytest.approx(result.objective)
    assert makebuy.check(labelled, tmp_path / "plan.xlsx").feasible


def test_a_stored_instance_whose_plants_were_labels_keeps_its_hash(tmp_path):
    data = json.loads(CASE.read_text())
    data["demand"] = [row | {"Plant": "AB"[number % 2]} for number, row in enumerate(data["demand"])]
    (tmp_path / "stored.json").write_text(json.dumps(data))
    assert makebuy.load(tmp_path / "stored.json").digest == makebuy.load(CASE).digest
