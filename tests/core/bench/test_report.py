import csv
import re
from statistics import fmean

import pytest
from click.testing import CliRunner

from makebuy._cli import main
from makebuy.bench import run_suite
from tests.core.bench.campaigns import rogue, suite


@pytest.fixture(scope="module")
def campaign(tmp_path_factory):
    store = tmp_path_factory.mktemp("report") / "runs.db"
    entries = suite(["dp", rogue(label="<i>buy|all</i> $x^$")], count=10, jobs=30)
    entries["solvers"].append(rogue("raises"))
    entries["instances"][0] |= {"solvers": ["dp", entries["solvers"][1]["label"]], "generate": {"jobs": 30, "tf": 0.8}}
    entries["instances"].append({"model": "due-dates", "example": True, "group": "doomed", "solvers": ["raises"]})
    return store, run_suite(entries, store, progress=False)


def report(store, suffix):
    path = store.with_suffix(suffix)
    outcome = CliRunner().invoke(main, ["bench", "report", str(store), "-o", str(path)], catch_exceptions=False)
    assert outcome.exit_code == 0, outcome.output
    return path.read_text("utf-8")


def test_csv_has_a_row_for_each_run(campaign):
    store, runs = campaign
    rows = list(csv.DictReader(report(store, ".csv").splitlines()))
    assert list(rows[0])[:8] == ["instance", "solver", "seed", "status", "objective", "bound", "gap", "seconds"]
    assert [(row["instance"], row["solver"], row["status"], row["objective"]) for row in rows] == [
        (run.instance, run.label, run.status, "" if run.failure else str(run.objective)) for run in runs
    ]


def test_markdown_measures_gaps_from_the_best_and_finds_the_winner(campaign):
    store, runs = campaign
    gap = fmean(bought.objective / best.objective - 1 for best, bought in zip(runs[:20:2], runs[1::2], strict=True))
    text = report(store, ".md")
    assert "| dp | 10 | 10 | 10 | 0 | 0 | 0% | 0% |" in text
    assert rf"| <i>buy\|all</i> $x^$ | 10 | 0 | 0 | 0 | 0 | {100 * gap:.3g}% |" in text
    assert "| gap | dp | 10 | 0 | 0 |" in text
    assert "| raises | 1 | 0 | 0 | 0 | 1 | – | – | 10 s |" in text


def test_the_page_is_self_contained_and_shows_names_as_text(campaign):
    page = report(campaign[0], ".html")
    assert all(address.startswith("data:") for address in re.findall(r'(?:src|href)="([^"]*)"', page))
    assert page.count("<img") == 5
    assert "<i>" not in page
    assert "&lt;b&gt;no luck" in page


def test_the_terminal_summary_lists_solvers_and_failures(campaign):
    output = CliRunner().invoke(main, ["bench", "report", str(campaign[0])]).stdout
    assert re.search(r"dp +10 +10 +10 +0 +0 +0%", output)
    assert "ZeroDivisionError" in output


def test_runs_of_an_edited_suite_are_not_pooled(tmp_path):
    jobs = tmp_path / "jobs.csv"
    for time_limit, cost in ((1, 2), (2, 3)):
        jobs.write_text(f"job,processing_time,due_date,outsourcing_cost\nA,4,4,5\nB,3,5,{cost}\n")
        run_suite(suite(instances=[{"files": str(jobs)}], time_limit=time_limit), tmp_path / "runs.db")
    rows = csv.DictReader(report(tmp_path / "runs.db", ".csv").splitlines())
    assert [(row["instance"], row["solver"], row["gap_to_best"]) for row in rows] == [
        ("jobs", "dp (time_limit=1)", "0.0"),
        ("jobs (version 2)", "dp (time_limit=2)", "0.0"),
    ]


def test_an_unknown_form_is_bad_usage(campaign):
    outcome = CliRunner().invoke(main, ["bench", "report", str(campaign[0]), "-o", str(campaign[0])])
    assert outcome.exit_code == 2
    assert ".md, .csv, .html" in outcome.stderr
