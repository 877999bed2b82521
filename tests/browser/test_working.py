"""The grid, tick boxes, charts and copying."""

import itertools

import pytest
from playwright.sync_api import expect

from geocore.messages import LANGUAGES
from tests.support import example

COMMON = example("idil_common_points")
LABELS = """plot => [...plot.querySelectorAll(":is(.textpoint, .xtick, .ytick, .contourlabels) text, .legendtext")]
  .filter((text) => text.textContent.trim() && text.checkVisibility({ visibilityProperty: true }))
  .map((text) => ({ ...text.getBoundingClientRect().toJSON(), text: text.textContent }))"""


def collisions(plot):
    def overlap(a, b):
        return min(a["right"], b["right"]) > max(a["left"], b["left"]) and min(a["bottom"], b["bottom"]) > max(
            a["top"], b["top"]
        )

    return [(a["text"], b["text"]) for a, b in itertools.combinations(plot.evaluate(LABELS), 2) if overlap(a, b)]


@pytest.mark.parametrize("language", LANGUAGES)
def test_a_faulty_cell_is_marked_and_mended_in_the_grid(new_project, language):
    right = "# İdil\n" + COMMON.replace(",", ", ")
    bench = new_project(language).compute(common=right.replace("491304.8864", "49I304.8864"))
    bench.panel.locator(".refusal .show-fault").click()
    marked = bench.page.locator(".grid [aria-invalid]")
    expect(marked).to_have_value("49I304.8864")
    expect(marked).to_be_focused()
    bench.page.keyboard.insert_text("491304.8864")
    expect(marked).to_have_count(0)

    bench.press("add_row", bench.page)
    expect(bench.page.locator("[data-focus='8-0']")).to_be_focused()
    bench.page.keyboard.insert_text("N6, new")
    bench.page.click("#as-text")
    expect(bench.field("common")).to_have_value(right.replace(", 491304", ",491304") + '"N6, new"\n')
    assert bench.field("common").bounding_box()["height"] > 400
    bench.page.click("#as-grid")
    bench.page.locator(".grid tbody button").last.click()
    expect(bench.page.locator(".grid tbody tr")).to_have_count(7)
    bench.page.keyboard.press("Escape")
    assert bench.compute().figure("m0") == "15.7 mm"


def test_cells_between_blanks_stay_cells(new_project):
    bench = (
        new_project()
        .go("convert")
        .enter(from_="ED50/TM42", to="ED50/TM42", points="A  490000.1  4133000.2  7.5\nB 490002.1 4133001.2 8.5")
    )
    grid = bench.grid("points")
    grid.locator("[data-focus='1-0']").fill("BM 1")
    grid.locator("[data-focus='1-1']").fill("")
    expect(grid.locator(".error")).to_contain_text("Line 1")  # the other values have not moved up
    grid.locator("[data-focus='1-1']").fill("490001.5")
    grid.get_by_role("button", name="Delete line 2").click()
    bench.page.keyboard.press("Escape")
    assert bench.compute().panel.locator(".answer dd").all_inner_texts() == [
        "BM 1",
        "490001.5000",
        "4133000.2000",
        "7.5000",
    ]
    assert bench.panel.locator(".answer").bounding_box()["y"] < bench.panel.locator(".checks").bounding_box()["y"] < 400


def test_known_heights_have_tick_boxes(new_project):
    bench = new_project().go("level").example()
    bench.panel.get_by_role("checkbox", name="Hold: AN35").uncheck()
    assert bench.wait().figure("dof") == "92" and bench.row("given", "AN35")["Difference [mm]"] != "0.0"
    bench.panel.get_by_role("checkbox", name="Hold: AN35").check()
    assert bench.wait().figure("dof") == "93"


def test_no_labels_collide_and_enlarge_enlarges(new_project):
    bench = new_project("tr")
    for tool in ("transform", "level", "epoch", "convert", "geoid"):
        for chart in bench.go(tool).example().charts():
            assert collisions(chart.locator(".plot")) == []
    assert (
        sum(label["text"].startswith("AN") for label in bench.chart("contours").locator(".plot").evaluate(LABELS)) >= 33
    )

    bench.chart("geoid_residuals").get_by_role("button", name="Büyüt").click()
    enlarged = bench.page.locator("#enlarged .plot")
    bench.page.wait_for_function("document.querySelector('#enlarged .main-svg').clientWidth > 1200")
    assert (
        collisions(enlarged) == [] and sum(label["text"].startswith("AN") for label in enlarged.evaluate(LABELS)) == 35
    )
    assert bench.download("#enlarged [aria-label='Resim olarak kaydet']").startswith(b"\x89PNG")
    bench.page.keyboard.press("Escape")
    expect(bench.chart("geoid_residuals").locator(".main-svg").first).to_be_visible()


def test_a_chart_out_of_view_waits_and_never_shows_an_older_result(new_project):
    bench = new_project().go("level").example()
    last = bench.panel.locator(".plot").last
    expect(last.locator("svg")).to_have_count(0)
    bench.charts()
    before = last.evaluate("plot => plot.data")

    bench.panel.locator(".results").evaluate("results => results.scrollTo(0, 0)")
    bench.enter(observations=example("idil_levelling").rstrip().rpartition("\n")[0]).compute()
    expect(last).to_have_css("opacity", "0")
    bench.charts()
    expect(last).to_have_css("opacity", "1")
    assert last.evaluate("plot => plot.data") != before


def test_a_row_marks_its_point_and_a_point_its_row(visit):
    def middle(element):
        box = element.bounding_box()
        return box["x"] + box["width"] / 2, box["y"] + box["height"] / 2

    bench = visit().example()
    chart, chosen = bench.chart("residual_map"), bench.page.locator("tr[aria-current]:visible")
    bench.panel.locator("[data-table=points]").get_by_text("N3", exact=True).click()
    common = chart.locator(".trace", has=bench.page.get_by_text("N3", exact=True)).locator(".point")
    assert middle(chart.locator(".shapelayer path")) == pytest.approx(middle(common.nth(2)), abs=3)
    bench.panel.locator("[data-table=points] .scroll").press("ArrowDown")
    expect(chosen).to_contain_text("N4")

    bars = bench.go("level").example().chart("standardised").locator(".bars .point")
    bench.page.mouse.click(*middle(bars.nth(118)), delay=50)
    expect(chosen.first).to_be_in_viewport()
    expect(bench.chart("network").locator(".shapelayer path").first).to_be_attached()


def test_the_clipboard_is_written_within_the_click(visit):
    as_safari = """{
      const write = navigator.clipboard.write.bind(navigator.clipboard);
      const within = (run) => (...given) => (window.event?.type === "click" ? run(...given) : Promise.reject());
      Object.assign(navigator.clipboard, { write: within(write), writeText: within(navigator.clipboard.writeText) });
    }"""
    bench = visit(before=as_safari, permissions=["clipboard-read", "clipboard-write"]).example()
    bench.page.click("[data-export='applied.copy']")
    expect(bench.page.locator("#notices")).to_contain_text("Copied")
    assert "AN7\t492865." in bench.page.evaluate("navigator.clipboard.readText()")
