"""Whatever a user does, in whatever order, nothing that was typed is lost."""

import random
import re

import pytest
from playwright.sync_api import expect

from geocore.tools.registry import TOOLS
from tests.support import DATA

PROJECT = (DATA / "project_version_1.json").read_bytes()
ACTIONS = {
    "append": 8,
    "overwrite": 3,
    "tool": 2,
    "new": 1,
    "delete": 1,
    "undo": 1,
    "example": 2,
    "reload": 3,
    "tab": 3,
}
ACTIONS |= {"list": 1, "project": 1, "recent": 1}


class Walk:
    def __init__(self, visit, edition, pick):
        self.visit, self.edition, self.pick, self.typed = visit, edition, pick, []
        self.tabs = [visit(edition, wait=False)]

    @property
    def bench(self):
        return self.tabs[-1]

    @property
    def key(self):
        return TOOLS[self.bench.tool].inputs[0].key

    def word(self):
        self.typed.append(f"<{len(self.typed)}-{self.pick.randbytes(8).hex()}>")
        return self.typed[-1]

    def type(self, first_key):
        """Typed again if the page changed to another job between the two keys, so that no box took it."""
        page, word = self.bench.page, self.word()
        page.evaluate("window.taken = false; addEventListener('input', () => (taken = true), { once: true })")
        while not page.evaluate("taken"):
            self.bench.field(self.key).press(first_key)
            page.keyboard.insert_text(word)

    def append(self):
        self.type("Control+End")

    def overwrite(self):
        self.type("Control+a")

    def tool(self):
        self.bench.go(self.pick.choice(list(TOOLS)))

    def new(self):
        self.bench.name_job("new", "Another")

    def delete(self):
        self.bench.page.dispatch_event("#delete-job", "click")

    def undo(self):
        self.bench.page.evaluate("document.querySelector('#notice-undo button')?.click()")

    def example(self):
        self.bench.press("load_example")

    def reload(self):
        """At once after a keystroke, which must then be on show again."""
        self.bench.page.click("#show-projects")  # it opens once a change of project is over
        expect(self.bench.page.locator("#projects-dialog")).to_be_visible()
        self.bench.page.keyboard.press("Escape")
        self.append()
        self.bench.page.reload()
        expect(self.bench.field(self.key)).to_have_value(re.compile(self.typed[-1]))

    def tab(self):
        if len(self.tabs) == 1:
            self.tabs.append(self.visit(self.edition, beside=self.bench, wait=False))
        elif self.pick.random() < 0.3:
            self.tabs.pop().page.close(run_before_unload=True)
        else:
            self.tabs.reverse()

    def list(self):
        self.bench.open_file(self.word().encode(), self.key, f"{len(self.typed)}.txt")

    def project(self):
        self.bench.open_file(PROJECT, name=f"{self.pick.random()}.json")
        self.bench.go(self.bench.tool)  # the page has turned to a tool that has a job

    def recent(self):
        self.bench.page.evaluate("document.querySelector('#recent button')?.click()")

    def all_that_is_kept(self):
        """As a user finds it: each project, with each earlier state restored."""
        self.reload()
        page, found = self.bench.page, ""
        page.click("#show-projects")
        expect(page.locator("#projects-dialog")).to_be_visible()
        others = page.locator("#projects .link")
        for turn in range(others.count() + 1):
            if turn:
                page.click("#show-projects")
                others.last.click()  # the one that was changed longest ago
                expect(page.locator("#project-name")).not_to_have_value("seen")
            page.keyboard.press("Escape")
            page.fill("#project-name", "seen")
            page.click("#show-earlier")
            expect(page.locator("#earlier-dialog")).to_be_visible()
            for at in range(page.locator("#earlier button").count()):
                page.locator("#earlier button").nth(at).click()
                expect(page.locator("#earlier-dialog")).to_be_hidden()
                page.click("#show-earlier")
            expect(page.locator("#earlier-dialog")).to_be_visible()
            page.keyboard.press("Escape")
            found += self.bench.download("#save-project").decode()
        return found


@pytest.mark.parametrize(("edition", "seed"), [("hosted", 1), ("offline", 2)])
def test_nothing_typed_is_ever_lost(visit, edition, seed):
    pick = random.Random(seed)
    walk, steps = Walk(visit, edition, pick), [action for action, count in ACTIONS.items() for _ in range(2 * count)]
    for action in pick.sample(steps, len(steps)):
        print(action, len(walk.typed), len(walk.tabs))  # shown if the test fails
        getattr(walk, action)()
    kept = walk.all_that_is_kept()
    assert [word for word in walk.typed if word not in kept] == []
