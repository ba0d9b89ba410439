import zipfile

import numpy as np
import pandas as pd
import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import makebuy
from makebuy._input.formats import files
from makebuy._input.formats.workbooks import opening
from makebuy._schema import limits

HEADER = "job,processing_time,due_date,outsourcing_cost\n"


def refusal(path, content, **hints):
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(makebuy.InputError) as caught:
        makebuy.load(path, **hints)
    return str(caught.value)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("job,processing_time,outsourcing_cost\nA,1,2\n", "row 1, column due_date: this column is missing"),
        (HEADER + "A,1,2,3\nB,soon,2,3\n", "row 3, column processing_time: expected a number, found 'soon'"),
        (HEADER + "A,1,NaN,3\n", "row 2, column due_date: expected a number or a date, found 'NaN'"),
        (HEADER + "A,1,2,inf\n", "row 2, column outsourcing_cost: expected a number, found 'inf'"),
        (HEADER + "A,,2,3\nB,1,2,3\n", "row 2, column processing_time: the cell is empty"),
        (HEADER + "A,-1,2,3\n", "row 2, column processing_time: expected at least 0, found '-1'"),
        (HEADER + "A,1,2,3\nA,1,2,3\n", "row 3, column job: duplicate job 'A'; it is already in row 2"),
        (HEADER + "A,1,2,1,250\n", "row 2, column 5: '250' has no header"),
        (HEADER + "A,1,2,$3\nB,1,2,€3\n", "mixes $ and €"),
        (HEADER + 'A,1,2,3\n"B,1,2,3\nC,1,2,3\n', "row 3: a double quote is not closed"),
        ("", "row 1, column 1: it is empty"),
        ("a,b\n1,2\n", "--model"),
    ],
)
def test_a_fault_names_its_place_and_cause(tmp_path, content, message):
    assert message in refusal(tmp_path / "jobs.csv", content)


def test_an_empty_file_is_empty_whatever_the_settings(tmp_path):
    assert "it is empty" in refusal(tmp_path / "jobs.csv", "", settings={"start": "2026-03-02"})


def test_the_first_twenty_faults_are_listed_together(tmp_path):
    message = refusal(tmp_path / "jobs.csv", HEADER + "".join(f"J{row},x,2,y\n" for row in range(50)))
    assert len(message.splitlines()) == 21
    assert "row 11, column outsourcing_cost" in message


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ('{"model": "due-dates", "jobs": [], "hours_a_day": 8}', "did you mean 'hours_per_day'"),
        ('{"format": 2, "model": "due-dates", "jobs": []}', "format 2"),
        ('{"model": "due-dates", "jobs": [], "jobs": []}', "given twice"),
        ('{"model": "due-dates",\n}', "line 2"),
        ('{"a": ' + "[" * 40 + "]" * 40 + "}", "nested more than"),
        ("[" * 100_000, "nested more than"),
    ],
    ids=range(6),
)
def test_faulty_documents(tmp_path, content, message):
    assert message in refusal(tmp_path / "jobs.json", content)


def test_each_limit_refuses(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "bomb.xlsx", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", bytes(3 << 20))
    monkeypatch.setattr(opening, "UNPACKED_BYTES", 1 << 20)
    assert "unpacks to 3 MB" in refusal(tmp_path / "b.xlsx", (tmp_path / "bomb.xlsx").read_bytes())
    monkeypatch.setattr(limits, "ROWS", 10)
    assert "the limit is 10" in refusal(tmp_path / "jobs.csv", HEADER + "A,1,2,3\n" * 11)
    monkeypatch.setattr(files, "FILE_BYTES", 10)
    assert "larger than the limit" in refusal(tmp_path / "jobs.csv", HEADER)


@pytest.mark.parametrize("frame", [dict, pd.DataFrame, pl.DataFrame])
def test_columns_and_frames_are_read_and_copied(frame):
    times = np.array([1.0, 2.0])
    data = {"job": ["007", "B"], "processing_time": times, "due_date": [2, 2], "outsourcing_cost": [5, 4]}
    problem = makebuy.load(frame(data))
    times[:] = 9
    assert makebuy.solve(problem).objective == 4


def problem_or_input_error(source, **hints):
    try:
        assert isinstance(makebuy.load(source, **hints), makebuy.Problem)
    except makebuy.InputError as error:
        assert str(error)  # noqa: PT017


@pytest.fixture(scope="module")
def samples(tmp_path_factory):
    folder = tmp_path_factory.mktemp("samples")
    for model, suffix in [(m, s) for m in makebuy.models() for s in (".json", ".toml", ".xlsx")] + [
        ("late-jobs", ".csv")
    ]:
        makebuy.save(makebuy.example(model), folder / f"{model}{suffix}")
    return {path: path.read_bytes() for path in sorted(folder.iterdir())}


@settings(max_examples=300)
@given(data=st.data(), edits=st.lists(st.tuples(st.floats(0, 1), st.integers(0, 9), st.binary(max_size=8)), max_size=4))
def test_arbitrary_bytes(samples, data, edits):
    path = data.draw(st.sampled_from(list(samples)))
    content = bytearray(data.draw(st.one_of(st.just(samples[path]), st.just(samples[path]), st.binary())))
    for place, length, insert in edits:
        content[int(place * len(content)) : int(place * len(content)) + length] = insert
    path.write_bytes(content)
    problem_or_input_error(path)


CELLS = st.one_of(
    st.none(), st.booleans(), st.integers(), st.floats(), st.dates(), st.text(max_size=6),
    st.sampled_from(["", "1,234", "1e999", "03/04/2026", "Total", "50%", 0, -1, 1e300, 10**400, [], {"a": 1}]),
)  # fmt: skip


@pytest.mark.parametrize("model", makebuy.models())
@settings(max_examples=120)
@given(data=st.data())
def test_arbitrary_tables(model, data):
    problem = makebuy.example(model)
    instance = {**problem.settings, **{name: list(table) for name, table in problem.tables.items()}}
    for _ in range(data.draw(st.integers(1, 3))):
        name = data.draw(st.sampled_from([*instance, *problem.tables, *problem.tables]))
        rows = instance[name]
        if not (isinstance(rows, list) and rows):
            instance[name] = data.draw(CELLS)
        elif data.draw(st.integers(0, 5)):
            row = rows[data.draw(st.integers(0, len(rows) - 1))]
            row[data.draw(st.sampled_from(list(row)))] = data.draw(CELLS)
        else:
            del rows[data.draw(st.integers(0, len(rows))) :]
    problem_or_input_error(instance, model=data.draw(st.sampled_from([model, None])))
