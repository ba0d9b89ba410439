"""The default solver beyond brute force: work limits, starting plans and hard rules."""

import pytest

import makebuy

KINDS = [{}, {"due_dates": "hard"}, {"shifts": True, "families": 3}, {"budget": 4000, "makespan_cost": 20}]


@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_a_short_search_beats_dispatching_and_repeats_on_any_threads(kind):
    problem = makebuy.generate("shop", {"jobs": 30} | kind, seed=3)
    one, three = (makebuy.solve(problem, options={"iterations": 10}, threads=n, time_limit=None) for n in (1, 3))
    assert (one.plan, one.bound) == (three.plan, three.bound)
    assert 0 < one.bound < one.objective < 0.9 * makebuy.solve(problem, "dispatch").objective


def test_a_good_starting_plan_is_improved_and_not_discarded():
    problem = makebuy.generate("shop", {"jobs": 100}, seed=1)
    good = makebuy.solve(problem, options={"iterations": 20}, time_limit=None)
    cold, warm = (makebuy.solve(problem, options={"iterations": 10}, start=s, time_limit=None) for s in (None, good))
    assert warm.objective < good.objective < cold.objective


def test_a_valid_plan_is_found_where_dispatching_finds_none():
    loose = makebuy.generate("shop", {"jobs": 30, "quoted_steps": 0, "tardiness_cost": 1}, seed=2)
    jobs = {name: loose.tables["jobs"][name] for name in ("job", "release_date", "due_date")}
    finishes = makebuy.solve(loose.replace(tables={"jobs": jobs}), options={"iterations": 20}).plan["jobs"]["finish"]
    tight = loose.replace(tables={"jobs": jobs | {"deadline": finishes + 12}})
    by_hand = makebuy.solve(tight, "dispatch")
    assert by_hand.status == "unknown"
    assert "these jobs end too late" in by_hand.notes[-1]
    assert makebuy.solve(tight, options={"iterations": 100}, time_limit=None).status == "feasible"


def test_cp_sat_says_how_to_install_it(monkeypatch):
    monkeypatch.setattr("makebuy_shop.solvers.cp_sat.find_spec", lambda name: None)
    with pytest.raises(makebuy.InputError, match=r"pip install \"\.\[cp-sat\]\""):
        makebuy.solve(makebuy.example("shop"), "cp-sat")


def jobs_of_families(families, price):
    """Jobs of one step on one machine, from each family's count, due date and tardiness cost."""
    jobs = [
        {"job": f"{family} {number}", "due_date": due, "tardiness_cost": rate, "outsourcing_cost": price}
        for family, (count, due, rate) in families.items()
        for number in range(count)
    ]
    steps = [{"job": job["job"], "machine": "M", "processing_time": 3, "family": job["job"].split()[0]} for job in jobs]
    return jobs, steps


def test_a_family_is_made_although_none_of_its_jobs_alone_pays_for_the_changeover():
    # The urgent family goes first and is on time, and the loose one follows after one changeover.
    families = {"loose": (30, 90, 0.01), "urgent": (30, 100, 50)}
    jobs, steps = jobs_of_families(families, price=500)
    changeovers = [
        {"from_family": "loose", "to_family": "urgent", "time": 5, "cost": 5_000},
        {"from_family": "urgent", "to_family": "loose", "time": 5, "cost": 400},
    ]
    for job in jobs[:30]:
        del job["outsourcing_cost"]
    problem = makebuy.load({"model": "shop", "jobs": jobs, "operations": steps, "changeovers": changeovers})
    result = makebuy.solve(problem, options={"iterations": 1})
    lateness = 0.01 * sum(5 + 3 * place for place in range(1, 31))
    assert result.objective == pytest.approx(400 + lateness)


def test_a_family_is_made_first_although_another_falls_due_sooner():
    # Behind the cheap family and its changeover, each dear job alone is better bought. Made first, all are on time.
    families = {"cheap": (60, 100, 0.1), "dear": (40, 130, 100)}
    jobs, steps = jobs_of_families(families, price=1_000)
    changeovers = [
        {"from_family": before, "to_family": after, "time": 200, "cost": 20_000}
        for before, after in (("cheap", "dear"), ("dear", "cheap"))
    ]
    for job in jobs[:60]:
        del job["outsourcing_cost"]
    problem = makebuy.load({"model": "shop", "jobs": jobs, "operations": steps, "changeovers": changeovers})
    lateness = 0.1 * sum(120 + 200 + 3 * place - 100 for place in range(1, 61))
    assert makebuy.solve(problem, options={"iterations": 1}).objective == pytest.approx(20_000 + lateness)
