"""The planner's five steps, in Chromium."""

import json
import os
import re
import subprocess
import sys
import tomllib
from pathlib import Path

import openpyxl
import pytest
from click.testing import CliRunner
from playwright.sync_api import expect

import makebuy
from makebuy._cli import main
from tests.plugins.web.planner import LONG, add_scenario
from tests.plugins.web.server import Server

# The saw has 24 hours of work, and all is due by the end of its second day of 8. So one job must be bought.
EXPORT = """Job,Customer,Operation,Work Center,Run Hours,Due Date,Their figure
A-1,Alder,10,SAW,8,03/04/2026,300
B-2,Birch,10,SAW,7,03/04/2026,200
B-2,Birch,20,DRILL,1,03/04/2026,200
C-3,Cedar,10,SAW,8,03/04/2026,
"""
MARKUP = "<img src=x onerror=console.error(1)>"


@pytest.fixture(scope="module")
def server(tmp_path_factory):
    """A server that also has the model of `makebuy new-plugin`, registered as its package declares."""
    folder = tmp_path_factory.mktemp("web")
    package = folder / "makebuy-workshop"
    assert CliRunner().invoke(main, ["new-plugin", str(package), "--model", "workshop"]).exit_code == 0
    ((name, module),) = tomllib.loads((package / "pyproject.toml").read_text())["project"]["entry-points"][
        "makebuy"
    ].items()
    record = package / "src" / "makebuy_workshop-0.1.0.dist-info"
    record.mkdir()
    (record / "METADATA").write_text("Metadata-Version: 2.1\nName: makebuy-workshop\nVersion: 0.1.0\n")
    (record / "entry_points.txt").write_text(f"[makebuy]\n{name} = {module}\n")
    path = os.pathsep.join([os.environ["PYTHONPATH"], str(package / "src")])
    with Server(folder / "scenarios", environment={"PYTHONPATH": path}) as running:
        yield running


def read_the_export(planner):
    page = planner.page
    planner.drop("week 14.csv", EXPORT)
    expect(planner.field("Work Center is taken for").locator("option:checked")).to_have_text("→ Machine")
    expect(page.locator("td.fault, th.fault").first).to_be_visible()
    planner.press("Continue")
    planner.sees("still has faults")
    page.get_by_label("Date order").select_option("dmy")
    planner.enter("Start", "2026-04-02")
    planner.sees("Ready to plan")
    planner.field("Their figure is taken for").select_option(label="Outsourcing cost")
    expect(page.locator("#verdict")).not_to_contain_text("no prices were found")
    planner.sees("Ready to plan")
    planner.press_and_leave("Continue")


def pin_the_saws_first_job(planner):
    page = planner.page
    planner.point_at(row=1, share=0.1)
    expect(page.get_by_role("tooltip")).to_contain_text("step 10, SAW")
    job = page.get_by_role("tooltip").inner_text().partition(",")[0]
    page.mouse.down()
    page.mouse.up()
    expect(page.locator("#job-choice")).to_have_value(job)
    expect(planner.field("Steps")).to_contain_text("10. SAW")
    planner.field("Buy").check()
    planner.sees("The data has changed")
    return job


