import json
import zipfile

import pytest

from geocore.cli import main
from geocore.report.cells import as_json
from geocore.tools.job import Job
from tests.formats.test_drawing_files import SAMPLES
from tests.support import ALL_EXAMPLES, EXAMPLES, close, numbers


@pytest.fixture
def geocore(capsys, monkeypatch, tmp_path):
    """Run the command in an empty folder; a word ending in .csv that names an example stands for it."""
    monkeypatch.chdir(tmp_path)

    def command(line, status=0):
        words = [str(EXAMPLES / word) if (EXAMPLES / word).is_file() else word for word in line.split()]
        assert main(words) == status
        out, err = capsys.readouterr()
        assert not (out if status else err)
        return err if status else json.loads(out) if "--json" in words else out

    return command


@pytest.mark.parametrize(
    ("line", "summary", "tables"),
    [
        (
            "transform idil_common_points.csv --model helmert2d --estimator tls --apply idil_points.csv",
            "m0 dof proj",
            {"points": "id outlier", "applied": "id east north"},
        ),
        (
            "transform invented_zones.csv --model veis --estimator l1 --apply idil_stations_2005.csv",
            "m0 dof proj",
            {"applied": "id x y z"},
        ),
        (
            "transform idil_gnss_levelling.csv --model height1d --apply invented_gnss_heights.csv",
            "m0",
            {"applied": "id height"},
        ),
        (
            "level idil_levelling.csv --known idil_known.csv --datum fixed --test t --remove-outliers",
            "m0 dof critical",
            {"points": "id height sigma", "observations": "from to residual statistic redundancy outlier"},
        ),
        (
            "geoid idil_gnss_levelling.csv --model auto --estimator robust --apply invented_gnss_heights.csv",
            "m0 loo_rms",
            {"points": "id outlier", "applied": "id geoid_height height sigma"},
        ),
        ("epoch idil_stations.csv --to 2014.51 --from 1998.0", "", {"points": "id x y z"}),
        ("convert idil_stations_2005.csv --from EPSG:5250 --to EPSG:5258", "", {"points": "id east north height"}),
        ("convert idil_stations_2005.csv --from EPSG:5250 --to EPSG:5251", "", {"points": "id lat lon height"}),
    ],
)
def test_the_promised_json(geocore, line, summary, tables):
    output = geocore(f"{line} --json")
    assert list(output) == ["summary", "tables", "warnings"]
    assert output["summary"].keys() >= set(summary.split())
    for name, keys in tables.items():
        assert all(row[key] is not None for row in output["tables"][name] for key in keys.split())


@pytest.mark.parametrize(("tool", "one"), ALL_EXAMPLES)
def test_the_json_is_the_reports(geocore, tool, one):
    assert geocore(f"{tool.name} --example {one.key} --json") == as_json(Job(tool, one.state()).run())


def test_readable_output_in_turkish(geocore):
    assert geocore("transform --example --language tr").startswith("5 nokta uyuşumlu, m0 = ±16 mm")


@pytest.mark.parametrize(
    ("line", "phrase"),
    [
        ("transform nowhere.csv", "nowhere.csv"),
        ("transform idil_levelling.csv", "No column"),
        ("level idil_levelling.csv --test baarda", "σ₀"),
        ("transform --example --convention position_vector", "--convention"),
        ("transform idil_stations_2005.csv --model bursa-wolf --parameters rz=0.5", "convention"),
        ("run idil_known.csv", "not a Geocore project"),
    ],
)
def test_bad_input_ends_with_status_2(geocore, line, phrase):
    assert phrase in geocore(line, status=2)


@pytest.mark.parametrize(
    ("tool", "fit", "points"),
    [
        ("transform", "idil_common_points.csv --model affine2d", "idil_points.csv"),
        ("geoid", "idil_gnss_levelling.csv --model spline", "invented_gnss_heights.csv"),
    ],
)
def test_a_saved_fit_is_applied_another_day(geocore, tmp_path, tool, fit, points):
    first = geocore(f"{tool} {fit} --apply {points} --save fit.json --json")
    assert geocore(f"{tool} fit.json --apply {points} --json") == first

    saved = tmp_path / "fit.json"
    saved.write_text(
        saved.read_text(encoding="utf-8").replace("487014.70", "487014.71").replace("728.27", "728.28"),
        encoding="utf-8",
    )
    assert "differs from the saved one" in geocore(f"{tool} fit.json --json")["warnings"][0]


def test_exports_and_column_roles(geocore):
    geocore("convert idil_ed50.csv --from ED50/TM42 --to ED50/geodetic --angles dms --export out.csv --decimal-comma")
    back = geocore("convert out.csv --from ED50/geodetic --to ED50/TM42 --columns id,lat,lon,,, --json")
    close(numbers(back["tables"]["points"], "east", "north")[0], [487024.143, 4133826.936], 3e-4)


