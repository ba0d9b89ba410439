"""The summary, the charts and explain, on shops small enough to work out by hand."""

from datetime import date, datetime

import openpyxl
import pytest

import makebuy
from makebuy._output.report import report_on_check
from makebuy_shop import gantt, load_by_week

# From Monday, 2 March 2026, the mill has 16 hours to Tuesday night, and A and B want 24 of them.
TABLES = {
    "model": "shop",
    "start": "2026-03-02",
    "jobs": [
        {"job": "A", "due_date": "2026-03-03", "tardiness_cost": 500, "customer": "Alder"},
        {"job": "B", "due_date": "2026-03-03", "tardiness_cost": 100, "customer": "Birch"},
        {"job": "C", "due_date": "2026-03-06", "tardiness_cost": 100, "customer": "Cedar"},
        {"job": "D", "due_date": "2026-03-02", "outsourcing_cost": 70, "customer": "Elm"},
    ],
    "operations": [
        {"job": "A", "step": 1, "machine": "Mill", "processing_time": 12},
        {"job": "B", "step": 1, "machine": "Mill", "processing_time": 12},
        {"job": "C", "step": 1, "machine": "Saw", "processing_time": 2},
        {"job": "C", "step": 2, "supplier": "Platers", "lead_time": 2, "step_price": 30},
        {"job": "D", "step": 1, "machine": "Saw", "processing_time": 9},
    ],
}


def solved(tables):
    problem = makebuy.load(tables)
    return problem, makebuy.solve(problem)


def rows(summary, name):
    return list(next(section.table for section in summary.sections if section.name == name))


def test_the_summary_says_what_goes_out_and_what_is_late():
    problem, result = solved(TABLES)
    summary = problem.model.summary(problem, result)
    assert summary.headline.startswith("Buy 1 of 4 jobs (D) and send out 1 step, for 100. 1 job (B) is late, by 1 day.")
    assert rows(summary, "buy") == [
        {"job": "D", "customer": "Elm", "needed_by": date(2026, 3, 2), "arrives": None, "price": 70}
    ]
    (sent,) = rows(summary, "send_out")
    assert (sent["supplier"], sent["send_by"]) == ("Platers", datetime(2026, 3, 2, 10))
    assert sent["back_by"] == datetime(2026, 3, 4, 10)
    (late,) = rows(summary, "late")
    assert (late["job"], late["finish"], late["days_late"], late["cost"]) == ("B", datetime(2026, 3, 4, 16), 1, 100)
    assert rows(summary, "load") == [
        {"machine": "Mill", "hours": 24, "2026-03-02": 0.6},
        {"machine": "Saw", "hours": 2, "2026-03-02": 0.05},
    ]


def test_the_saving_is_that_over_the_solver_dispatch():
    problem = makebuy.example("shop")
    result = makebuy.solve(problem, options={"iterations": 20})
    saving = makebuy.solve(problem, "dispatch").objective - result.objective
    assert saving > 0
    assert f"saves {makebuy.format_number(saving)} " in problem.model.summary(problem, result).headline


def test_a_loose_bound_is_called_loose_and_a_proof_is_not():
    problem = makebuy.generate("shop")
    loose = problem.model.summary(problem, makebuy.solve(problem, options={"iterations": 2}))
    assert "The bound is loose" in loose.sections[0].text
    assert "gap" not in [section.name for section in problem.model.summary(*solved(TABLES)).sections]


def test_without_prices_the_report_speaks_of_days_and_names_jobs_to_quote():
    jobs = [{"job": job["job"], "due_date": job["due_date"]} for job in TABLES["jobs"][:2]]
    problem, result = solved(TABLES | {"jobs": jobs, "operations": TABLES["operations"][:2]})
    summary = problem.model.summary(problem, result)
    assert (summary.objective, result.objective) == ("days late", 1)
    assert {(row["job"], row["days_late_saved"]) for row in rows(summary, "quotes")} == {("A", 1), ("B", 1)}


def test_the_workbook_has_a_work_list_for_each_machine(tmp_path):
    problem, result = solved(TABLES)
    makebuy.save(result, tmp_path / "plan.xlsx", problem)
    header, *steps = openpyxl.load_workbook(tmp_path / "plan.xlsx")["work Mill"].values
    assert [(step[0], step[header.index("start")]) for step in steps] == [
        ("A", datetime(2026, 3, 2, 8)),
        ("B", datetime(2026, 3, 3, 12)),
    ]


