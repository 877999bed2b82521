import struct

import pytest
from playwright.sync_api import expect

from geocore.tools.registry import TOOLS
from tests.formats.samples import gsi
from tests.support import close, example, numbers, published, rows, run

COMMON = example("idil_common_points")


def check_idil(bench):
    assert (bench.figure("m0"), bench.figure("critical"), bench.figure("f_affine")) == ("15.7 mm", "1.64", "0.77")
    assert bench.row("points", "N3")["Test value"] == "1.51"
    assert "5 points agree to 16 mm; a similarity is enough." in bench.verdict
    expect(bench.chart("residual_map").locator(".trace", has_text="N3").locator(".point")).to_have_count(5)
    expect(bench.chart("residual_map")).to_contain_text("20 mm")
    expect(bench.chart("tests").locator(".bars .point")).to_have_count(5)


@pytest.mark.parametrize("edition", ["hosted", "offline"])
def test_the_idil_transformation(visit, edition):
    bench = (
        visit(edition, offline=edition == "offline").paste("common", COMMON).paste("apply", "A\t490000,0\t4133500,0")
    )
    check_idil(bench.compute())

    bench.panel.get_by_role("button", name="Transformed points").first.click()
    expect(bench.panel.locator("[data-table=applied] tbody tr")).to_be_in_viewport()
    expected = run("transform", common=COMMON, apply="A 490000.0 4133500.0")["applied"][0]
    exported = rows(bench.download("[data-export='applied.csv']").decode("utf-8-sig"))[0]
    close(numbers([exported], "Y (east) [m]", "X (north) [m]")[0], [expected["east"], expected["north"]], 5e-5)
    bench.page.click("[data-export='applied.copy']")
    assert f"A\t{expected['east']:.4f}\t" in bench.wait().page.evaluate("navigator.clipboard.readText()")

    bench.tick_box("N3").uncheck()
    assert (bench.wait().figure("dof"), bench.row("points", "N3")["Status"]) == ("4", "check point")


def test_an_error_names_the_line_and_leaves_the_input(new_project):
    wrong = COMMON.replace("491304.8864", "49I304.8864")
    bench = new_project().compute(common=wrong)
    assert "Line 4 (N3)" in bench.verdict and "49I304.8864" in bench.verdict
    assert (bench.field("common").input_value(), bench.page.get_attribute("html", "data-state")) == (wrong, "error")

    lines = [line.split(",") for line in COMMON.splitlines()[1:]]
    assert "swapped" in bench.compute(common="\n".join(" ".join([*one[:3], one[4], one[3]]) for one in lines)).verdict
    bench.panel.get_by_label("Role of column 4").select_option("dst_north")
    check_idil(bench.compute())


def test_a_planted_blunder_is_named_and_removed(new_project):
    wrong = example("idil_levelling").replace("AN3,AN4,21.7336", "AN3,AN4,21.7836")
    bench = new_project().go("level").compute(observations=wrong, known=example("idil_known"))
    assert "AN3→AN4 is an outlier" in bench.verdict
    expect(bench.chart("network")).to_contain_text("outlier")

    bench.tick_box("AN3>AN4").uncheck()
    assert "no outlier" in bench.wait().verdict
    by_hand, expected = (
        bench.table("points"),
        {row["id"]: float(row["height"]) for row in published("published_heights_two")},
    )
    close(numbers(by_hand, "Height [m]"), [expected[row["Point"]] for row in by_hand], 0.002)

    bench.tick_box("AN3>AN4").check()
    assert bench.wait().compute(remove_outliers=True).table("points") == by_hand
    assert bench.table("removals")[0]["Removed"] == "AN3→AN4"

    table = bench.panel.locator("[data-table=observations]")
    table.get_by_role("button", name="Next rows").click()
    expect(table).to_contain_text("51–100 of 126")
    table.get_by_role("searchbox").fill("an35")
    expect(table.locator("tbody tr")).to_have_count(wrong.count("AN35"))


def test_an_instrument_file_and_its_benchmarks(new_project):
    bench = (
        new_project().go("level").open_file(gsi([("A", 1.5, "1", 1.0), ("1", 1.5, "B", 1.25)]).encode(), "observations")
    )
    assert len(bench.compute().table("observations")) == 1
    bench.panel.get_by_role("checkbox", name="Benchmark: 1").check()
    assert len(bench.wait().table("observations")) == 2


def test_the_geoids_contours_and_surface(new_project):
    bench = new_project().go("geoid").example().compute(model="plane")
    assert (bench.figure("mean"), bench.figure("m0")) == ("20.510 m", "36.7 mm") and "AN22, AN24" in bench.verdict
    assert bench.mend("robust").figure("m0") == "11.2 mm"
    assert bench.chart("contours").locator(".contourlevel path").count() > 3
    expect(bench.chart("contours").locator(".contourlabels")).to_contain_text("20.5")
    colours = """async (png) => {
      const image = await createImageBitmap(new Blob([new Uint8Array(png)]));
      const copy = new OffscreenCanvas(60, 60).getContext("2d");
      copy.drawImage(image, 0, 0, 60, 60);
      const pixels = new Uint32Array(copy.getImageData(0, 0, 60, 60).data.buffer);
      return [...pixels].filter((pixel) => Math.abs((pixel & 255) - ((pixel >> 16) & 255)) > 30).length;
    }"""
    canvas = bench.chart("surface").locator("canvas")
    assert bench.page.evaluate(colours, list(canvas.screenshot())) > 40  # coloured pixels; axes and text are grey
    south, west = struct.unpack(">2d", bench.download("[data-export='.gtx']")[:16])
    assert (round(south, 1), round(west)) == (37.3, 42)


def test_every_example_gives_what_the_library_gives(new_project):
    bench = new_project()
    for tool in TOOLS.values():
        for one in tool.examples:
            texts = {key: given["text"] for key, given in one.state()["inputs"].items()}
            assert run(tool.name, **texts, **one.options)["verdict"] in bench.go(tool.name).example(one.key).verdict
            assert all(chart.locator(".main-svg").count() for chart in bench.charts())
    bench.go("transform").example("idil_plane")
    for estimator in ("tls", "l1", "robust"):
        assert (
            run("transform", common=COMMON, estimator=estimator)["verdict"]
            in bench.compute(estimator=estimator).verdict
        )
