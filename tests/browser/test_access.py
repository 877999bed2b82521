"""Usable by all, and harmless whatever is typed."""

import pytest
from playwright.sync_api import expect

from builder.environment import NODE_MODULES
from geocore.tools.registry import TOOLS
from tests.support import example

AXE = (NODE_MODULES / "axe-core" / "axe.min.js").read_text(encoding="utf-8")
TAG, LINK = "<img src=x onerror=alert(1)>", "<a href=#level>x</a>"


def serious_findings(page):
    page.evaluate(f"() => {{ if (!window.axe) {{ {AXE} }} }}")
    violations = page.evaluate("axe.run({ resultTypes: ['violations'] }).then((result) => result.violations)")
    return [(one["id"], one["nodes"][0]["html"]) for one in violations if one["impact"] in ("serious", "critical")]


@pytest.mark.parametrize(
    ("scheme", "width", "language"),
    [("light", 1366, "en"), ("dark", 820, "en"), ("light", 375, "tr")],
    ids=["laptop", "tablet", "phone"],
)
def test_every_tool_passes_axe_and_fits_the_screen(visit, scheme, width, language):
    bench = visit(
        language=language, color_scheme=scheme, viewport={"width": width, "height": 768}, has_touch=width < 900
    )
    assert serious_findings(bench.page) == []
    for tool in TOOLS:
        expect(bench.go(tool).example().panel.locator(".columns").first).to_be_visible()
        assert bench.charts()
        assert serious_findings(bench.page) == []
        assert bench.page.evaluate("document.documentElement.scrollWidth") <= width
    for dialog in ("report", "settings", "projects", "earlier", "manual"):
        bench.page.click(f"#show-{dialog}")
        expect(bench.page.locator(f"#{dialog}-dialog")).to_be_visible()
        assert serious_findings(bench.page) == []
        bench.page.keyboard.press("Escape")
    expect(bench.grid("points").locator("input").first).to_be_visible()
    assert serious_findings(bench.page) == []


def test_a_job_by_keyboard_alone(visit):
    bench = visit()

    def reach(target, key="Tab"):
        for _ in range(80):
            bench.page.keyboard.press(key)
            if target.evaluate("element => element === document.activeElement"):
                return bench.page.keyboard
        pytest.fail(f"The Tab key does not reach {target}")

    reach(bench.field("common")).insert_text(example("idil_common_points"))
    bench.page.keyboard.press("Control+Enter")
    assert bench.wait().figure("dof") == "6"
    expect(bench.panel.locator(".results")).to_be_focused()
    bench.page.keyboard.press("Escape")
    expect(bench.field("common")).to_be_focused()
    reach(bench.page.locator("#to-results"), "Shift+Tab").press("Enter")
    expect(bench.panel.locator(".results")).to_be_focused()
    reach(bench.panel.get_by_role("button", name="Explain: m0")).press("Enter")
    expect(bench.panel.locator(".explanation")).to_contain_text(bench.words["about.m0"])
    reach(bench.tick_box("N3")).press("Space")
    assert bench.wait().figure("dof") == "4"
    expect(bench.tick_box("N3")).to_be_focused()
    reach(bench.page.locator("#tab-transform")).press("ArrowRight")
    expect(bench.page.locator("#panel-level")).to_be_visible()


def test_on_a_phone_compute_scrolls_to_the_results(visit):
    bench = visit(viewport={"width": 375, "height": 667}, has_touch=True).example()
    expect(bench.panel.locator(".verdict:visible")).to_be_in_viewport(ratio=1)
    expect(bench.panel.locator(".figures")).to_be_in_viewport()


def test_switching_the_language_keeps_input_and_results(visit):
    bench = visit().example()
    bench.page.select_option("#language", "tr")
    assert "5 nokta uyuşumlu, m0 = ±16 mm" in bench.wait().verdict
    expect(bench.chart("tests")).to_contain_text("sınır değer")

    during_a_job = """(panel) => {
      panel.querySelector(".actions button").click();
      document.querySelector("main .primary").click();
      Object.assign(document.getElementById("language"), { value: "en" }).onchange();
    }"""
    bench.go("epoch").panel.evaluate(during_a_job)
    assert "5 stations were moved" in bench.wait().verdict


@pytest.mark.parametrize("edition", ["hosted", "offline"])
def test_text_stays_text(visit, site, edition, tmp_path):
    common = example("idil_common_points").replace("N1", TAG).replace("N2", "=1+1").replace("N3", LINK)
    bench = visit(edition).name_job("rename", TAG).compute(common=common)
    assert [row["Point"] for row in bench.table("points")][:3] == [TAG, "=1+1", LINK]
    expect(bench.chart("residual_map")).to_contain_text(LINK)
    expect(bench.page.locator("main img, main a:not(.other-tools a), #bar img")).to_have_count(0)
    assert "\n'=1+1," in bench.download("[data-export='points.csv']").decode()

    violated = """url => new Promise((resolve) => {
      addEventListener("securitypolicyviolation", (event) => resolve(event.effectiveDirective));
      fetch(url, { mode: "no-cors" }).then(() => resolve("allowed"), () => {});
    })"""
    # Under another name, the test's own server counts as another host.
    assert bench.page.evaluate(violated, site.url.replace("127.0.0.1", "localhost")) == "connect-src"

    bench.page.click("#show-report")
    bench.page.fill("#sheet-project", TAG)
    (tmp_path / "report.html").write_bytes(bench.download("#download-report"))
    bench.page.goto((tmp_path / "report.html").as_uri())
    expect(bench.page.locator(".facts dd").first).to_have_text(TAG)
    expect(bench.page.locator("img:not([src^='data:']), a, script")).to_have_count(0)
