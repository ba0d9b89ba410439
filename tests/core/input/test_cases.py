"""Small files of each kind that once gave a wrong "proven optimal", or were refused without need."""

from pathlib import Path

import pytest

import makebuy

FILES = Path(__file__).parents[2] / "cases" / "files"


def load(name):
    hints = {"columns": {"job": "Num"}} if name == "grouped.csv" else {}
    try:
        return makebuy.load(FILES / name, **hints)
    except makebuy.InputError as error:
        if "the setting start is needed" not in str(error):
            raise
    return makebuy.load(FILES / name, settings={"start": "2026-03-02"}, **hints)


@pytest.mark.parametrize(
    ("name", "model", "objective", "said"),
    [
        ("rate-per-1000.csv", "shop", 0, ""),
        ("unit-price.csv", "due-dates", 50, ""),
        ("minutes-as-duration.xlsx", "due-dates", 100, ""),
        ("header-d-hours.csv", "due-dates", 2, ""),
        ("date-placeholder.csv", "due-dates", 100, "no due date: C"),
        ("date-serials.csv", "due-dates", 100, "no due date: C"),
        ("due-time.csv", "due-dates", 400, ""),
        ("overdue.csv", "due-dates", 400, "Already overdue at the start: K1 (due 2026-02-20)"),
        ("overdue-pinned.csv", "due-dates", None, "already overdue at the start: it was due 2026-02-20"),
        ("weeks-yyyyww", "batches", 4830, "may start from 202547"),
        ("weeks-year-col", "batches", 440, "may start from 2026-W49"),
        ("weeks-month-day", "batches", 122, "may start from Feb 23"),
        ("weeks-dates", "batches", 330, "may start from 2026-03-02"),
        ("two-machines.csv", "shop", 0, ""),
        ("routing.csv", "shop", 300, ""),
        ("setup-plus-run.csv", "shop", 400, ""),
        ("release-date.csv", "shop", 400, ""),
        ("closed-rows.csv", "due-dates", 0, "left out rows 2 and 3"),
        ("selling-price.csv", "due-dates", 4, "If it is a selling price"),
        ("hidden-row.xlsx", "due-dates", 1000, "included the hidden or filtered row 4"),
        ("no-quote.csv", "due-dates", 50, "no price: K1 and K3"),
        ("no-due-date.csv", "due-dates", 0, "no due date: K2 and K3"),
        ("order-lines.csv", "due-dates", 300, ""),
        ("grouped.csv", "due-dates", 300, "as headings"),
        ("subtotals.csv", "due-dates", 10, ""),
        ("merged-due-date.xlsx", "due-dates", 100, ""),
        ("demand-regions", "batches", 110, ""),
        ("product-code", "batches", 220, ""),
        ("late-header.csv", "due-dates", 0, ""),
        ("backtick.csv", "due-dates", 300, ""),
        ("stray-space.xlsx", "due-dates", 0, ""),
        ("stray-on-notes-sheet.xlsx", "due-dates", 0, ""),
    ],
)
def test_the_right_answer(name, model, objective, said):
    result = makebuy.solve(load(name), time_limit=0.5, threads=1)
    assert (result.model, result.objective) == (model, objective)
    assert said in " ".join(result.notes)


@pytest.mark.parametrize(
    ("name", "table", "column", "values"),
    [
        ("duration-over-a-day.xlsx", "jobs", "processing_time", [2.5, 30.5]),
        ("customer-as-job.csv", "jobs", "job", ["501", "502"]),
        ("order-lines.csv", "jobs", "job", ["S1-1", "S1-2", "S2-1"]),
        ("subtotals.csv", "jobs", "job", ["A", "B", "C", "D"]),
        ("mtbf-hours", "facilities", "time_to_failure", ["exponential(20)"]),
        ("mtbf-hours", "facilities", "time_to_repair", ["exponential(0.0625)"]),
        ("mtbf-plain", "facilities", "time_to_failure", ["exponential(20)"]),
    ],
)
def test_the_right_values(name, table, column, values):
    assert load(name).tables[table][column].tolist() == values


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("tonnes-and-kilos", "it is in kg, but capacity is in tonnes"),
        ("two-currencies.csv", "row 3, column outsourcing_cost: the column mixes EUR and JPY"),
        ("weeks-wrap-long", "row 4.*start again after 52; add the year"),
        ("formula-unsaved.xlsx", "row 2, column pin: its formula has not been calculated; open .* and save it"),
        ("formula-row-unsaved.xlsx", "row 4, column job: its formula has not been calculated"),
        ("formula-saved-as-zero.xlsx", "row 2, column outsourcing_cost: its formula has not been calculated"),
        ("stray-cell.xlsx", "row 1048576, column processing_time: the cell is empty"),
    ],
)
def test_the_right_refusal(name, message):
    with pytest.raises(makebuy.InputError, match=message):
        load(name)