def test_a_flat_export_from_the_drop_to_the_downloads(planner, server, tmp_path):
    page = planner.page
    planner.open(server)
    read_the_export(planner)

    planner.follow("Data")
    planner.enter("Tardiness cost", "5000")
    planner.sees("Saved.")
    planner.follow("Jobs")
    planner.enter("Outsourcing cost, row 3", "cheap")
    planner.sees("row 3, column outsourcing_cost: expected a number, found 'cheap'")
    expect(planner.field("Outsourcing cost, row 3")).to_have_attribute("aria-invalid", "true")
    planner.field("Outsourcing cost, row 3").fill("150")
    planner.follow("Plan")
    planner.solve()
    expect(page.locator("#objective")).to_have_text("150")
    planner.follow("Report")
    planner.sees_in_report("Buy 1 of 3 jobs (C-3)")

    planner.press("Copy…")
    planner.field("Name of the copy").fill("Pinned")
    planner.press_and_leave("Copy")
    planner.follow("Plan")
    job = pin_the_saws_first_job(planner)
    quote = {"A-1": 300, "B-2": 200}[job]
    planner.solve()
    expect(page.locator("#objective")).to_have_text(str(quote))
    assert makebuy.load_result(server.folder / "Pinned" / "start.json").objective == 150

    planner.follow("Compare")
    page.get_by_label("First").select_option("week 14")
    planner.press_and_leave("Compare")
    expect(planner.field("By part")).to_contain_text(f"Outsourcing150{quote}+{quote - 150}")
    expect(planner.field("Data that differs")).to_contain_text(f"Jobs, {job}: pin–buy")
    expect(planner.field("Decisions that changed")).to_contain_text(f"Jobs: {job}makebuy")
    expect(planner.field("Decisions that changed")).to_contain_text("Jobs: C-3buymake")

    planner.follow("Open week 14")
    planner.follow("Explain")
    planner.start(1, "Explain the plan")
    planner.sees_in_report("SAW")
    planner.wait_until_idle()
    planner.follow("Sweep")
    page.get_by_label("Vary").select_option("jobs.outsourcing_cost")
    planner.field("Values").fill("50%, 200%")
    planner.start(LONG, "Run the sweep")
    planner.sees_in_report("runs from 75 to 300")

    planner.follow("Download")
    jobs = openpyxl.load_workbook(planner.download("Plan as a workbook", tmp_path))["jobs"]
    assert ("C-3", "buy") in [row[:2] for row in jobs.values]
    assert "Buy 1 of 3 jobs (C-3)" in planner.download("Report as a page", tmp_path).read_text("utf-8")
    stored = makebuy.load_result(server.folder / "week 14" / "result.json")
    assert makebuy.load(planner.download("Data as a workbook", tmp_path)).digest == stored.instance_hash
    command = planner.download("Download it as a script", tmp_path).read_text().partition(" -o ")[0]
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    again = json.loads(subprocess.check_output(["sh", "-c", f"{command} --json"], env=environment))
    assert (again["objective"], again["instance_hash"]) == (150, stored.instance_hash)

    planner.follow("makebuy")
    planner.drop("week 15.csv", EXPORT.replace("03/04", "10/04"))
    planner.sees("Your choices for an earlier file")
    expect(page.get_by_label("Date order")).to_have_value("dmy")
    expect(planner.field("Their figure is taken for").locator("option:checked")).to_have_text("Outsourcing cost")
    expect(planner.field("Start")).to_have_value("")


@pytest.mark.parametrize("model", [*makebuy.models(), "workshop"])
def test_every_example_is_solved(planner, server, model):
    page = planner.page
    planner.open(server)
    with page.expect_event("load"):
        page.locator(f"button[value={model}]").click()
    planner.press_and_leave("Continue")
    planner.start(LONG)
    # A noisy model shows no plan until its search ends, which it does by itself.
    expect(page.locator("#objective")).to_be_visible()
    page.get_by_role("button", name="Stop").dispatch_event("click")
    planner.wait_until_idle()
    stored = makebuy.load_result(server.folder / f"{model} example" / "result.json")
    expect(page.locator("#objective")).to_have_text(makebuy.format_number(stored.objective))
    if model in makebuy.models():
        assert stored.instance_hash == makebuy.example(model).digest
    if model in makebuy.models() and makebuy.models()[model].timeline:
        planner.sees_the_chart()
    else:
        planner.sees_in_report(makebuy.format_number(stored.objective))


def test_a_bad_file_has_its_faults_at_their_cells(planner, server):
    planner.open(server)
    rows = [f"J{number},{'soon' if number == 30 else 2},9,5" for number in range(40)]
    planner.drop("bad.csv", "\n".join(["Job,Hours,Due,Quote", *rows]))
    planner.sees("bad.csv, row 32, column 'Hours' (processing_time): expected a number")
    expect(planner.page.locator("td.fault")).to_have_text("soon")
    planner.follow("makebuy")
    planner.drop("broken.xlsx", "PK\x03\x04 and no more")
    expect(planner.page.locator("#verdict .fault")).to_contain_text("broken.xlsx: ")


def test_a_users_text_stays_text(planner, server):
    page = planner.page
    planner.open(server)
    planner.drop(f"{MARKUP}.csv", f"Job,Hours,Due,Quote,{MARKUP}\n{MARKUP},4,9,5,{MARKUP}\n")
    expect(page.locator("#sheets td").first).to_have_text(MARKUP)
    page.get_by_label("Scenario name").fill("50% & 'more' #1")
    planner.press_and_leave("Continue")
    planner.solve()
    expect(page.locator("#objective")).to_be_visible()
    planner.point_at(row=0, share=0.5)
    expect(page.get_by_role("tooltip")).to_contain_text(MARKUP)
    expect(page.locator("#job-choice")).to_contain_text(MARKUP)
    assert page.locator("img").count() == 0
    planner.follow("Data")
    planner.follow("Jobs")
    expect(planner.field("Job, row 1")).to_have_value(MARKUP)
    expect(page.locator("td.unused").first).to_have_text(MARKUP)
    planner.enter("Due date, row 1", MARKUP)
    expect(page.locator("#editor [data-faults]")).to_contain_text("<img src=x")
    assert page.locator("img").count() == 0


