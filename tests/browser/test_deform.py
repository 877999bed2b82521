"""The Deformation tool in the page."""

import numpy as np
import pytest
from playwright.sync_api import expect

from tests.deformation.surveys import level_grid, level_text
from tests.support import close
from tests.tools.test_slips_in_books import DATES, listed, sheet


def test_the_examples_in_turkish(new_project):
    bench = new_project("tr").go("deform").example("dam")
    expect(bench.panel.locator(".verdict.good")).to_contain_text("11 noktadan 4 tanesi hareket etmiş: K4, K3, K5, K2")
    row = bench.row("points", "K3")  # it was made to move 1 mm east and 13 mm south
    close([float(row[f"{bench.words[key]} [mm]"]) for key in ("column.de", "column.dn")], [1, -13], 2)
    expect(bench.chart("displacement_map")).to_contain_text("güven elipsi")
    assert all(
        part in bench.printed() for part in ("Deformasyon analizi", "R1, R2, R3, R4, R5", row["Belirlenebilir [mm]"])
    )

    bench.example("settlement")
    for chart in ("settlement_contours", "settlement_profile", "time_series"):
        expect(bench.chart(chart).locator(".main-svg").first).to_be_attached()
    close(float(bench.row("velocities", "C4")["v düşey [mm/a]"]), -26, 1)
    bench.send("epoch", "stations")
    assert "C4\t" in bench.field("stations").input_value()


def test_levelling_jobs_are_sent_one_after_another(new_project):
    bench, grid, rng = new_project(), level_grid(4), np.random.default_rng(1)
    expect(bench.go("deform").field("epoch_3")).to_be_hidden()
    for at in range(3):
        bench.go("level").name_job("new", f"Survey {at}")
        bench.paste("observations", level_text(grid, rng, -0.02 * at * (np.arange(16) == 5))).compute().send(
            "deform", "epoch"
        )
    bench.compute()
    assert "One of 16 points moved: P5" in bench.verdict and len(bench.table("epochs")) == 3
    expect(bench.panel.locator(".source").nth(2)).to_contain_text("Survey 2")


@pytest.mark.parametrize("language", ["en", "tr"])
def test_a_sheet_of_dates_with_a_point_that_goes_back(new_project, language):
    bench = new_project(language).go("deform").paste("epoch_1", sheet(sunk=(0, 0.012, 0.008), gap="100,5480"))
    expect(bench.panel).to_contain_text(", ".join(DATES))
    bench.compute(reference="R1, R2, R3", sigma_list="0.3")
    expect(bench.panel.locator(".verdict.doubt")).to_be_visible()
    bench.panel.locator("[data-question=returns_3] [data-choice=real]").last.click()
    expect(bench.panel.locator(".verdict.good")).to_contain_text("8.0 mm")
    assert len(bench.table("epochs")) == 3


def test_the_names_of_opened_files_tell_their_order(new_project):
    bench = new_project().go("deform")
    for key, sunk, date in (("epoch_1", 0.004, DATES[1]), ("epoch_2", 0, DATES[0])):
        bench.open_file(listed(sunk).encode(), key, f"{date}.txt")
    assert "The earliest must come first" in bench.compute(sigma_list="0.3").verdict
