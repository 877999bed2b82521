"""Nothing is lost."""

import json

import pytest
from playwright.sync_api import Error, expect

from geocore.formats.workbook import write_workbook
from tests.support import DATA, example

COMMON = example("idil_common_points")
PROJECT = (DATA / "project_version_1.json").read_bytes()


@pytest.mark.parametrize("edition", ["hosted", "offline"])
def test_work_survives_a_reload_a_second_tab_and_a_crash(visit, edition):
    first = visit(edition, wait=False).enter(common="first tab", model="affine2d").kept()
    second = visit(edition, beside=first, wait=False)
    expect(second.field("common")).to_have_value("first tab")
    second.enter(common="second tab").kept()
    for bench, text in ((first, "first tab"), (second, "second tab")):
        bench.page.reload()
        expect(bench.field("common")).to_have_value(text)
        expect(bench.field("model")).to_have_value("affine2d")

    second.page.close()
    first.enter(common="before the crash").kept()
    with first.page.expect_event("crash"), pytest.raises(Error):
        first.page.goto("chrome://crash")
    third = visit(edition, beside=first, wait=False)
    expect(third.field("common")).to_have_value("before the crash")
    third.page.click("#show-settings")
    third.page.locator("#kept-work").get_by_role("button", name="Restore").last.click()
    expect(third.field("common")).to_have_value("second tab")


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
    saved = json.loads(bench.download("#save-project"))
    assert saved["sheet"] == project["sheet"]
    for name, state in project["tools"].items():
        assert all(saved["tools"][name][part].items() >= state[part].items() for part in state)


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
    assert json.loads(bench.download("#save-project"))["tools"]["transform"]["inputs"]["common"]["text"] == COMMON


def test_undo_stale_results_and_refused_projects(visit):
    bench = visit().enter(common="my own text").press("load_example")
    expect(bench.press("undo", bench.page).field("common")).to_have_value("my own text")
    bench.open_file(PROJECT).press("undo", bench.page)
    expect(bench.field("common")).to_have_value("my own text")

    bench.compute(common=COMMON).enter(common=COMMON + "N6")
    expect(bench.panel.locator(".stale-note")).to_be_visible()
    expect(bench.panel.locator(".export:enabled")).to_have_count(0)
    expect(bench.enter(common=COMMON).panel.locator(".stale-note")).to_be_hidden()

    newer = json.dumps(json.loads(PROJECT) | {"version": 99}).encode()
    for data, phrase in ((newer, "format version 99"), (PROJECT[:-200], "damaged")):
        expect(bench.open_file(data, name=f"{phrase[0]}.json").page.locator("#notices")).to_contain_text(phrase)
        expect(bench.field("common")).to_have_value(COMMON)


def test_trying_another_model_keeps_the_typed_parameters(visit):
    bench = visit().example("known_rates")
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
