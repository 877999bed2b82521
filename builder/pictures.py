"""`python -m builder.pictures` takes the pictures of the manual and the README anew, from the built page."""

import base64

from playwright.sync_api import Page, sync_playwright

from builder.browsers import QUIET, find_browser
from builder.environment import DIST, ROOT
from geocore.messages import LANGUAGES

_QUALITY = 55  # the offline file has little room


def _compute_example(page: Page, tool: str) -> None:
    page.click(f"#tab-{tool}")
    page.locator(f"#panel-{tool} .actions button").first.click()
    page.click(f"#panel-{tool} .actions .primary")
    page.wait_for_selector("html[data-state=ready]")


def _first_chart(page: Page, tool: str) -> bytes:
    """Playwright's own screenshots cannot be WebP."""
    plot = page.locator(f"#panel-{tool} .plot").first
    plot.evaluate("plot => plot.scrollIntoView({ block: 'center' })")
    plot.and_(page.locator(":not(.waiting)")).wait_for()
    clip = dict(plot.bounding_box() or {}) | {"scale": 1}
    settings = {"format": "webp", "quality": _QUALITY, "clip": clip}
    return base64.b64decode(page.context.new_cdp_session(page).send("Page.captureScreenshot", settings)["data"])


def take_pictures() -> None:
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser("chromium"), args=list(QUIET))
        for language in LANGUAGES:
            page = browser.new_page(viewport={"width": 1366, "height": 768}, locale=language)
            page.set_default_timeout(120_000)
            page.goto((DIST / "geocore-offline.html").as_uri())
            page.add_style_tag(content="#notices { display: none }")
            for tab in page.get_by_role("tab").all():
                tool = (tab.get_attribute("id") or "").removeprefix("tab-")
                _compute_example(page, tool)
                if (language, tool) == ("en", "transform"):
                    page.screenshot(path=ROOT / "docs" / "screenshot.png")
                (ROOT / "docs" / "manual" / f"{tool}-{language}.webp").write_bytes(_first_chart(page, tool))
            page.close()


if __name__ == "__main__":
    take_pictures()
