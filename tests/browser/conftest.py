"""Browsers on the built page. Every test also checks that no other host is asked and no script fails."""

import shutil
import threading
from functools import partial

import pytest
from playwright.sync_api import expect, sync_playwright

from builder.browsers import QUIET, find_browser
from builder.environment import DIST
from builder.server import make_server
from tests.browser.driver import PATIENCE, Workbench

LAPTOP = {"width": 1366, "height": 768}
LOCAL = "file:", "blob:", "data:", "about:"


class Site:
    """A copy of dist/ under a sub-path, as on GitHub Pages."""

    def __init__(self, folder):
        self.folder = shutil.copytree(DIST, folder / "team" / "geocore")
        self.server, self.intercept = make_server(folder), lambda handler: False
        self.server.RequestHandlerClass = self._handler(self.server.RequestHandlerClass)
        self.url = f"http://127.0.0.1:{self.server.server_port}/team/geocore/"
        threading.Thread(target=self.server.serve_forever, daemon=True).start()

    def _handler(self, plain):
        """`intercept` sees each request first, and returns true if it has answered."""
        site = self

        class Handler(plain.func):
            def do_GET(self):
                if not site.intercept(self):
                    super().do_GET()

        return partial(Handler, **plain.keywords)

    def stop(self):
        self.server.shutdown()
        self.server.server_close()


@pytest.fixture(scope="session")
def launcher():
    with sync_playwright() as playwright:
        yield playwright.chromium


@pytest.fixture(scope="session")
def chromium(launcher):
    return launcher.launch(executable_path=find_browser("chromium"), args=list(QUIET))


@pytest.fixture
def site(tmp_path):
    site = Site(tmp_path)
    yield site
    site.stop()
    shutil.rmtree(site.folder)


def watch(context, own):
    """Returns the list in which its problems are noted."""
    problems = []

    def answer(dialog):
        problems.extend([dialog.message] * (dialog.type == "alert"))
        dialog.accept()

    context.set_default_timeout(PATIENCE)
    context.on("weberror", lambda failure: problems.append(failure.error))
    context.on("dialog", answer)
    context.on("request", lambda request: request.url.startswith(own) or problems.append(request.url))
    return problems


def finish(context, problems):
    context.close()
    assert problems == []


@pytest.fixture
def visit(request, chromium, site):
    """Open the page in a clean profile, or with `beside` in a further tab of the same one."""

    def open_page(edition="hosted", language="en", beside=None, before="", wait=True, **options):
        if beside:
            context = beside.page.context
        else:
            context = chromium.new_context(**{"viewport": LAPTOP, "locale": language} | options)
            request.addfinalizer(partial(finish, context, watch(context, (site.url, *LOCAL))))
        bench = Workbench(context.new_page(), language[:2])
        if before:
            bench.page.add_init_script(before)
        bench.page.goto(site.url if edition == "hosted" else (DIST / "geocore-offline.html").as_uri())
        return bench.wait() if wait else bench

    return open_page


@pytest.fixture(scope="session")
def running(chromium, tmp_path_factory):
    """One hosted page for many tests, since starting Python takes longer than most of them."""
    site, context = Site(tmp_path_factory.mktemp("running")), chromium.new_context(viewport=LAPTOP, locale="en")
    problems = watch(context, (site.url, *LOCAL))
    context.new_page().goto(site.url)
    yield context.pages[0], problems
    context.close()
    site.stop()


@pytest.fixture
def new_project(request, running):
    """An empty project in the running page, for a test that neither reloads it nor changes its settings."""
    page, problems = running
    failures = request.session.testsfailed

    def begin(language="en"):
        page.evaluate("document.getElementById('notices').replaceChildren()")
        page.select_option("#language", language)
        bench = Workbench(page, language).wait().go("transform")
        page.click("#show-projects")
        page.click("#new-project")
        expect(page.locator("#project-name")).to_be_focused()
        return bench.wait()

    yield begin
    page.evaluate("for (const dialog of document.querySelectorAll('dialog')) dialog.close()")
    if request.session.testsfailed > failures:
        page.reload()
    found, problems[:] = list(problems), []
    assert found == []
