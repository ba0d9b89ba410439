"""A job without a price is one pinned to make, and a job without a due date is one due in a far future."""

import random

import pytest

import makebuy


def book(model, seed, *, empty):
    rng = random.Random(seed)
    rows = []
    for index in range(7):
        unquoted, undated = index < 2, index in (1, 2)
        row = {
            "job": f"J{index}",
            "processing_time": rng.randint(1, 40) / 10,
            "due_date": (None if empty else 1000) if undated else rng.randint(4, 9),
            "outsourcing_cost": None if unquoted and empty else rng.randint(1, 30),
            "pin": "make" if unquoted and not empty else "",
        }
        rng.seed(f"{seed} {index}")
        if model == "late-jobs":
            row |= {"production_cost": rng.randint(0, 9), "delivery_time": rng.randint(0, 2)}
            row |= dict.fromkeys(("outsourcing_time", "outsourcing_delivery_time"), None if unquoted and empty else 3)
        rows.append(row)
    return makebuy.load(rows, model)


@pytest.mark.parametrize("model", ["due-dates", "late-jobs"])
@pytest.mark.parametrize("solver", ["dp", "mip"])
def test_the_same_optimum(model, solver):
    for seed in range(4):
        found, expected = (makebuy.solve(book(model, seed, empty=empty), solver) for empty in (True, False))
        assert (found.status, found.objective) == ("optimal", pytest.approx(expected.objective))


@pytest.mark.parametrize("model", ["due-dates", "late-jobs"])
def test_plans_and_reports(model, tmp_path):
    problem = book(model, 0, empty=True)
    result = makebuy.solve(problem)
    plan = [{"job": f"J{index}", "source": "buy"} for index in range(7)]
    plan[1] = {"job": "J1", "source": "make", "start": 10**6}
    judged = makebuy.check(problem, plan)
    assert list(judged.violations) == ["job J0 is bought, but has no price"]
    assert makebuy.explain(problem, result).sections[0].table["remark"][0] == "no price"
    makebuy.save(result, tmp_path / "plan.html", problem=problem)
    makebuy.save(problem, tmp_path / "book.toml")
    assert makebuy.load(tmp_path / "book.toml").digest == problem.digest
