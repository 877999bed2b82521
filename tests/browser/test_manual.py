"""The manual, inside the page."""

import pytest
from playwright.sync_api import expect

from geocore.messages import LANGUAGES
from geocore.tools.registry import TOOLS


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_offline_file_opens_it_at_each_tool(visit, language):
    bench = visit("offline", language=language)
    manual = bench.page.locator("#manual")
    for tool in TOOLS:
        bench.go(tool).press("manual_task")
        section = manual.locator(f"[data-tool={tool}]")
        expect(section.locator("h2")).to_be_in_viewport()
        expect(section).to_contain_text(bench.words[f"tool.{tool}"])
        assert section.locator("img").evaluate("picture => picture.naturalWidth") > 300
        bench.page.keyboard.press("Escape")
    bench.page.click("#show-manual")
    expect(manual.locator("section").first).to_be_in_viewport()


@pytest.mark.parametrize("language", LANGUAGES)
def test_the_first_screen_fits_a_laptop_and_leads_to_every_tool(visit, language):
    bench = visit(language=language, wait=False)
    results, links = bench.panel.locator(".results"), bench.panel.locator(".other-tools a")
    expect(links).to_have_count(len(TOOLS) - 1)
    assert results.evaluate("one => one.scrollHeight <= one.clientHeight")
    for part in bench.page.locator("header button:visible:not(#to-results), .actions button").all():
        expect(part).to_be_in_viewport(ratio=1)
    links.filter(has_text=bench.words["tool.network"]).click()
    expect(bench.page.locator("#panel-network")).to_be_visible()


def test_an_opened_project_shows_a_tool_that_has_a_job_and_asks_to_compute(new_project):
    project = new_project().go("level").example().download("#save-project")
    bench = new_project().open_file(project, name="levels.json")
    expect(bench.page.locator("#panel-level .uncomputed")).to_be_visible()
    expect(bench.go("level").compute().panel.locator(".uncomputed")).to_be_hidden()
