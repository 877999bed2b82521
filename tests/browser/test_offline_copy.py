"""The hosted page's offline copy."""

import threading

import pytest
from playwright.sync_api import expect

from builder.site import write_service_worker

INSTALLING = "navigator.serviceWorker.ready.then(({ installing }) => Boolean(installing))"


def ready(bench):
    expect(bench.page.locator("#offline-ready")).to_be_visible()
    return bench


def publish(site):
    """Returns the page as it was, and as it now is."""
    index = site.folder / "index.html"
    old, new = index.read_bytes(), index.read_bytes().replace(b"<body>", b'<body id="new">')
    index.write_bytes(new)
    (site.folder / "assets" / "late.bin").write_bytes(b"a part of the new version")
    write_service_worker(site.folder)
    return old, new


def works_without_the_server(bench, site):
    site.stop()
    bench.page.reload()
    assert ready(bench.wait()).go("level").example().figure("dof") == "93"


@pytest.mark.parametrize("redirects", [False, True], ids=["plain host", "host that redirects index.html"])
def test_one_visit_is_enough_to_work_offline(visit, site, redirects):
    def redirect(handler):
        if moved := handler.path.endswith("/index.html"):
            handler.send_response(308)
            handler.send_header("Location", "./")
            handler.end_headers()
        return moved

    if redirects:
        site.intercept = redirect
    bench = ready(visit())
    assert bench.page.locator("#offline-file").evaluate("link => link.href") == site.url + "geocore-offline.html"
    works_without_the_server(bench, site)
    assert bench.download("[data-export='.xlsx']").startswith(b"PK")


def test_a_new_version_replaces_the_old_one_whole(visit, site):
    bench, index = ready(visit().enter(common="kept")), site.folder / "index.html"
    old, new = publish(site)
    index.write_bytes(old)  # the server is halfway through an update
    failed = """async () => {
      const { installing } = await (await navigator.serviceWorker.ready).update();
      while (installing?.state === "installing") await new Promise((resolve) => setTimeout(resolve, 20));
      return installing?.state ?? "redundant";
    }"""
    assert bench.page.evaluate(failed) == "redundant"

    index.write_bytes(new)
    bench.page.reload()
    expect(bench.wait().page.locator("#notices")).to_contain_text("new version")
    bench.press("reload", bench.page)
    expect(bench.page.locator("body#new")).to_be_visible()
    expect(ready(bench.wait()).field("common")).to_have_value("kept")
    assert len(bench.page.evaluate("caches.keys()")) == 1


def test_a_reload_while_a_new_version_is_downloading(visit, site):
    bench, asked, released = ready(visit()), threading.Event(), threading.Event()

    def hold(handler):
        if handler.path.endswith("late.bin"):
            asked.set()
            released.wait(300)

    site.intercept = hold
    publish(site)
    bench.page.evaluate("navigator.serviceWorker.ready.then((registration) => void registration.update())")
    assert asked.wait(120)
    bench.page.reload()
    assert ready(bench.wait()).page.evaluate(INSTALLING)
    released.set()
    expect(bench.page.locator("#notices")).to_contain_text("new version")
    works_without_the_server(bench, site)
    expect(bench.page.locator("body#new")).to_be_visible()


def test_works_offline_is_said_only_of_a_complete_copy(visit, site):
    bench = ready(visit())
    lose = """async () => {
      const cache = await caches.open((await caches.keys())[0]);
      await cache.delete("index.html");
      dispatchEvent(new Event("focus"));
    }"""
    site.intercept = lambda handler: handler.send_error(503) or True
    bench.page.evaluate(lose)
    expect(bench.page.locator("#offline-ready")).to_be_hidden()
    site.intercept = lambda handler: False
    bench.page.evaluate("dispatchEvent(new Event('online'))")
    works_without_the_server(ready(bench), site)


def test_another_site_on_the_same_port_is_shown(visit, site):
    bench = ready(visit().enter(common="kept").kept())
    (site.folder / "index.html").write_text("<link rel=icon href=data:,><h1>Another site</h1>")
    (site.folder / "service-worker.js").unlink()
    bench.page.reload()
    expect(bench.page.locator("h1")).to_have_text("Another site")
    assert bench.page.evaluate("Promise.all([caches.keys(), navigator.serviceWorker.getRegistrations()])") == [[], []]