def test_the_charts_have_a_row_for_each_machine_and_real_dates():
    ax = gantt(*solved(TABLES))
    assert [label.get_text() for label in ax.get_yticklabels()] == ["Mill", "Saw", "Platers"]
    assert ax.get_xticklabels()[0].get_text() == "Mon\n2 Mar"
    nights = [tuple(path.get_extents().intervalx) for path in ax.collections[1].get_paths()]
    assert nights == [(0, 8), (16, 32), (40, 56), (64, 72)]
    assert [text.get_text() for text in load_by_week(*solved(TABLES)).texts] == ["60%", "5%"]


def test_a_large_plan_is_cut_to_what_can_be_read():
    problem = makebuy.generate("shop", {"jobs": 400, "machines": 4, "load": 0.8, "shifts": True})
    assert "the workbook has the rest" in gantt(problem, makebuy.solve(problem, "dispatch")).get_title("left")


def test_explain_finds_the_bottleneck_and_what_relief_is_worth():
    summary = makebuy.explain(*solved(TABLES))
    assert summary.headline.startswith("The bottleneck is Mill.")
    assert "estimates" in summary.headline
    assert rows(summary, "days")[0]["day"] in (date(2026, 3, 2), date(2026, 3, 3))
    # A second mill or shift has B on time. A second shift on the saw makes D in a day, and a second saw does not.
    assert [tuple(row.values()) for row in rows(summary, "capacity")] == [("Mill", 100, 100), ("Saw", 0, 70)]
    quotes = {row["job"]: row["worth_up_to_estimate"] for row in rows(summary, "quotes")}
    assert quotes == {"A": 100, "B": 100, "C": 30}


@pytest.mark.parametrize("settings", [{}, {"start": "2026-03-02"}])
def test_explain_works_without_prices_or_a_named_machine(settings):
    operations = [{"job": job, "processing_time": 4} for job in "AB"]
    summary = makebuy.explain(*solved({"model": "shop", "operations": operations} | settings))
    assert rows(summary, "capacity")[0]["one_more_machine"] == pytest.approx(4 / 24 if settings else 4, abs=1e-6)


def test_an_overdue_job_that_is_bought_is_not_called_on_time():
    jobs = [{"job": "A", "due_date": "2026-02-20", "outsourcing_cost": 70}, {"job": "B", "due_date": "2026-03-06"}]
    problem, result = solved(TABLES | {"jobs": jobs, "operations": TABLES["operations"][:2]})
    assert problem.model.summary(problem, result).headline.startswith(
        "Buy 1 of 2 jobs (A) for 70. 1 job (A) is bought but already overdue, which is not priced. Nothing else is"
    )


@pytest.mark.parametrize("others", [0, 4])
def test_explain_tries_a_machine_that_only_a_bought_job_needs(others):
    """D's nine hours on the saw do not fit into Monday, unless the saw gets a second shift."""
    busy = [{"job": f"J{n}", "step": 1, "machine": f"M{n}", "processing_time": 4} for n in range(others)]
    tables = TABLES | {"jobs": TABLES["jobs"][3:], "operations": [*busy, TABLES["operations"][4]]}
    summary = makebuy.explain(*solved(tables))
    assert {"machine": "Saw", "one_more_machine": 0, "one_more_shift": 70} in rows(summary, "capacity")
    assert summary.headline.startswith("The bottleneck is Saw.")


def test_the_days_late_of_an_invalid_plan_are_not_called_a_cost():
    operations = [{"job": job, "machine": "Mill", "processing_time": 4, "due_date": 1} for job in "AB"]
    problem = makebuy.load(operations, "shop")
    plan = {
        "jobs": {"job": ["A", "B"], "source": ["make", "make"]},
        "operations": {"job": ["A", "B"], "step": ["1", "1"], "machine": ["Mill", "Mill"], "start": [0, 1]},
    }
    report = report_on_check(makebuy.check(problem, plan), plan, problem)
    assert report.total == ("Objective of this invalid plan", 3 + 4)
