"""What is remembered for the next file with the same headers."""

import pytest

import makebuy
from makebuy_web.scenarios.choices import Choices, RememberedChoices


@pytest.mark.parametrize(
    ("model", "start", "lasting"),
    [("shop", "2026-03-02", "tardiness_cost=5"), ("batches", "2026-W10", "period_length=week")],
)
def test_the_start_is_not_remembered(tmp_path, model, start, lasting):
    upload = tmp_path / "upload.xlsx"
    makebuy.save(makebuy.example(model), upload)
    remembered = RememberedChoices(tmp_path / "choices.json")
    remembered.remember(upload, Choices.of([("set", f"start={start}"), ("set", lasting)]))
    assert remembered.recall(upload).flags == (("set", lasting),)
