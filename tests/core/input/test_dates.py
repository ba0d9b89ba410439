"""Dates stay dates, and keep their time of day."""

from dataclasses import replace
from datetime import datetime

import numpy as np
import pytest

import makebuy
from makebuy import Field, TableSpec

START = {"start": "2026-03-02"}


def jobs(*due_dates, hours=8):
    return [
        {"job": f"J{index}", "processing_time": hours, "due_date": due, "outsourcing_cost": 100 * (index + 1)}
        for index, due in enumerate(due_dates)
    ]


@pytest.mark.parametrize(
    ("due", "hours"),
    [
        ("2026-03-02 09:00", 1),
        ("2026-03-02T00:00:00.000", 8),
        ("2026-03-02 06:00", 0),
        ("2026-03-02 24:00", 8),
        ("3 March 2026, 2:30 PM", 14.5),
        ("3 March 2026 12pm", 12),
        ("03.03.2026 23:59:59.997", 16),
        ("2026-03-07 10:00", 40),
        (datetime(2026, 3, 3, 9, 59, 59, 999_990), 10),
    ],
)
def test_a_time_of_day_ends_the_working_hours(due, hours):
    assert makebuy.load(jobs(due), settings=START).due.tolist() == [hours]


@pytest.mark.parametrize("suffix", [".json", ".toml", ".xlsx", ""])
def test_times_of_day_survive_every_format(tmp_path, suffix):
    model = makebuy.models()["due-dates"]
    stamps = TableSpec("stamps", "", (Field("at", "datetime", "", default=None), Field("name", "text", "")))
    model = replace(model, tables=(*model.tables, stamps))
    rows = [{"at": at, "name": "a"} for at in ("2026-03-02 07:30:15", "2026-03-03", None)]
    problem = makebuy.load({"jobs": jobs("2026-03-02 09:00", "2026-03-03"), "stamps": rows, **START}, model)
    assert problem.tables["stamps"]["at"][0] == np.datetime64("2026-03-02T07:30:15")
    makebuy.save(problem, tmp_path / f"saved{suffix}")
    again = makebuy.load(tmp_path / f"saved{suffix}", model)
    assert (again.digest, again.tables) == (problem.digest, problem.tables)
