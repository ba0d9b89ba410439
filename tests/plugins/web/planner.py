"""What a planner does on the page, in the words that the page shows."""

import re
import time
from urllib.parse import urljoin

from playwright.sync_api import expect

import makebuy
from tests.plugins.web.server import PATIENCE

DROP = """([name, text]) => {
    const dataTransfer = new DataTransfer();
    dataTransfer.items.add(new File([text], name));
    document.body.dispatchEvent(new DragEvent("drop", { dataTransfer, bubbles: true, cancelable: true }));
}"""
LONG = 600
"""A time limit that no test waits for."""


def add_scenario(server, name, problem):
    """Put an instance into the folder, as anyone may, and return its folder."""
    folder = server.folder / name
    folder.mkdir(parents=True)
    makebuy.save(problem, folder / "instance.json")
    return folder


class Planner:
    def __init__(self, page):
        self.page = page

    def new_tab(self):
        tab = Planner(self.page.context.new_page())
        tab.page.goto(self.page.url)
        return tab

    def open(self, server, scenario=None):
        self.page.goto(server.address)
        if scenario:
            self.follow(scenario)

    def follow(self, link):
        with self.page.expect_event("load"):
            self.page.get_by_role("link", name=link).first.click()

    def press(self, button):
        self.page.get_by_role("button", name=button, exact=True).click()

    def press_and_leave(self, button):
        with self.page.expect_event("load"):
            self.press(button)

    def field(self, label):
        return self.page.get_by_label(label, exact=True)

    def enter(self, label, text):
        self.field(label).fill(text)
        self.field(label).press("Enter")

    def drop(self, name, text):
        with self.page.expect_event("load"):
            self.page.evaluate(DROP, [name, text])

    def start(self, seconds, button="Solve"):
        self.page.get_by_label("Seconds").fill(str(seconds))
        with self.page.expect_response(lambda response: response.url.endswith(("/solve", "/sweep", "/explanation"))):
            self.press(button)

    def solve(self, seconds=LONG):
        """Solve to the end. With the long limit, that is for an instance which is soon proven."""
        self.start(seconds)
        self.wait_until_idle()
        expect(self.page.locator("#run-error")).to_be_empty()

    def wait_until_idle(self):
        state = urljoin(self.page.url, self.page.locator("#run").get_attribute("data-state"))
        deadline = time.monotonic() + PATIENCE
        while self.page.request.get(state).json()["running"]:
            assert time.monotonic() < deadline, "the run did not end"
            self.page.wait_for_timeout(100)
        expect(self.page.locator("#run-state")).to_be_empty()

    def download(self, link, folder):
        with self.page.expect_download() as started:
            self.page.get_by_role("link", name=link).click()
        path = folder / started.value.suggested_filename
        started.value.save_as(path)
        return path

    def sees(self, text):
        expect(self.page.locator("body")).to_contain_text(text, use_inner_text=True)

    def sees_in_report(self, text):
        expect(self.page.frame_locator("iframe").locator("body")).to_contain_text(text)

    def sees_the_chart(self):
        expect(self.page.locator("canvas")).to_have_attribute("aria-label", re.compile("from .+ to .+"))

    def point_at(self, row, share):
        """Move the mouse into a row of a chart that has few, at a share of its time axis."""
        self.sees_the_chart()
        box = self.page.locator("canvas").bounding_box()
        self.page.mouse.move(box["x"] + 140 + share * (box["width"] - 140), box["y"] + 42 + 36 * row)
