import json
import re
import shutil
import subprocess

import pytest
from matplotlib.figure import Figure

import makebuy
from tests.core.output.test_round_trips import renamed
from tests.tools import required

HOSTILE = "<script>alert(1)</script><img src=x> $\\frac$"
FLAGS = (
    "--headless --no-sandbox --disable-gpu --disable-quic --no-first-run --disable-background-networking "
    "--disable-component-update --disable-sync --enable-logging=stderr --dump-dom"
)


def open_in_browser(page):
    """The page as Chromium built it, what it wrote to the console, and the addresses that it asked for."""
    browser = required(shutil.which("chromium") or shutil.which("chromium-browser"), "Chromium")
    log = page.with_suffix(".netlog")
    offline = "--host-resolver-rules=MAP * ~NOTFOUND"
    command = [browser, *FLAGS.split(), offline, f"--user-data-dir={page.parent}/profile", f"--log-net-log={log}"]
    run = subprocess.run([*command, page.as_uri()], capture_output=True, text=True, timeout=120, check=True)
    events = [json.loads(line.rstrip("],")) for line in log.read_text().splitlines() if '"initiator"' in line]
    # The browser's own requests have no origin.
    asked = [e["params"]["url"] for e in events if e.get("params", {}).get("initiator") not in (None, "not an origin")]
    return run.stdout, [line for line in run.stderr.splitlines() if ":CONSOLE" in line], asked


def test_the_browser_check_sees_errors_and_requests(tmp_path):
    (tmp_path / "bad.html").write_text('<img src="http://nowhere.invalid/x.png"><script>missing()</script>')
    _, console, asked = open_in_browser(tmp_path / "bad.html")
    assert "missing is not defined" in console[0]
    assert asked == ["http://nowhere.invalid/x.png"]


def test_each_report_opens_without_errors_or_requests(tmp_path, solved):
    problem, result = solved
    makebuy.save(result, tmp_path / "plan.html", problem)
    page, console, asked = open_in_browser(tmp_path / "plan.html")
    assert (console, asked) == ([], [])
    assert problem.model.summary(problem, result).headline in page
    assert makebuy.format_number(result.objective) in page
    assert "<img" in page
    assert all(address.startswith("data:") for address in re.findall('(?:src|href)="([^"]*)', page))


def test_a_users_text_stays_text(tmp_path):
    problem = renamed(makebuy.example("due-dates"), "WO-2041", HOSTILE)
    makebuy.save(makebuy.solve(problem), tmp_path / "plan.html", problem)
    page = (tmp_path / "plan.html").read_text()
    assert "<script" not in page
    assert "&lt;script&gt;alert(1)" in page


def test_charts_draw_on_the_axes_they_are_given(solved):
    problem, result = solved
    drawn = [(chart(problem, result, ax=(ax := Figure().add_subplot())), ax) for chart in problem.model.charts]
    assert any(found is not None for found, _ in drawn)
    assert all(found is None or (found is ax and ax.has_data()) for found, ax in drawn)


@pytest.mark.parametrize("jobs", [0, 1, 3000])
def test_pages_of_any_size_stay_small(tmp_path, jobs):
    problem = makebuy.generate("due-dates", {"jobs": jobs})
    makebuy.save(makebuy.solve(problem), tmp_path / "plan.html", problem)
    assert 1000 < (tmp_path / "plan.html").stat().st_size < 1_000_000
