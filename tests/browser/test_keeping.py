"""Nothing is lost."""

import json

import pytest
from playwright.sync_api import Error, expect

from geocore.formats.workbook import write_workbook
from tests.support import DATA, example

COMMON = example("idil_common_points")
PROJECT = (DATA / "project_version_1.json").read_bytes()


def texts(project):
    return [one["text"] for job in project["jobs"] for one in job["inputs"].values() if one["text"]]


@pytest.mark.parametrize("edition", ["hosted", "offline"])
def test_work_survives_a_reload_a_second_tab_and_a_crash(visit, edition):
    first = visit(edition, wait=False).enter(common="first tab", model="affine2d")
    first.page.reload()  # without waiting for it to be kept
    second = visit(edition, beside=first.kept(), wait=False)
    expect(second.field("common")).to_have_value("first tab")
    second.name_job("new", "Second").enter(common="second tab").kept()
    expect(first.jobs).to_have_text(["Transformation 1", "Second"])
    for bench, text in ((first, "first tab"), (second, "second tab")):
        bench.page.reload()
        expect(bench.field("common")).to_have_value(text)

    second.page.close()
    first.enter(common="before the crash").kept()
    with first.page.expect_event("crash"), pytest.raises(Error):
        first.page.goto("chrome://crash")
    third = visit(edition, beside=first, wait=False)
    expect(third.field("common")).to_have_value("before the crash")
    expect(third.field("model")).to_have_value("affine2d")
    third.page.click("#show-earlier")
    third.page.locator("#earlier").get_by_role("button", name="Restore").first.click()
    expect(third.field("common")).to_have_value("first tab")
    assert texts(third.project()) == ["before the crash", "second tab", "first tab"]


def test_tabs_that_change_a_project_at_once_both_keep_their_work(visit):
    deaf = """BroadcastChannel.prototype.postMessage = () => {};
      addEventListener("focus", (event) => event.stopImmediatePropagation());"""
    first = visit(before=deaf, wait=False).enter(common="shared").kept()
    second = visit(before=deaf, beside=first, wait=False).kept()
    first.enter(apply="of the first").kept()
    second.enter(apply="of the second")
    expect(second.page.locator("#notices")).to_contain_text("goes on in a copy")
    for bench, text in ((first, "of the first"), (second, "of the second")):
        bench.page.reload()
        expect(bench.field("apply")).to_have_value(text)


def test_what_is_opened_is_added_and_the_earlier_work_is_there_after_a_reload(visit):
    bench = visit().enter(common="my own text").press("load_example").open_file(b"another list", "common", "Dere.txt")
    bench.page.fill("#project-name", "Mine")
    bench.open_file(PROJECT).kept().page.reload()
    expect(bench.page.locator("#project-name")).to_have_value(json.loads(PROJECT)["sheet"]["job"])
    bench.page.locator("#recent").get_by_role("button", name="Mine").click()
    expect(bench.jobs).to_have_text(["Transformation 1", "İdil: ITRF96 → ED50", "Dere"])
    expect(bench.field("common")).to_have_value("another list")
    expect(bench.show_job("Transformation 1").field("common")).to_have_value("my own text")


def test_persistent_storage_is_asked_for(visit):
    bench = visit(before="navigator.storage.persist = async () => (window.asked = true)", wait=False)
    assert bench.enter(common="something").kept().page.evaluate("window.asked")


