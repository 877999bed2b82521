"""The Network tool in the page."""

import pytest
from playwright.sync_api import expect

from tests.browser.test_drawings import drop
from tests.formats.field_day import FieldDay, gsi, rw5
from tests.network.dense import Dense, ellipse
from tests.network.simulated import GON, traverse
from tests.support import close


@pytest.mark.parametrize("language", ["en", "tr"])
def test_a_wrong_angle_is_named_and_removed_and_the_ellipses_are_read(new_project, language):
    bench, survey = new_project(language).go("network"), traverse(2, 7).spoil(3, 0.5 * GON)
    angles = {one.start: f"{one.value / GON:.7f}" for one in survey.observations if one.kind == "angle"}
    sides = {one.start: f"{one.value:.6f}" for one in survey.observations if one.kind == "distance"}
    header = (
        "Point\tAngle (gon)\tσ (cc)\tDistance\tσ (mm)"
        if language == "en"
        else "Nokta\tKırılma açısı (g)\tσ (cc)\tKenar\tσ (mm)"
    )
    rows = [f"{name}\t{angles.get(name, '')}\t10\t{sides.get(name, '')}\t3" for name in survey.points]
    known = "".join(f"{name}\t{east}\t{north}\n" for name, (east, north) in survey.given(*"ABCD").items())
    bench.paste("observations", "\n".join([header, *rows])).paste("points", known).compute()
    named = (
        "the angle at 3 from 2 to 4 (line 6), by about 0.50"
        if language == "en"
        else "3 noktasındaki 2–4 açısı (satır 6), yaklaşık 0.50"
    )
    assert named in bench.verdict
    expect(bench.panel.locator(".verdict.bad").first).to_be_attached()

    # Choosing the middle of a line finds the row of its worst observation.
    plot = bench.chart("network_map").locator(".plot")
    place = plot.evaluate(
        """plot => {
          const { x, y, customdata } = plot.data.find(({ customdata }) => customdata?.includes("2→3→4 ∠"));
          const [at, { xaxis, yaxis }] = [customdata.indexOf("2→3→4 ∠"), plot._fullLayout];
          return { x: xaxis._offset + xaxis.l2p(x[at]), y: yaxis._offset + yaxis.l2p(y[at]) };
        }"""
    )
    plot.click(position=place, force=True)
    expect(bench.panel.locator("[data-table=observations] tr[aria-current=true]")).to_contain_text(angles["3"][:7])

    bench.mend("outliers")
    expect(bench.panel.locator(".verdict.good")).to_be_visible()
    del survey.observations[3]
    dense, unit = Dense(survey, "ABCD"), bench.words["column.major_azimuth"]
    for name in "1357":
        row, (major, minor, azimuth) = bench.row("points", name), ellipse(dense.covariance_of(name))
        close([float(row["a [mm]"]), float(row["b [mm]"])], [1000 * major, 1000 * minor], 0.006)
        close(float(row[f"{unit} [gon]"]), azimuth / 0.9, 0.06)
    expect(bench.chart("network_map")).to_contain_text(bench.words["plot.ellipses"])


def test_a_combined_network_is_printed_exported_and_sent_on(new_project):
    bench = new_project("tr").go("network").example("combined")
    assert "uyuşumsuz ölçü yok" in bench.verdict
    printed, east = bench.printed(), bench.row("points", "N2")["Y (sağa) [m]"]
    assert east in printed and "Eğrilik ve refraksiyon" in printed and "Doğrultu indirgemesi" in printed
    exported = bench.download("[data-export='.gkf']")
    bench.send("transform", "common")
    assert east[:-1] in bench.field("common").input_value()
    bench.go("network").name_job("new", "Gama").open_file(exported, "observations", "ag.gkf").compute()
    close(float(bench.row("points", "N2")["E (sağa) [m]"]), float(east), 1.1e-4)


@pytest.mark.parametrize("language", ["en", "tr"])
def test_a_gsi_file_is_dropped_two_known_points_are_added_and_the_report_is_printed(new_project, language):
    day, bench = FieldDay(1), new_project(language).go("network")
    drop(bench, "observations", {"arazi.gsi": gsi(day, width=8).encode()})
    bench.paste("points", day.known("BC")).compute()
    found = bench.row("points", "D3")
    east = next(value for key, value in found.items() if key.startswith("Y"))
    close(float(east), day.points["D3"][0], 0.01)
    printed = bench.printed()
    for part in (bench.verdict.split("\n")[-1], east, "FENCE", bench.words["table.traverse_sheet"], "B→T1→T2→T3→C"):
        assert part in printed


def test_files_are_added_and_a_height_is_corrected_in_its_cell(new_project):
    first, second, bench = FieldDay(1), FieldDay(1), new_project().go("network")
    del first.stations[2:], second.stations[:2]
    true = second.stations[0].height
    second.stations[0].height += 0.1
    bench.open_file(gsi(first).encode(), "observations", "monday.gsi")
    bench.open_file(rw5(second).encode(), "observations", "tuesday.rw5", adding=True)
    bench.paste("points", first.known()).compute()
    assert "All lines of T2 differ alike" in bench.panel.inner_text()

    bench.panel.locator("[data-table=setups] summary").click()
    cell = bench.panel.get_by_label("Instrument height [m]: T2#1")
    cell.fill(str(true))
    cell.press("Enter")
    expect(bench.panel.locator(".verdict.good")).to_be_visible()
    assert f"{true + 0.1:.3f} m" in bench.printed() and bench.field("correct_heights").input_value() == f"T2#1={true}"

    drop(bench, "observations", {"a.gsi": gsi(first).encode(), "b.rw5": rw5(second).encode()})
    expect(bench.panel.locator(".preview").first).to_contain_text("readings: 50, set-ups: 5")
