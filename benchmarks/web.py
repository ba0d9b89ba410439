"""Measures the figures of docs/benchmarks/web.md."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from importlib.metadata import entry_points
from pathlib import Path
from statistics import median, quantiles

from playwright.sync_api import Page, sync_playwright

import makebuy
from benchmarks import figures
from benchmarks.figures import Setup, duration, table
from benchmarks.scheduling.commands import COMMAND, median_times

SOLVES = 3
FRAMES = 120
# The second frame is asked for because the first one's callbacks run before it is painted.
FIRST_PLAN = """async () => {
    const frame = () => new Promise(requestAnimationFrame);
    const began = performance.now();
    document.querySelector("[data-start]").click();
    while (!document.querySelector("canvas").ariaLabel.includes("from")) await frame();
    await frame();
    return (performance.now() - began) / 1000;
}"""
PANNING = """async (frames) => {
    const canvas = document.querySelector("canvas");
    const times = [];
    for (let count = 0; count <= frames; count++) {
        canvas.dispatchEvent(new WheelEvent("wheel", { deltaX: count % 40 < 20 ? 5 : -5, cancelable: true }));
        times.push(await new Promise(requestAnimationFrame));
    }
    return times.slice(1).map((time, index) => (time - times[index]) / 1000);
}"""


def large_shop(setup: Setup) -> str:
    """Time the first plan and the frames of a moving chart, without and with shifts."""
    chromium = shutil.which("chromium") or shutil.which("chromium-browser")
    if chromium is None:
        raise SystemExit("Chromium is not installed")
    rows = []
    with tempfile.TemporaryDirectory() as folder, _server(folder) as address, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 1366, "height": 700})
        page.goto(address)
        for shifts in (False, True):
            problem = makebuy.generate("shop", {"jobs": 50 if setup.quick else 1020, "shifts": shifts}, seed=1)
            steps = {(row["job"], row["step"]) for row in problem.tables["operations"]}
            waits = []
            for attempt in range(SOLVES):
                scenario = Path(folder, f"{shifts}-{attempt}")
                scenario.mkdir()
                makebuy.save(problem, scenario / "instance.json")
                waits.append(_first_plan(page, f"{address.partition('?')[0]}scenarios/{scenario.name}/plan"))
            frames = page.evaluate(PANNING, FRAMES)
            times = (max(waits), median(frames), quantiles(frames, n=20)[-1])
            rows.append((f"{len(steps):,}", "yes" if shifts else "no", *map(duration, times)))
    return table(("Steps", "Shifts", "First plan", "Median frame", "95th percentile frame"), rows)


def start_up(setup: Setup) -> str:
    """Time a small solve with every plugin, and with every plugin but the web page."""
    plugins = entry_points(group="makebuy").names
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "jobs.csv"
        makebuy.save(makebuy.example("due-dates"), path)
        compiled = os.environ | {"PYTHONDONTWRITEBYTECODE": "", "PYTHONPYCACHEPREFIX": folder}
        solve = partial(subprocess.run, [COMMAND, "solve", path], check=True, capture_output=True)
        choices = (plugins - {"web"}, plugins)
        calls = [partial(solve, env=compiled | {"MAKEBUY_PLUGINS": ",".join(names)}) for names in choices]
        calls[-1]()  # This compiles the modules, as an installed program has them.
        without, with_web = median_times(calls, 3 if setup.quick else 21)
    rows = [("without `web`", duration(without), 1), ("with `web`", duration(with_web), f"{with_web / without:.2f}")]
    return table(("Plugins", "Time", "Ratio"), rows)


@contextmanager
def _server(folder: str) -> Iterator[str]:
    """Run `makebuy web`, and yield its address."""
    command = [str(COMMAND), "web", "--no-browser", "--folder", folder]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        assert process.stdout is not None
        try:
            yield process.stdout.readline().removeprefix("Open ").strip()
        finally:
            process.terminate()


def _first_plan(page: Page, address: str) -> float:
    """Time a click on Solve, and then stop the solve."""
    page.goto(address)
    page.get_by_text("There is no plan yet.").wait_for()
    page.wait_for_timeout(1000)  # A user takes at least this long to reach the button.
    seconds: float = page.evaluate(FIRST_PLAN)
    page.get_by_role("button", name="Stop").dispatch_event("click")
    page.locator("#run-state:empty").wait_for(state="attached")
    return seconds


if __name__ == "__main__":
    figures.main({"web-large": large_shop, "web-start-up": start_up})
