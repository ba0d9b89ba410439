"""Stopping, a killed solve, a restart and two tabs, in Chromium."""

import re

import psutil
from playwright.sync_api import expect

import makebuy
from tests.plugins.web.planner import LONG, add_scenario
from tests.plugins.web.server import PATIENCE, Server


def hard_shop():
    """An instance whose search only ends when it is told to."""
    return makebuy.generate("shop", {"jobs": 60}, seed=1)


def solve_until_there_is_a_plan(planner):
    planner.start(LONG)
    expect(planner.page.locator("canvas")).to_be_visible()
    expect(planner.page.locator("#run-state")).to_have_text("Solving…")


def test_a_killed_solve_keeps_its_plan_and_the_next_starts_from_it(planner, server):
    folder = add_scenario(server, "Killed", hard_shop())
    planner.open(server, "Killed")
    solve_until_there_is_a_plan(planner)
    (worker,) = server.workers()
    worker.kill()
    planner.sees("The solve ended unexpectedly (Killed)")
    kept = makebuy.load_result(folder / "result.json")
    assert makebuy.check(hard_shop(), kept).objective == kept.objective

    solve_until_there_is_a_plan(planner)
    expect(planner.page.locator("#progress .key.bound b")).to_have_text(re.compile(r"\d"))
    planner.press("Stop")
    planner.wait_until_idle()
    stopped = makebuy.load_result(folder / "result.json")
    assert (stopped.stopped, stopped.history[0].objective) == ("cancelled", kept.objective)
    expect(planner.page.locator("#objective")).to_have_text(makebuy.format_number(stopped.objective))
    expect(planner.page.locator("#run-error")).to_be_empty()


def test_two_tabs_share_a_solve_and_never_overwrite_each_other(planner, server):
    folder = add_scenario(server, "Shared", hard_shop())
    planner.open(server, "Shared")
    other = planner.new_tab()
    solve_until_there_is_a_plan(planner)
    expect(other.page.locator("canvas")).to_be_visible()
    other.press("Delete…")
    other.press("Delete")
    other.sees("is still running")
    other.press("Cancel")
    other.press("Stop")
    planner.wait_until_idle()

    for tab in (planner, other):
        tab.follow("Data")
    planner.enter("Makespan cost", "3")
    planner.sees("Saved.")
    other.enter("Makespan cost", "4")
    other.sees("changed in another tab")
    expect(other.field("Makespan cost")).to_have_value("4")
    assert makebuy.load(folder / "instance.json").settings["makespan_cost"] == 3


def test_a_restart_keeps_the_scenarios_and_the_users_file_is_never_changed(planner, tmp_path):
    file = tmp_path / "orders.json"
    makebuy.save(hard_shop(), file)
    original = file.read_bytes()
    with Server(tmp_path / "scenarios", file) as first:
        planner.open(first)
        planner.press_and_leave("Continue")
        planner.follow("Data")
        planner.enter("Makespan cost", "3")
        planner.follow("Plan")
        solve_until_there_is_a_plan(planner)
        planner.page.goto("about:blank")
        workers = first.workers()
        assert first.end() == 0
    assert psutil.wait_procs(workers, PATIENCE)[1] == []
    result = makebuy.load_result(tmp_path / "scenarios" / "orders" / "result.json")
    assert result.stopped == "cancelled"

    with Server(tmp_path / "scenarios") as second:
        assert second.token != first.token
        planner.open(second, "orders")
        expect(planner.page.locator("#objective")).to_have_text(makebuy.format_number(result.objective))
        planner.follow("Data")
        expect(planner.field("Makespan cost")).to_have_value("3")
    assert file.read_bytes() == original


def test_a_pin_that_cannot_hold_is_explained_and_can_be_taken_back(planner, server):
    jobs = {"job": ["long", "short"], "processing_time": [9, 1], "due_date": [5, 5], "outsourcing_cost": [70, 10]}
    add_scenario(server, "Tight", makebuy.load({"model": "due-dates", "jobs": jobs}))
    planner.open(server, "Tight")
    planner.solve()
    planner.press("long")
    planner.field("Make").check()
    planner.solve()
    planner.sees("No plan can meet all the rules.")
    planner.page.locator("#job-choice").select_option("short")
    expect(planner.field("Open")).to_be_checked()
    planner.page.locator("#job-choice").select_option("long")
    expect(planner.field("Make")).to_be_checked()
    planner.field("Open").check()
    planner.enter("Quote to buy it", "60")
    planner.solve()
    expect(planner.page.locator("#objective")).to_have_text("60")


def test_a_missing_token_and_a_missing_scenario_are_explained(window, server):
    window.clear_cookies()
    page = window.new_page()
    assert page.goto(server.root).status == 403
    expect(page.locator("body")).to_contain_text("Open the address that `makebuy web` printed")
    page.goto(server.address)
    assert page.url == f"{server.root}/"
    assert page.evaluate("document.cookie") == ""
    assert page.goto(f"{server.root}/scenarios/gone/plan").status == 404
    expect(page.locator("main")).to_contain_text("There is no scenario 'gone'")
    page.close()
