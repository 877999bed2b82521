"""Many jobs in one project."""

import pytest
from playwright.sync_api import expect

from geocore.messages import LANGUAGES
from tests.support import close, example, numbers, run

COMMON = example("idil_common_points")


@pytest.mark.parametrize("language", LANGUAGES)
def test_new_duplicate_rename_and_delete(visit, language):
    bench = visit(language=language).name_job("rename", "Dere").compute(common=COMMON)
    bench.name_job("duplicate", "Tepe").compute(model="affine2d").name_job("new", "Dere")
    expect(bench.jobs).to_have_text(["Dere", "Tepe", "Dere 2"])
    expect(bench.field("common")).to_be_empty()
    assert [bench.show_job(name).figure("dof") for name in ("Dere", "Tepe")] == ["6", "4"]  # each keeps its result
    expect(bench.chart("residual_map").locator(".point")).to_have_count(5)

    bench.page.click("#delete-job")
    expect(bench.jobs).to_have_text(["Dere", "Dere 2"])
    expect(bench.press("undo", bench.page).field("model")).to_have_value("affine2d")
    bench.page.click("#delete-job")
    bench.kept().page.reload()
    bench.page.click("#show-earlier")
    bench.press("restore", bench.page.locator("#earlier li", has_text="Tepe").first)
    expect(bench.field("model")).to_have_value("affine2d")
    expect(bench.jobs).to_have_count(3)


def test_a_job_follows_its_source_and_goes_stale_with_it(visit):
    bench = visit().go("epoch").example().send("convert", "points").compute(to="TUREF/TM42")
    before = bench.table("points")
    bench.go("epoch").enter(to="2024.51").go("convert")
    for sign in (
        bench.panel.locator(".stale-note"),
        bench.panel.locator(".stale-source"),
        bench.page.locator("#jobs .stale"),
    ):
        expect(sign).to_be_visible()
    expect(bench.panel.locator(".export:enabled")).to_have_count(0)
    bench.kept().page.reload()
    expect(bench.panel.locator(".stale-source")).to_be_visible()

    after = bench.wait().compute().table("points")
    shifts = [
        numbers(run("epoch", stations=example("idil_stations"), to=to)["shifts"], "dn") for to in ("2014.51", "2024.51")
    ]
    close(numbers(after, "X (north) [m]") - numbers(before, "X (north) [m]"), shifts[1] - shifts[0], 0.001)
    expect(bench.page.locator(".stale-source, .stale-note:visible, #jobs .stale")).to_have_count(0)

    bench.field("points").press("Control+End")
    bench.page.keyboard.insert_text("# mine now")
    expect(bench.page.locator("#notices")).to_contain_text("no longer follows")
    assert bench.go("epoch").enter(to="2030").go("convert").compute().table("points") == after
    expect(bench.panel.locator(".verdict.doubt")).to_be_visible()


def test_deleting_a_failed_source_does_not_make_its_result_good(new_project):
    bench = new_project().compute(common=COMMON.replace("491304.8", "491305.8"), apply=example("idil_new_points"))
    bench.send("convert", "points").compute(from_="ED50/TM42", to="ED50/geodetic")
    expect(bench.panel.locator(".verdict.bad:visible")).to_contain_text("The job Transformation 1")
    bench.go("transform").page.click("#delete-job")
    expect(bench.page.locator("#notices")).to_contain_text("Conversion 1")
    bench.go("convert").compute(points=bench.field("points").input_value().replace("AN7", "AN70"))
    expect(bench.panel.locator(".verdict.doubt")).to_be_visible()
    bench.panel.locator(".results [data-question=detached] button").click()
    expect(bench.wait().panel.locator(".verdict.good")).to_be_visible()


def test_undo_after_send_leaves_later_typing(new_project):
    bench = new_project().enter(apply="MINE 490000.0 4133000.0").go("convert").example()
    bench.send("transform", "apply", "Transformation 1 (replaces its list)").enter(common=COMMON, estimator="l1")
    expect(bench.press("undo", bench.page).field("apply")).to_have_value("MINE 490000.0 4133000.0")
    expect(bench.field("common")).to_have_value(COMMON)
    expect(bench.field("estimator")).to_have_value("l1")
    bench.field("apply").press("x")  # what a further undoing would take away
    expect(bench.page.locator("#notice-undo")).to_have_count(0)


def test_a_point_excluded_in_one_village_is_not_in_the_next(new_project):
    bench, other = new_project().compute(common=COMMON), COMMON.replace(",4133", ",4233").replace(",413", ",423")
    bench.tick_box("N3").uncheck()
    assert "without N3" in bench.wait().compute(common=COMMON.replace("487014.7013", "487014.7023")).verdict
    assert "without" not in bench.open_file(other.encode(), "common").compute().verdict
    bench.show_job("Transformation 1").field("common").select_text()
    assert "without" not in bench.paste("common", other).compute().verdict
    expect(bench.page.locator("#notices")).to_contain_text("belonged to the old list")
    assert "without N3" in bench.press("undo", bench.page).compute().verdict


def test_nor_in_a_job_that_takes_the_next_village_from_another(new_project):
    old = example("idil_ed50")
    bench = (
        new_project().go("convert").compute(points=old, from_="ED50/TM42", to="ED50/UTM37N").send("transform", "common")
    )
    assert "without N3" in bench.compute(target=old, exclude="N3").verdict
    bench.go("convert").enter(points=old.replace(",413", ",423"))
    expect(bench.go("transform").field("exclude")).to_be_empty()
