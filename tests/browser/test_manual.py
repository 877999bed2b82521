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