def test_version_1_of_the_browsers_storage_opens(visit):
    bench, project = visit(wait=False), json.loads(PROJECT)
    record = {
        "id": "a",
        "stamp": "b",
        "saved": 1,
        "version": 1,
        "work": {key: project[key] for key in ("sheet", "tools")},
    }
    store = """record => new Promise((resolve) => {
      localStorage.setItem("geocore.preferences", '{"language": "tr", "theme": "dark", "decimal": ","}');
      indexedDB.open("geocore").onsuccess = ({ target }) => {
        const { transaction } = target.result.transaction("work", "readwrite").objectStore("work").put(record);
        transaction.oncomplete = () => resolve();
      };
    })"""
    bench.wait().page.evaluate(store, record)
    bench.page.reload()
    expect(bench.page.locator("html")).to_have_attribute("lang", "tr")
    expect(bench.field("common")).not_to_be_empty()
    saved = bench.project()
    assert saved["sheet"] | {"job": saved["name"]} == project["sheet"]
    for job, (name, state) in zip(saved["jobs"], project["tools"].items(), strict=True):
        assert job["tool"] == name and all(job[part].items() >= state[part].items() for part in state)

    # It is taken once; and if an older offline file changes it later, that is added too.
    bench.enter(apply="typed since").kept().page.evaluate(store, record)
    bench.page.reload()
    expect(bench.field("apply")).to_have_value("typed since")
    expect(bench.page.locator("#recent button")).to_have_count(0)
    bench.page.evaluate(store, record | {"stamp": "c"})
    bench.page.reload()
    expect(bench.field("apply")).to_have_value("typed since")
    expect(bench.page.locator("#recent button")).to_have_count(1)


@pytest.mark.parametrize(
    "breakage",
    [
        "IDBFactory.prototype.open = () => { throw new DOMException('', 'SecurityError'); }",
        "IDBObjectStore.prototype.put = () => { throw new DOMException('', 'QuotaExceededError'); }",
    ],
    ids=["unavailable", "full"],
)
def test_storage_that_fails_is_reported(visit, breakage):
    bench = visit(before=breakage, wait=False).enter(common=COMMON)
    expect(bench.page.locator("#notices")).to_contain_text("not being kept")
    assert texts(bench.project()) == [COMMON]


def test_undo_stale_results_and_refused_projects(new_project):
    bench = new_project().enter(common="my own text").enter(common="")
    expect(bench.press("undo", bench.page).field("common")).to_have_value("my own text")

    bench.compute(common=COMMON).enter(common=COMMON + "N6")
    expect(bench.panel.locator(".stale-note")).to_be_visible()
    expect(bench.panel.locator(".export:enabled")).to_have_count(0)
    expect(bench.enter(common=COMMON).panel.locator(".stale-note")).to_be_hidden()

    newer = json.dumps(json.loads(PROJECT) | {"version": 99}).encode()
    for data, phrase in ((newer, "format version 99"), (PROJECT[:-200], "damaged")):
        expect(bench.open_file(data, name=f"{phrase[0]}.json").page.locator("#notices")).to_contain_text(phrase)
        expect(bench.field("common")).to_have_value(COMMON)


def test_trying_another_model_keeps_the_typed_parameters(new_project):
    bench = new_project().example("known_rates")
    before = bench.table("applied")
    assert bench.enter(model="helmert2d").compute(model="bursa-wolf").table("applied") == before


def test_opened_and_dropped_files_and_a_saved_fit(visit):
    head, *cells = (line.split(",") for line in COMMON.splitlines())
    book = write_workbook([("a", head, [None] * 5, [[name, *map(float, values)] for name, *values in cells])])
    bench = visit().open_file(book, "common", "common.xlsx")
    dropped = bench.page.evaluate_handle(
        """bytes => {
          const drop = new DataTransfer();
          drop.items.add(new File([new Uint8Array(bytes)], "a.ncn"));
          return drop;
        }""",
        list('ŞİRİN1 490001.25 4133502.50 0.00 0 "" "" ""\r\n'.encode("cp1254")),
    )
    bench.field("apply").dispatch_event("drop", {"dataTransfer": dropped})
    applied = bench.wait().compute().row("applied", "ŞİRİN1")

    later = visit().enter(apply=bench.field("apply").input_value()).open_file(bench.download("[data-export='.fit']"))
    assert later.compute().row("applied", "ŞİRİN1") == applied
