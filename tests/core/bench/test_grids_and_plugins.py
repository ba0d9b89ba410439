"""Grids of solver options, and models and formats that a suite brings with it."""

from pathlib import Path

import pytest

import makebuy
from makebuy.bench import load_suite, read_runs, run_suite
from tests.core.bench.campaigns import query, suite

PARITY = str(Path(__file__).with_name("parity.py"))


def ga(**options):
    return {"name": "ga", "options": {"iterations": 1, **options}}


def test_lists_of_options_and_limits_make_a_solver_of_each_combination():
    entries = suite([ga(population=[4, 6], elite=[0.5]) | {"time_limit": [1, 2]}, "dp"], count=1)
    entries["instances"][0]["solvers"] = ["ga"]
    found = {case.configuration.label: case.configuration for case in load_suite(entries)._cases()}
    assert {label: (one.options, one.time_limit) for label, one in found.items()} == {
        f"ga elite=0.5 population={size} time_limit={seconds}": (
            {"iterations": 1, "population": size, "elite": 0.5},
            seconds,
        )
        for size in (4, 6)
        for seconds in (1, 2)
    }


def test_a_longer_list_makes_only_the_new_runs(tmp_path):
    store = tmp_path / "runs.db"
    (first,) = run_suite(suite([ga(population=[4])], count=1), store)
    again, added = run_suite(suite([ga(population=[4, 6])], count=1), store)
    assert (again.seconds, added.result.options["population"]) == (first.seconds, 6)
    assert query(store, "SELECT count(*) FROM runs") == [(2,)]


@pytest.mark.parametrize(
    ("values", "message"), [([4, 1], "'ga population=1'.*population"), ([], "is empty"), ([4, 4], "has 4 twice")]
)
def test_a_bad_value_anywhere_in_a_grid_is_found_before_any_run(values, message):
    with pytest.raises(makebuy.InputError, match=message):
        load_suite(suite([ga(population=values)]))


def test_a_blocks_plugin_supplies_a_model_a_format_and_solvers(tmp_path):
    (tmp_path / "three.numbers").write_text("1 2 3")
    blocks = [
        {"plugin": PARITY, "generate": {"size": 4}},
        {"plugin": PARITY, "files": str(tmp_path / "*.numbers"), "format": "numbers"},
    ]
    entries = {"solvers": ["take-odd", ga(iterations=30)], "warm_up": True, "instances": blocks}
    runs = run_suite(entries, tmp_path / "runs.db")
    assert [(run.model, run.objective) for run in runs] == [("parity", total) for total in (4, 4, 4, 4)]
    assert load_suite(entries).problem("three").tables["numbers"]["value"].tolist() == [1, 2, 3]
    assert "parity" not in makebuy.models()
    assert len(read_runs(tmp_path / "runs.db", plans=True)) == 4


def test_a_solvers_plugin_supplies_the_model_to_the_other_solvers_too(tmp_path):
    solvers = [{"name": "take-odd", "plugin": PARITY}, ga(iterations=30)]
    runs = run_suite({"solvers": solvers, "instances": [{"model": "parity", "example": True}]}, tmp_path / "runs.db")
    assert [run.objective for run in runs] == [12, 12]


def test_editing_the_model_makes_new_runs_of_every_solver(tmp_path):
    plugin = tmp_path / "parity.py"
    entries = {"solvers": ["take-odd"], "instances": [{"plugin": str(plugin), "example": True}]}
    objectives = []
    for example in "5, 6, 7", "5, 6, 9":
        plugin.write_text(Path(PARITY).read_text().replace("5, 6, 7", example))
        objectives += [run.objective for run in run_suite(entries, tmp_path / "runs.db")]
    assert objectives == [12, 14]


def test_mistakes_with_a_plugins_model_are_found_before_any_run(tmp_path):
    with pytest.raises(makebuy.InputError, match="did you mean 'parity'"):
        load_suite({"solvers": ["ga"], "instances": [{"plugin": PARITY, "model": "party", "example": True}]})
    with pytest.raises(makebuy.InputError, match="unknown parity solver 'dp'"):
        run_suite({"solvers": ["dp"], "instances": [{"plugin": PARITY, "example": True}]}, tmp_path / "runs.db")
    (tmp_path / "namesake.py").write_text(Path(PARITY).read_text().replace('name="parity"', 'name="due-dates"'))
    with pytest.raises(makebuy.InputError, match="the name of an installed one"):
        load_suite({"solvers": ["ga"], "instances": [{"plugin": str(tmp_path / "namesake.py"), "example": True}]})
    (tmp_path / "broken.py").write_text("1 / 0")
    with pytest.raises(makebuy.InputError, match=r"instances 1: the plugin broken\.py failed to load: ZeroDivision"):
        load_suite({"solvers": ["ga"], "instances": [{"plugin": str(tmp_path / "broken.py"), "example": True}]})
