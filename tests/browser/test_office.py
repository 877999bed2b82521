"""Two villages and a levelling in one project, in Turkish from the offline file, with the browser killed midway."""

import os
import re
import signal

import numpy as np
from playwright.sync_api import expect
from pypdf import PdfReader

from builder.browsers import QUIET, find_browser
from builder.environment import DIST
from geocore.tools.registry import TOOLS
from tests.browser.conftest import LOCAL, finish, watch
from tests.browser.driver import Workbench
from tests.support import close, example

HEAD = "NN\tED50 Y\tED50 X\tITRF96 Y\tITRF96 X"


def turkish(header, names, values):
    lines = (
        "\t".join([name, *(f"{value:.3f}".replace(".", ",") for value in row)])
        for name, row in zip(names, values, strict=True)
    )
    return "\n".join([header, *lines])


def village(seed, shift, blunder=0.0):
    """Its common points and three parcel corners as text, and where the first corner belongs."""
    rng = np.random.default_rng(seed)
    old = rng.uniform([488e3, 4132e3], [491e3, 4135e3], (8, 2))
    new = old + shift + rng.normal(0, 0.01, old.shape)
    new[2, 0] += blunder
    corners = old.mean(axis=0) + np.array([[0, 0], [40, 5], [35, 60]])
    common = turkish(HEAD, [f"P.{number}" for number in range(1, 9)], np.hstack([old, new]))
    return common, turkish("NN\tY\tX", ["101/1", "101/2", "101/3"], corners), corners[0] + shift


def pages(bench, html, path):
    page = bench.page.context.new_page()
    page.set_content(html)
    path.write_bytes(page.pdf(prefer_css_page_size=True))
    page.close()
    return [" ".join(one.extract_text().split()) for one in PdfReader(path).pages]


def test_two_villages_and_a_levelling(launcher, tmp_path):
    def start():
        options = {"executable_path": find_browser("chromium"), "args": list(QUIET), "locale": "tr-TR", "offline": True}
        context = launcher.launch_persistent_context(
            tmp_path / "profile", viewport={"width": 1366, "height": 768}, **options
        )
        problems, bench = watch(context, LOCAL), Workbench(context.pages[0], "tr")
        bench.page.goto((DIST / "geocore-offline.html").as_uri())
        return bench.wait(), problems

    (dere, dere_corners, dere_truth), (tepe, tepe_corners, tepe_truth) = (
        village(3, [-9.4, -176.0], 0.4),
        village(2, [-11.2, -178.5]),
    )
    bench, _ = start()
    bench.page.fill("#project-name", "İdil kadastro yenilemesi")
    assert "P.3 uyuşumsuz" in bench.name_job("rename", "Dereköy").compute(common=dere, apply=dere_corners).verdict
    assert "7 nokta uyuşumlu, m0 = ±" in bench.mend("outliers").verdict
    bench.name_job("new", "Tepeköy").enter(common=tepe).kept()

    processes = bench.page.context.browser.new_browser_cdp_session().send("SystemInfo.getProcessInfo")["processInfo"]
    with bench.page.context.expect_event("close"):
        os.kill(
            next(one["id"] for one in processes if one["type"] == "browser"), getattr(signal, "SIGKILL", signal.SIGTERM)
        )

    bench, problems = start()
    expect(bench.page.locator("#project-name")).to_have_value("İdil kadastro yenilemesi")
    expect(bench.jobs).to_have_text(["Dereköy", "Tepeköy"])
    assert "8 nokta uyuşumlu" in bench.compute(apply=tepe_corners).verdict
    bench.go("level").name_job("rename", "Ana nivelman").compute(
        observations=example("idil_levelling"), known=example("idil_known")
    )

    for name, truth, form in (("Dereköy", dere_truth, "short"), ("Tepeköy", tepe_truth, "full")):
        first, second, *rest = pages(bench, bench.printed(name, form), tmp_path / f"{name}.pdf")
        for phrase in (name, "İdil kadastro yenilemesi", "ED50 → ITRF96", "sağa öteleme", "Denetimler", "Onaylayan"):
            assert phrase in first
        assert "Ortak noktalar ve düzeltmeleri" in second and bool(rest) == (form == "full")
        assert ("elle atıldı" in first) == ("elle atıldı" in second) == (name == "Dereköy")
        corner = re.search(r"101/1 [\d.]+ [\d.]+ ([\d.]+) ([\d.]+)", " ".join([second, *rest])).groups()
        close(np.array(corner, dtype=float), truth, 0.015)
    whole = pages(bench, bench.printed(), tmp_path / "whole.pdf")
    fronts = [page for page in whole if "Onaylayan" in page]
    assert len(fronts) == 3 and "Ana nivelman" in fronts[2] and "707.7265" in fronts[2]
    finish(bench.page.context, problems)


def test_every_examples_first_page_is_one_page_and_no_table_is_too_wide(visit, tmp_path):
    bench = visit(language="tr")
    for tool in TOOLS.values():
        for one in tool.examples:
            bench.go(tool.name).enter(example=one.key).press("load_example")
    bench.page.click("#show-report")
    for key in ("project", "place", "datum", "epochs", "instruments", "author"):
        bench.page.fill(f"#sheet-{key}", "Şırnak İdil Yukarıköy")
    bench.page.keyboard.press("Escape")
    html = bench.printed(form="full")
    printed = pages(bench, html, tmp_path / "examples.pdf")
    assert ["Onaylayan" in page for page in printed] == ["Hesap raporu" in page for page in printed]
    assert sum("Onaylayan" in page for page in printed) == sum(len(tool.examples) for tool in TOOLS.values())
    page = bench.page.context.new_page()
    page.set_viewport_size({"width": 680, "height": 900})  # A4 less its margins
    page.emulate_media(media="print")
    page.set_content(html)
    assert page.evaluate("document.documentElement.scrollWidth") <= 680