def test_a_shift_is_chosen_by_its_code_or_its_file(geocore, tmp_path):
    (tmp_path / "p.txt").write_text("A 39.93 32.85")
    line = "convert p.txt --from ED50 --to WGS84"
    assert "--shift EPSG:1784  (2 m" in geocore(line, status=2)
    published = numbers(geocore(f"{line} --shift EPSG:1784 --json")["tables"]["points"], "lon", "lat")
    close(published[0], [32.849663216, 39.929022140], 1e-8)
    assert geocore(f"{line} --shift none --json")["tables"]["points"][0]["lat"] == pytest.approx(39.93, abs=1e-12)

    systems = "--source-system TUREF/TM42 --target-system ED50/TM42"
    fit = f"transform idil_common_points.csv {systems} --distribute --apply idil_new_points.csv --json"
    expected = numbers(geocore(f"{fit} --save fit.json --export fit.gsb")["tables"]["applied"], "east", "north")
    for name in ("fit.json", "fit.gsb"):
        line = f"convert idil_new_points.csv --from TUREF/TM42 --to ED50/TM42 --shift {name} --json"
        close(numbers(geocore(f"{line} --save job.json")["tables"]["points"], "east", "north"), expected, 0.001)
        close(numbers(geocore("convert job.json --json")["tables"]["points"], "east", "north"), expected, 0.001)


def test_a_geoid_grid_alone_and_as_a_base(geocore):
    fit = "geoid idil_gnss_levelling.csv --system TUREF/TM42 --apply invented_gnss_heights.csv --json"
    expected = numbers(geocore(f"{fit} --export idil.gtx")["tables"]["applied"], "height")
    for points in ("invented_gnss_heights.csv", "--apply invented_gnss_heights.csv"):
        found = geocore(f"geoid {points} --base idil.gtx --system TUREF/TM42 --json")["tables"]["applied"]
        close(numbers(found, "height")[:3], expected[:3], 0.001)
    assert abs(geocore(f"{fit} --base idil.gtx")["summary"]["correction"]) < 0.02
    on_ed50 = fit.replace("TUREF", "ED50")
    assert ["GDAL" in str(geocore(on_ed50 + more)["warnings"]) for more in ("", " --export ed50.gtx")] == [False, True]


def test_a_drawing_goes_where_a_list_goes(tmp_path, capsys):
    drawing, fit, common = EXAMPLES / "invented_parcels.dxf", tmp_path / "fit.json", EXAMPLES / "idil_common_points.csv"
    first, second, both = (tmp_path / name for name in ("a.dxf", "b.dxf", "both.zip"))
    assert main(list(map(str, ["transform", common, "--drawing", drawing, "--export", first, "--save", fit]))) == 0
    assert main(list(map(str, ["transform", fit, "--apply", drawing, "--export", second]))) == 0
    assert first.read_bytes() == second.read_bytes() != drawing.read_bytes()
    assert "22 POLYLINE" in capsys.readouterr().out
    zones = ["--from", "ED50/TM42", "--to", "ED50/UTM37N"]
    assert main(list(map(str, ["convert", first, "--drawing", second, *zones, "--export", both]))) == 0
    assert zipfile.ZipFile(both).namelist() == ["a.dxf", "b.dxf"]
    assert main(list(map(str, ["convert", first, *zones, "--export", tmp_path / "a.gpkg"]))) == 2
    assert "in its own format" in capsys.readouterr().err
    assert main(list(map(str, ["convert", first, *zones, "--export", first]))) == 2
    assert "is the original" in capsys.readouterr().err
    assert main(["level", str(drawing)]) == 2
    assert "transformation or the conversion tool" in capsys.readouterr().err


def test_a_shapefile_is_read_and_written_as_its_parts(tmp_path, capsys):
    for extension, content in (("shp", SAMPLES["a.shp"]), ("dbf", b"table"), ("txt", b"other")):
        (tmp_path / f"a.{extension}").write_bytes(content)
    command = ["convert", str(tmp_path / "a.shp"), "--from", "ED50/TM42", "--to", "ED50/UTM37N", "--export"]
    assert main([*command, str(tmp_path / "b.shp")]) == 0
    assert sorted(path.suffix for path in tmp_path.glob("b.*")) == [".dbf", ".prj", ".shp", ".shx"]
    (tmp_path / "c.qix").write_bytes(b"older")
    assert main([*command, str(tmp_path / "c.shp")]) == 2
    assert "c.qix" in capsys.readouterr().err
