from datetime import date

import openpyxl
import pytest
from hypothesis import assume, given, settings
from hypothesis import strategies as st

import makebuy
from makebuy._output import documents

FORMATS = [".json", ".toml", ".xlsx", ""]
NAMES = st.one_of(
    st.sampled_from(
        ["007", "1e5", "=1+1", "-5", "@x", "'=a", 'a "b", c', "<r>x</r>", "a\nb", "TRUE", "_x0041_", "x;y"]
    ),
    st.text(st.characters(categories=["L", "N", "P", "S"]), min_size=1, max_size=8),
)


def renamed(problem, old, new):
    def rename(column):
        return [new if cell == old else cell for cell in column] if column.dtype == object and len(column) else column

    return problem.replace(
        tables={
            name: {c: rename(cells) for c, cells in table.columns.items()} for name, table in problem.tables.items()
        }
    )


@pytest.mark.parametrize("model", makebuy.models())
@settings(max_examples=15)
@given(name=NAMES, factor=st.floats(1, 1.01))
def test_every_instance_comes_back_from_every_format(tmp_path_factory, model, name, factor):
    problem = makebuy.example(model)
    spec, cost = next((s, c.name) for s in problem.model.tables for c in s.columns if c.name.endswith("_cost"))
    table = problem.tables[spec.name]
    assume(name not in table[spec.key[0]])
    problem = problem.replace(tables={spec.name: {**table.columns, cost: table[cost] * factor}})
    problem = renamed(problem, table[spec.key[0]][0], name)
    for suffix in FORMATS + [".csv", ".tsv"] * (len(problem.tables) == 1):
        path = tmp_path_factory.mktemp("trip") / f"instance{suffix}"
        makebuy.save(problem, path)
        again = makebuy.load(path)
        assert (suffix, again.digest, again.tables) == (suffix, problem.digest, problem.tables)


@pytest.mark.parametrize("suffix", FORMATS)
def test_a_calendar_comes_back(tmp_path, suffix):
    jobs = {"job": ["A"], "processing_time": [3], "due_date": [date(2026, 3, 9)], "outsourcing_cost": [1]}
    calendar = {
        "start": "2026-03-02",
        "holidays": "2026-03-03, 2026-03-05",
        "workdays": "Mon, Tue",
        "hours_per_day": 7.5,
    }
    problem = makebuy.load(jobs, settings=calendar)
    makebuy.save(problem, tmp_path / f"instance{suffix}")
    assert makebuy.load(tmp_path / f"instance{suffix}").digest == problem.digest


@pytest.mark.parametrize("suffix", [*FORMATS, ".csv", ".tsv"])
def test_every_plan_can_be_checked_from_every_format(tmp_path, solved, suffix):
    problem, result = solved
    makebuy.save(result, tmp_path / f"plan{suffix}", problem)
    evaluation = makebuy.check(problem, tmp_path / f"plan{suffix}")
    assert evaluation.feasible
    assert evaluation.objective == pytest.approx(result.objective, rel=1e-12)


def test_a_result_comes_back_whole(tmp_path, solved):
    _, result = solved
    makebuy.save(result, tmp_path / "result.json")
    again = makebuy.load_result(tmp_path / "result.json")
    assert again.plan == result.plan
    assert again.to_dict() == result.to_dict()


def test_a_formula_stays_text(tmp_path):
    problem = renamed(makebuy.example("due-dates"), "WO-2041", "=HYPERLINK(1)")
    result = makebuy.solve(problem)
    makebuy.save(result, tmp_path / "plan.csv")
    makebuy.save(result, tmp_path / "plan.xlsx", problem)
    assert "\n'=HYPERLINK(1)," in (tmp_path / "plan.csv").read_text()
    cells = [cell for sheet in openpyxl.load_workbook(tmp_path / "plan.xlsx") for row in sheet for cell in row]
    assert {cell.data_type for cell in cells if cell.value == "=HYPERLINK(1)"} == {"s"}


def test_a_template_explains_every_header(tmp_path):
    makebuy.save(makebuy.example("late-jobs"), tmp_path / "template.xlsx")
    headers = {cell.value: cell.comment for cell in openpyxl.load_workbook(tmp_path / "template.xlsx")["jobs"][1]}
    for column in makebuy.models()["late-jobs"].tables[0].columns:
        assert column.help in headers[column.name].text


def test_one_csv_file_refuses_to_lose_anything(tmp_path):
    with pytest.raises(makebuy.InputError, match="would lose the setting project_deadline"):
        makebuy.save(makebuy.example("due-dates").replace(settings={"project_deadline": 9}), tmp_path / "jobs.csv")
    assert not list(tmp_path.iterdir())


def test_a_failed_write_leaves_the_earlier_file(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (tmp_path / "jobs.json").write_text("earlier")
    monkeypatch.setattr(documents, "json_text", full)
    with pytest.raises(makebuy.InputError, match="No space left"):
        makebuy.save(makebuy.example("due-dates"), tmp_path / "jobs.json")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("jobs.json", "earlier")]


@pytest.mark.parametrize("suffix", [".csv", ".tsv"])
def test_a_bare_carriage_return_is_quoted(tmp_path, suffix):
    job = {"job": "a", "processing_time": 1, "due_date": 1, "outsourcing_cost": 1, "note": "x\ry"}
    problem = makebuy.load([job])
    makebuy.save(makebuy.solve(problem), path := tmp_path / f"plan{suffix}")
    assert b'"x\ry"\n' in path.read_bytes()
    assert makebuy.check(problem, path).feasible


@pytest.mark.parametrize(("name", "marked"), [("Gehäuse", True), ("housing", False)])
def test_a_csv_file_has_a_byte_order_mark_if_excel_needs_one(tmp_path, name, marked):
    problem = makebuy.load([{"job": name, "processing_time": 1, "due_date": 1, "outsourcing_cost": 1}])
    makebuy.save(problem, path := tmp_path / "jobs.csv")
    assert path.read_bytes().startswith(b"\xef\xbb\xbf") == marked
    assert makebuy.load(path).digest == problem.digest
