"""Files that were stored with format 1. They are never rewritten, and must always open whole."""

import json
from datetime import date
from pathlib import Path

import pytest

import makebuy

FORMAT_1 = Path(__file__).parents[1] / "fixtures" / "format-1"


@pytest.mark.parametrize("name", ["instance.json", "instance.xlsx"])
def test_the_instance_opens_whole(name):
    problem = makebuy.load(FORMAT_1 / name)
    assert (problem.settings["start"], problem.settings["holidays"]) == (date(2026, 3, 2), (date(2026, 3, 6),))
    assert list(problem.tables["jobs"][0].values()) == ["007", 12.5, date(2026, 3, 5), 1250.5, "make", "Flange"]
    assert problem.digest == makebuy.load_result(FORMAT_1 / "result.json").instance_hash


def test_the_result_opens_whole_and_still_holds():
    result = makebuy.load_result(FORMAT_1 / "result.json")
    stored, opened = json.loads((FORMAT_1 / "result.json").read_text("utf-8")), result.to_dict()
    assert all(opened[key] == value for key, value in stored.items() if key != "format")
    evaluation = makebuy.check(makebuy.load(FORMAT_1 / "instance.json"), result)
    assert (evaluation.feasible, evaluation.objective) == (True, result.objective)
