"""The İdil job from first to last, in Turkish, from the offline file."""

import json

from playwright.sync_api import expect

from geocore.cli import main
from tests.support import close, example, numbers, published, rows

SEVEN = [f"AN{number}" for number in (22, 24, 25, 30, 31, 32, 33)]


def turkish(text, header):
    return header + text[text.index("\n") :].replace(",", "\t").replace(".", ",")


def shown(bench):
    return bench.panel.locator(".verdict:visible, .figures, table").all_text_contents()


def test_the_whole_job_is_saved_and_gives_the_same_elsewhere(visit, tmp_path, capsys):
    bench, results = visit("offline", "tr-TR", offline=True), {}
    stations = turkish(example("idil_stations"), "Nokta No\tX\tY\tZ\tVx\tVy\tVz\tEpok")
    moved = bench.go("epoch").compute(stations=stations, to="2014,51").table("points")
    close(numbers(moved, "X [m]", "Y [m]", "Z [m]"), numbers(published("published_stations_2014.51"), *"xyz"), 6e-4)
    results["epoch"] = shown(bench.compute(to="01.01.2005"))

    grid = bench.send("convert", "points").compute(to="EPSG:5258").table("points")
    common = numbers(rows(example("idil_common_points")), "src_east", "src_north")
    close(numbers(grid, "Y (sağa) [m]", "X (yukarı) [m]")[[3, 2, 1]], common[[0, 1, 4]], 0.002)
    results["convert"] = shown(bench)

    bench.send("transform", "apply").compute(common=turkish(example("idil_common_points"), "NN\tY\tX\tY\tX"))
    assert "5 nokta uyuşumlu, m0 = ±16 mm" in bench.verdict
    assert abs(float(bench.row("applied", "N4720004")["Y (sağa) [m]"]) - 487024.143) < 0.03
    results["transform"] = shown(bench)

    lines = turkish(example("idil_levelling"), "Başlangıç Noktası\tBitiş Noktası\tDh (m)\tS (km)")
    bench.go("level").compute(observations=lines, known=turkish(example("idil_known"), "Nokta\tKot"))
    assert bench.figure("m0") == "5.493 mm/√km"
    results["level"] = shown(bench)

    control = turkish(example("idil_gnss_levelling"), "NN\tSağa\tYukarı\tElip. Yük. (h)\tOrtometrik Yük. (H)")
    bench.send("geoid", "heights").compute(control=control, model="plane", apply="101\t490500,0\t4135000,0\t790,412")
    assert ", ".join(SEVEN) in bench.verdict and bench.jobs.count() == 1
    for name in SEVEN:
        bench.tick_box(name).uncheck()
        bench.wait()
    assert bench.figure("dof") == "25"
    results["geoid"] = shown(bench)

    bench.page.click("#show-report")
    bench.page.fill("#sheet-project", "İdil halihazır haritası")
    bench.page.select_option("#report-form", "full")
    (tmp_path / "report.html").write_bytes(bench.download("#download-report"))
    project = bench.download("#save-project")

    bench.page.goto((tmp_path / "report.html").as_uri())
    expect(bench.page.locator(".facts dd").first).to_have_text("İdil halihazır haritası")
    expect(bench.page.locator("section")).to_have_count(5)
    assert bench.page.evaluate("[...document.images].filter((image) => image.naturalWidth).length") >= 12
    bench.page.emulate_media(media="print")
    bench.page.set_viewport_size({"width": 680, "height": 900})  # A4 less its margins
    assert bench.page.evaluate("document.documentElement.scrollWidth") <= 680

    for edition in ("offline", "hosted"):
        other = visit(edition, "tr-TR").open_file(project)
        assert {tool: shown(other.go(tool).compute()) for tool in results} == results

    (tmp_path / "project.json").write_bytes(project)
    assert main(["run", str(tmp_path / "project.json"), "--json", "--report", str(tmp_path / "command.html")]) == 0
    tables = json.loads(capsys.readouterr().out)["tables"]
    close(
        numbers(tables["level.points"], "height"), numbers(other.go("level").table("points"), "Yükseklik [m]"), 5.1e-5
    )
    close(
        numbers(tables["geoid.applied"], "height"),
        numbers(other.go("geoid").table("applied"), "H (ortometrik) [m]"),
        5.1e-5,
    )
    other.page.goto((tmp_path / "command.html").as_uri())
    expect(other.page.locator("figure .plot-container")).to_have_count(bench.page.locator("img").count())
