from pathlib import Path

import pytest

import makebuy


def test_explain_ends_without_a_time_limit():
    problem = makebuy.load(Path(__file__).parents[2] / "cases" / "batches-6x9.json")
    worth = makebuy.explain(problem, time_limit=None).sections[0].table
    assert worth["at_least"] == pytest.approx(worth["at_most"], abs=1)