def tab_to(page, selector):
    for _ in range(40):
        page.keyboard.press("Tab")
        if page.evaluate("selector => document.activeElement.matches(selector)", selector):
            return
    pytest.fail(f"Tab does not reach {selector}")


def test_the_keyboard_alone_solves_zooms_pins_and_edits(planner, server):
    page, keys = planner.page, planner.page.keyboard
    folder = add_scenario(server, "Keys", makebuy.example("due-dates"))
    planner.open(server, "Keys")
    tab_to(page, "[data-start]")
    keys.press("Enter")
    planner.sees_the_chart()
    tab_to(page, "canvas")
    whole = page.locator("canvas").get_attribute("aria-label")
    for key in ("+", "ArrowRight"):
        before = page.locator("canvas").get_attribute("aria-label")
        keys.press(key)
        expect(page.locator("canvas")).not_to_have_attribute("aria-label", before)
    keys.press("Home")
    expect(page.locator("canvas")).to_have_attribute("aria-label", whole)
    tab_to(page, "#job-choice")
    keys.press("ArrowDown")
    tab_to(page, "[name=pin]")
    keys.press("ArrowRight")
    planner.sees("The data has changed")

    page.goto(f"{server.root}/scenarios/Keys/tables/jobs")
    tab_to(page, "[name='0.outsourcing_cost']")
    keys.type("11\n22\n33")
    keys.press("Escape")
    expect(page.locator("#saved")).to_have_text("Saved.")
    planner.follow("Plan")
    jobs, original = makebuy.load(folder / "instance.json").tables["jobs"], makebuy.example("due-dates").tables["jobs"]
    assert jobs["outsourcing_cost"][:3].tolist() == [11, 22, original["outsourcing_cost"][2]]
    assert jobs["pin"][:2].tolist() == ["make", ""]


def test_the_mouse_zooms_and_drags_the_chart(planner, server):
    page, chart = planner.page, planner.page.locator("canvas")
    jobs = {"job": ["A"], "processing_time": [100], "due_date": [100], "outsourcing_cost": [1]}
    add_scenario(server, "Mouse", makebuy.load({"model": "due-dates", "jobs": jobs}))
    planner.open(server, "Mouse")
    planner.solve()
    expect(chart).to_have_attribute("aria-label", "Gantt chart, from -2 to 102")
    planner.point_at(row=0, share=0.5)
    page.mouse.down()
    planner.point_at(row=0, share=0.25)
    page.mouse.up()
    expect(chart).to_have_attribute("aria-label", re.compile(r"from (23|24)[.\d]* to (127|128)"))
    expect(page.locator("#job-choice")).to_have_value("")
    planner.press("Fit")
    planner.point_at(row=0, share=0.5)
    page.keyboard.down("Control")
    page.mouse.wheel(0, -231)
    expect(chart).to_have_attribute("aria-label", re.compile(r"from (23|24)[.\d]* to (75|76)"))


def test_rows_are_added_found_and_removed(planner, server):
    folder = add_scenario(server, "Rows", makebuy.generate("due-dates", {"jobs": 2}))
    planner.open(server, "Rows")
    planner.follow("Data")
    planner.follow("Jobs")
    planner.enter("Job, row 3", "rush")
    planner.sees("Not saved yet.")
    for column in ("Processing time", "Due date", "Outsourcing cost"):
        planner.enter(f"{column}, row 3", "7")
    expect(planner.field("Job, row 4")).to_have_value("")
    planner.field("Find rows").fill("RUSH")
    planner.press_and_leave("Find")
    planner.sees("1 of 3 rows match")
    assert makebuy.load(folder / "instance.json").tables["jobs"][2]["due_date"] == 7
    planner.page.once("dialog", lambda dialog: dialog.accept())
    planner.press_and_leave("Remove row 3")
    assert makebuy.load(folder / "instance.json").digest == makebuy.generate("due-dates", {"jobs": 2}).digest
