from datetime import UTC, date, datetime
from decimal import Decimal

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
from pyarrow import parquet

import makebuy

JOBS = {"job": ["A", "007"], "processing_time": [0.1, 2.5], "due_date": [4, 8], "outsourcing_cost": [19.99, 5]}


def test_an_instance_comes_back_with_its_hash_and_its_own_columns(tmp_path):
    problem = makebuy.load(JOBS | {"part": ["Düse", None], "batch": [7, "x"], "pin": ["make", ""]})
    makebuy.save(problem, tmp_path / "jobs.parquet")
    again = makebuy.load(tmp_path / "jobs.parquet")
    assert again.digest == problem.digest
    assert again.tables["jobs"]["part"].tolist() == ["Düse", None]
    assert again.tables["jobs"]["batch"].tolist() == ["7", "x"]


@pytest.mark.parametrize(
    ("model", "settings"), [("due-dates", {"start": "2026-03-02"}), ("late-jobs", {}), ("batches", {}), ("shop", {})]
)
def test_a_plan_is_read_back_and_checks(tmp_path, model, settings):
    problem = makebuy.example(model).replace(settings=settings)
    result = makebuy.solve(problem, time_limit=0.2)
    makebuy.save(result, tmp_path / "plan.parquet")
    evaluation = makebuy.check(problem, tmp_path / "plan.parquet")
    assert (evaluation.violations, evaluation.objective) == ([], pytest.approx(result.objective))


def test_other_libraries_read_our_types_and_we_read_theirs(tmp_path):
    path, problem = tmp_path / "table.parquet", makebuy.load(JOBS)
    makebuy.save(makebuy.solve(problem.replace(settings={"start": "2026-03-02"})), path)
    assert pl.read_parquet(path).row(0) == ("A", "make", 0.0, 0.1, date(2026, 3, 2), date(2026, 3, 2))
    pl.DataFrame(JOBS, strict=False).write_parquet(path)
    assert makebuy.load(path).digest == problem.digest
    pd.DataFrame(JOBS, index=[9, 3]).astype({"job": "category"}).to_parquet(path)
    assert makebuy.load(path).tables == problem.tables


def test_decimals_short_floats_and_zoned_times_are_read_as_they_show(tmp_path):
    noon_in_berlin = datetime(2026, 3, 3, 11, tzinfo=UTC)
    columns = JOBS | {
        "processing_time": pa.array(JOBS["processing_time"], pa.float32()),
        "outsourcing_cost": pa.array([Decimal("19.99"), Decimal(5)]),
        "due_date": pa.array([noon_in_berlin] * 2, pa.timestamp("ns", "Europe/Berlin")),
    }
    parquet.write_table(pa.table(columns), tmp_path / "jobs.parquet")
    start = {"start": "2026-03-02"}
    expected = makebuy.load(JOBS | {"due_date": [datetime(2026, 3, 3, 12)] * 2}, settings=start)
    assert makebuy.load(tmp_path / "jobs.parquet", settings=start).digest == expected.digest


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"processing_time": [1.0, None]}, "row 2, column processing_time: the cell is empty"),
        ({"job": ["A", "A"]}, "duplicate job 'A'"),
        ({"tags": [["a"], []]}, "column tags: it holds lists or records"),
    ],
)
def test_a_bad_cell_is_named(tmp_path, columns, message):
    parquet.write_table(pa.table(JOBS | columns), tmp_path / "jobs.parquet")
    with pytest.raises(makebuy.InputError, match=message):
        makebuy.load(tmp_path / "jobs.parquet")


def test_a_damaged_file_and_an_instance_that_does_not_fit_are_refused(tmp_path):
    makebuy.save(makebuy.load(JOBS), path := tmp_path / "jobs.parquet")
    path.write_bytes(path.read_bytes()[:-20])
    with pytest.raises(makebuy.InputError, match="not a valid Parquet file"):
        makebuy.load(path)
    with pytest.raises(makebuy.InputError, match="would lose"):
        makebuy.save(makebuy.example("batches"), path)
