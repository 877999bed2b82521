"""The checklist and its actions."""

import pytest
from playwright.sync_api import expect

from geocore.messages import LANGUAGES, Message
from tests.support import DATA


def sample(name):
    return (DATA / "verdicts" / f"{name}.csv").read_text(encoding="utf-8")


def shows(bench, assessment):
    expect(bench.panel.locator(f".verdict.{assessment}:visible")).to_have_count(1)


@pytest.mark.parametrize("language", LANGUAGES)
def test_each_objection_is_mended_with_its_button(new_project, language):
    bench = new_project(language)
    words = bench.words
    shows(bench.compute(common=sample("two_blunders")), "bad")
    assert bench.row("points", "P1")[words["column.status"]] == words["status.suspect"]
    expect(bench.chart("residual_map")).to_contain_text(words["status.suspect"])
    expect(bench.panel.locator("[data-check=global]")).to_be_hidden()
    bench.panel.locator(".checks summary").click()
    expect(bench.panel.locator(".not_made[data-check=global]")).to_contain_text(words["not_made.global"])
    shows(bench.mend("robust"), "good")
    expect(bench.tick_box("P2")).not_to_be_checked()
    expect(bench.chart("residual_map").locator(".textpoint", has_text="P1 (")).to_have_count(1)

    bench.compute(common=sample("mirror3d_common"), apply=sample("mirror3d_apply"))
    bench.panel.locator(".refusal").get_by_role("button", name=words["action.exchange_axes"]).click()
    shows(bench.wait(), "good")
    shows(bench.compute(exchange_axes=False, model="molodensky-badekas"), "bad")
    shows(bench.mend("mirror"), "good")
    assert bench.row("applied", "ROOF")[f"{words['column.height']} [m]"].startswith("762.00")
    expect(bench.panel.locator("[data-figure]").first).to_have_attribute("data-figure", "error")

    expect(bench.field("distribution")).to_be_hidden()
    bench.compute(distribute=True, distribution="collocation")
    assert bench.row("distribution", words["distribution.collocation"])[words["column.chosen"]] == words["word.yes"]

    assert "6.3 mm" in bench.go("level").example().verdict
    assert "8.5 mm" in bench.mend("runs").verdict and "6.3 mm" not in bench.verdict
    shows(bench.compute(known=bench.field("known").input_value().rstrip() + "\nAN13,800.0"), "bad")
    expect(bench.chart("network")).to_contain_text(words["plot.named"])
    assert (
        Message("verdict.without", text="", names=["AN13"]).text(language).strip(" ,()") in bench.mend("known").verdict
    )
