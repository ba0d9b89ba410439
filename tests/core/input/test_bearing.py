"""A column that no model declares is warned of if its header says that it bears on the plan."""

import pytest

import makebuy


def book(header, first, second):
    return f"Job,Hours,Due Date,Quote,{header}\nA,6,2026-03-02,100,{first}\nB,6,2026-03-02,300,{second}\n"


def example_with(model, table, change):
    problem = makebuy.example(model)
    columns = dict(problem.tables[table].columns)
    return {"model": model, **problem.settings, **problem.tables, table: change(columns, len(problem.tables[table]))}


@pytest.mark.parametrize(
    ("header", "cells", "advice"),
    [
        ("Void", ("TRUE", "FALSE"), "delete them"),
        ("On Hold", ("x", ""), "delete them"),
        ("DateCompleted", ("2026-02-20", ""), "delete them"),
        ("Actual Hrs", (5, 0), "planned again"),
        ("Percent Done", (80, 0), "planned again"),
        ("Hours Remaining", (1, 6), "the whole is planned"),
        ("Can Outsource", ("N", "Y"), "a column pin"),
        ("In-house only", ("x", ""), "a column pin"),
        ("Plant", ("North", "South"), '--column machine="Plant"'),
        ("UOM", ("MIN", "HR"), "take that out of the headers"),
        ("Parent Job", ("B", ""), "in any order"),
        ("Freight", ("$50", 0), "allow for them"),
        ("Teardown", (3, 3), "allow for them"),
        ("Vendor B Quote", (50, 60), "allow for them"),
        ("Revised Due Date", ("2026-03-09", ""), "allow for them"),
    ],
)
def test_a_column_of_an_order_book_that_matters(load_text, header, cells, advice):
    (warning,) = load_text(book(header, *cells)).warnings
    assert repr(header) in warning
    assert advice in warning


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Void", ("N", "N")),
        ("Plant", ("North", "North")),
        ("Actual Hours", (0, 0)),
        ("Last Modified Time", ("2026-02-20 09:00", "2026-02-21 10:00")),
        ("Payment Days", (30, 60)),
        ("Freight Carrier", ("DHL", "UPS")),
        ("Drawing", (1041, 1042)),
    ],
)
def test_a_column_that_cannot_matter(load_text, header, cells):
    assert load_text(book(header, *cells)).warnings == ()


def test_what_is_done_does_not_matter_beside_what_remains(load_text):
    text = book("Actual Hours", 5, 1).replace("Job,Hours", "Job,Hours Left")
    assert load_text(text, columns={"processing_time": "Hours Left"}).warnings == ()


@pytest.mark.parametrize(
    ("model", "table", "header"),
    [
        ("batches", "suppliers", "MOQ"),
        ("batches", "products", "Yield"),
        ("batches", "demand", "Scenario"),
        ("hedging", "products", "Shelf Life"),
        ("network", "firms", "Max Stock"),
        ("late-jobs", "jobs", "Setup"),
        ("shop", "operations", "Scrap %"),
    ],
)
def test_a_column_of_any_model_that_matters(model, table, header):
    instance = example_with(model, table, lambda columns, rows: columns | {header: list(range(1, rows + 1))})
    assert [repr(header) in warning for warning in makebuy.load(instance).warnings] == [True]


def test_a_sign_after_a_columns_own_name_is_its_unit(load_text):
    with pytest.raises(makebuy.InputError, match="it is a percentage"):
        load_text("job,processing_time,due_date,Outsourcing Cost %\nA,6,8,20")
    with pytest.raises(makebuy.InputError, match="one currency"):
        load_text("job,processing_time,due_date,Outsourcing Cost €,Late Penalty $\nA,6,8,20,5", model="shop")


@pytest.mark.parametrize("due", ["02.03", "0302", "1772409600000"])
def test_due_dates_that_are_read_as_hours_beside_a_calendar_are_warned_of(load_text, due):
    problem = load_text(f"Job,Hours,Due Date,Quote\nA,6,{due},100", settings={"start": "2026-03-02"})
    assert "'Due Date' was read as working hours from the start" in problem.warnings[0]
