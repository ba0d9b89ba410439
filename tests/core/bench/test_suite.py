import pytest

import makebuy
from makebuy.bench import load_suite
from tests.core.bench.campaigns import suite

JOBS = "job,processing_time,due_date,outsourcing_cost\nA,4,4,5\nB,3,5,2\n"


def block(**keys):
    return {"solvers": ["dp"], "instances": [{"model": "due-dates", **keys}]}


def digests(entries):
    loaded = load_suite(entries)
    return {case.instance.name: loaded.problem(case.instance.name).digest for case in loaded._cases()}


def test_a_grid_is_crossed_with_count_seeds_and_solvers():
    entries = block(generate={"jobs": [5, 6, 7], "tf": [0.2, 0.4], "sdd": 0.6}, count=4)
    assert len(load_suite(entries, seeds=[1, 2], solvers=["dp", "ga"])) == 3 * 2 * 4 * 2 * 2


def test_drawn_instances_do_not_depend_on_order_or_company():
    few = digests(block(generate={"jobs": [6], "tf": [1]}, count=2))
    many = digests(block(generate={"tf": [0.4, 1.0], "jobs": [9, 6]}, count=3))
    assert len(set(many.values())) == 12
    assert set(few.values()) < set(many.values())
    assert not set(few.values()) & set(digests(block(generate={"jobs": 6, "tf": 1}, count=2, seed=1)).values())


def test_paired_grid_points_share_their_random_numbers():
    loaded = load_suite(block(generate={"jobs": 20, "tf": [0.2, 0.8]}, count=2, paired=True))
    tables = [loaded.problem(case.instance.name).tables["jobs"] for case in loaded._cases()]
    times = [table["processing_time"].tolist() for table in tables]
    assert times[0] == times[2] != times[1] == times[3]
    assert tables[0]["due_date"].sum() > tables[2]["due_date"].sum()


def test_a_grid_of_settings_varies_one_drawn_instance():
    loaded = load_suite(block(model="late-jobs", generate={"jobs": 6}, settings={"tardiness_weight": [0.2, 0.8]}))
    low, high = (loaded.problem(case.instance.name) for case in loaded._cases())
    assert (low.settings["tardiness_weight"], high.settings["tardiness_weight"]) == (0.2, 0.8)
    assert low.tables["jobs"] == high.tables["jobs"]


def test_files_are_found_beside_the_suite_and_named_apart(tmp_path):
    for name in ("a/one.csv", "a/two.csv", "b/two.csv"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(JOBS)
    (tmp_path / "best.txt").write_text("instance,best_known\none,2\nelsewhere,9\n")
    (tmp_path / "suite.toml").write_text('solvers = ["dp"]\n[[instances]]\nfiles = "*/*.csv"\nbest_known = "best.txt"')
    cases = load_suite(tmp_path / "suite.toml")._cases()
    assert {c.instance.name: c.instance.best_known for c in cases} == {"one": 2, "a/two.csv": None, "b/two.csv": None}


def test_a_solver_overrides_the_suites_limits_and_a_block_picks_its_solvers():
    entries = suite(["dp", {"name": "ga", "time_limit": float("inf"), "threads": 2}], count=1, time_limit=3)
    entries["instances"].append({"model": "due-dates", "example": True, "solvers": ["ga"]})
    configurations = [case.configuration for case in load_suite(entries)._cases()]
    limits = [(c.label, c.time_limit, c.threads) for c in configurations]
    assert limits == [("dp", 3, 1), ("ga", None, 2), ("ga", None, 2)]


@pytest.mark.parametrize(
    ("entries", "message"),
    [
        ({}, "has no solvers and no instances"),
        (suite(timelimit=3), "did you mean 'time_limit'"),
        (suite(time_limit=-1), "time_limit"),
        (suite(time_limit=[1]), "time_limit"),
        (suite(format=2), "reads format 1"),
        (suite(seeds=[1, 1]), "seeds has 1 twice"),
        (suite(seeds=["x"]), "seeds"),
        (suite([]), "solvers is empty"),
        (suite([3]), "solver 1: a solver must be a table"),
        (suite(["dpp"]), "did you mean 'dp'"),
        (suite(["dp", {"name": "dp"}]), "two solvers are labelled 'dp'"),
        (suite([{"name": "ga", "options": {"populaton": 3}}]), "did you mean 'population'"),
        (suite([{"name": "x", "plugin": "absent.py"}]), "cannot read the plugin"),
        (block(), "instances 1: give exactly one of"),
        (block(generate={}, example=True), "this has generate and example"),
        (block(generate={"job": [3]}), "did you mean 'jobs'"),
        (block(generate={"jobs": ["many"]}), "many"),
        (block(generate={"jobs": []}), "generate.jobs is empty"),
        (block(generate={}, count=0), "count"),
        (block(generate={}, model="due-date"), "did you mean 'due-dates'"),
        (block(generate={}, solvers=["mip"]), "unknown solver label 'mip'"),
        (block(example=True, count=2), "count, seed and paired belong to generate"),
        (block(example=True, best_known={"typo": 1}), "best_known: unknown instance 'typo'"),
        (block(files="absent/*.csv"), "no file matches"),
        (suite(instances=[{"generate": {}}]), "generate needs a model"),
        (suite(instances=suite()["instances"] * 2), "give each block its own group"),
    ],
)
def test_a_bad_suite_is_refused_in_words(entries, message):
    with pytest.raises(makebuy.InputError, match=message):
        load_suite(entries)


def test_bad_toml_is_refused_with_its_line(tmp_path):
    (tmp_path / "suite.toml").write_text("seeds = [1]\nsolvers = dp\n")
    with pytest.raises(makebuy.InputError, match=r"suite\.toml: is not valid TOML.*line 2"):
        load_suite(tmp_path / "suite.toml")
