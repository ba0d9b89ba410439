import pytest

import makebuy


def written(tmp_path, text):
    (tmp_path / "orders.csv").write_text(text)
    return tmp_path / "orders.csv"


@pytest.mark.parametrize("model", makebuy.models())
def test_it_reads_what_load_reads(model, tmp_path):
    makebuy.save(makebuy.example(model), tmp_path / "book.xlsx")
    found = makebuy.preview(tmp_path / "book.xlsx")
    assert (found.problem.digest, found.faults) == (makebuy.load(tmp_path / "book.xlsx").digest, [])
    assert {sheet.table for sheet in found.sheets} - {""} == set(found.problem.tables)


def test_a_file_with_faults_still_shows_its_headers_and_rows(tmp_path):
    found = makebuy.preview(written(tmp_path, "Open orders\nJob,Hours,Due,Quote,Colour\nA,2,9,5,red\nB,x,9,5,blue\n"))
    (sheet,), (fault,) = found.sheets, found.faults
    assert (found.problem, found.model.name) == (None, "due-dates")
    assert sheet.taken_for == ["job", "processing_time", "due_date", "outsourcing_cost", ""]
    assert (sheet.rows, sheet.cells[1]) == ([3, 4], ["2", "x"])
    assert (fault.source, fault.row) == (sheet.source, 4) == ("orders.csv", 4)


def test_a_file_of_no_model_shows_its_headers_until_the_choices_settle_it(tmp_path):
    path = written(tmp_path, "p,q,r,s\nA,2,9,5\n")
    found = makebuy.preview(path)
    assert (found.problem, found.sheets[0].headers) == (None, ["p", "q", "r", "s"])
    columns = dict(zip(("job", "processing_time", "due_date", "outsourcing_cost"), "pqrs", strict=True))
    assert makebuy.preview(path, "due-dates", columns=columns).problem.tables["jobs"][0]["due_date"] == 9
