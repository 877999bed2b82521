"""PROJ reads what Geocore writes, and agrees on what both read."""

import numpy as np
import pyproj
import pytest

from geocore import convert
from geocore.coordinates.epsg import dataset
from geocore.coordinates.rotation import CONVENTIONS
from geocore.formats.grids.registry import read_grid
from geocore.report.export import export_file
from geocore.transform.routes import Route, Step
from tests.support import as_text, close, example, job, numbers, reference, refused, rows, run
from tests.tools.test_site import GRID, survey, text_of

MILLIMETRE = 0.001
IDIL = {"common": example("idil_common_points"), "source_system": "TUREF/TM42", "target_system": "ED50/TM42"}


def through(pipeline, points):
    return np.column_stack(pyproj.Transformer.from_pipeline(pipeline).transform(*np.transpose(points)))


def distorted(count):
    """Common points over 30 km, with waves of a decimetre."""
    source = np.random.default_rng(count).uniform([470e3, 4120e3], [500e3, 4150e3], (count, 2))
    target = source * 1.00001 + [4, 135] + 0.1 * np.sin(source[:, ::-1] / 6000)
    return as_text("id,src_east,src_north,dst_east,dst_north", source.round(3), target.round(3))


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"distribute": True},
        {"distribute": True, "model": "affine2d", "common": distorted(40)},
        {"distribute": True, "distribution": "collocation", "common": distorted(40)},
    ],
    ids=["plain", "distributed", "large", "collocation"],
)
def test_proj_reads_an_exported_fit(more, tmp_path):
    given = IDIL | more
    report = job("transform", **given).run()
    (tmp_path / "fit.gsb").write_bytes(export_file(report, "gsb", "", "en", "."))
    common = numbers(run("transform", **given)["coordinates"], "src_east", "src_north")
    points = np.vstack([common, np.random.default_rng(0).uniform(common.min(axis=0), common.max(axis=0), (3000, 2))])
    expected = numbers(run("transform", **given, apply=as_text("id,east,north", points))["applied"], "east", "north")
    zone = "+proj=tmerc +lon_0=42 +x_0=500000"
    steps = f"+inv {zone} +ellps=GRS80", f"+proj=hgridshift +grids={tmp_path / 'fit.gsb'}", f"{zone} +ellps=intl"
    found = through("+proj=pipeline +step " + " +step ".join(steps), points)
    assert np.linalg.norm(found - expected, axis=1).max() < MILLIMETRE

    back = run(
        "convert",
        points=as_text("id,east,north", expected[:9]),
        from_="ED50/TM42",
        to="TUREF/TM42",
        shift="file",
        shift_file=(tmp_path / "fit.gsb").read_bytes(),
    )
    close(numbers(back["points"], "east", "north"), points[:9], MILLIMETRE)
    assert back["assessment"] == "good"


def test_proj_reads_an_exported_fit_in_space(tmp_path):
    given = {"common": example("invented_gnss"), "target": example("invented_ed50"), "model": "molodensky-badekas"}
    given |= {"source_system": "TUREF/geocentric", "target_system": "ED50/TM42", "distribute": True}
    (tmp_path / "fit.gsb").write_bytes(export_file(job("transform", **given).run(), "gsb", "", "en", "."))
    space = numbers(rows(given["common"]), *list(rows(given["common"])[0])[1:4])
    steps = (
        "+inv +proj=cart +ellps=GRS80",
        f"+proj=hgridshift +grids={tmp_path / 'fit.gsb'}",
        "+proj=tmerc +lon_0=42 +x_0=500000 +ellps=intl",
    )
    expected = numbers(run("transform", **given, apply=given["common"])["applied"], "east", "north")
    close(through("+proj=pipeline +step " + " +step ".join(steps), space)[:, :2], expected, MILLIMETRE)


def test_an_export_needs_systems_and_room():
    with refused("Name the source and the target system"):
        export_file(job("transform", common=IDIL["common"]).run(), "gsb", "", "en", ".")
    with refused("longer step"):
        export_file(job("transform", **IDIL, grid_step="1").run(), "gsb", "", "en", ".")


@pytest.mark.parametrize(
    "name",
    [
        "BETA2007.gsb",
        "ca_nrc_NVI93_05.tif",
        "ntv2_0_downsampled.gsb",
        "us_noaa_mdhpgn.tif",
        "fr_ign_RAC09.tif",
        "made_egm96_tr.gtx",
    ],
)
def test_every_subgrid_as_proj_reads_it(name):
    path = reference(f"gis/grids/{name}")
    grid, rng = read_grid(path.read_bytes()), np.random.default_rng(0)
    points = np.vstack([rng.uniform([one.west, one.south], [one.east, one.north], (200, 2)) for one in grid.rasters])
    if grid.is_geoid:
        expected = through(f"+proj=vgridshift +multiplier=1 +grids={path}", np.pad(points, ((0, 0), (0, 1))))[:, 2]
        close(grid.at(points[:, 1], points[:, 0])[:, 0], expected, MILLIMETRE / 100)
    else:
        close(
            np.degrees(grid.shifted(np.radians(points[:, ::-1])))[:, ::-1],
            through(f"+proj=hgridshift +grids={path}", points),
            1e-9,
        )


def test_every_published_shift():
    """At the middle of its area. PROJ's reverse of a rotation is approximate, so Geocore's is held to a round trip."""
    for operation in (one for one in dataset().operations.values() if one.kind in CONVENTIONS):
        peer, (latitude, longitude) = pyproj.Transformer.from_pipeline(f"EPSG:{operation.code}"), operation.area.centre
        (step,) = [
            part for part in peer.definition.split(" step ") if "proj=helmert" in part or "proj=molobadekas" in part
        ] or ["proj=noop"]
        start = f"+proj=cart {operation.source.ellipsoid.proj}"
        words = " ".join(f"+{word}" for word in step.split())
        expected = through(f"+proj=pipeline +step {start} +step {words}", [[longitude, latitude, 500]])
        given = np.array([[*np.radians([latitude, longitude]), 500]])
        found = Route((Step(operation),)).apply(given)
        assert np.abs(operation.target.ellipsoid.to_geocentric(found) - expected).max() < MILLIMETRE / 10, (
            operation.code
        )
        close((Step(operation, inverse=True).apply(found) - given)[:, [0, 2]] * [6.4e6, 1], 0, 1e-6)


@pytest.mark.parametrize("more", [{}, {"base": GRID}, {"target_system": "EPSG:2263"}])
def test_the_pipelines_of_a_site_calibration(more, tmp_path):
    (tmp_path / "file.gtx").write_bytes(GRID)
    control, unit, header = survey(on_geoid=True)[0], np.ones(3), "id,lat,lon,h (m),east,north,H (m)"
    if "target_system" in more:
        control[:, :2] += [0.7, -107]
        unit[:2] = 1200 / 3937
        control[:, 3:5] = convert(np.radians(control[:, :3]), "EPSG:4269", "EPSG:2263")[:, :2] / unit[:2] + 3
    result = run(
        "transform",
        model="site",
        common=text_of(control, header),
        apply=text_of(control[:, :3], "id,lat,lon,h"),
        **more,
    )
    site, (there, back) = (
        numbers(result["applied"], "east", "north", "height") / unit,
        (result[key].replace("file.gtx", str(tmp_path / "file.gtx")) for key in ("proj", "proj_inverse")),
    )
    close(through(there, control[:, [1, 0, 2]]), site, MILLIMETRE / 10)
    close(through(back, site) * [1e5, 1e5, 1], control[:, [1, 0, 2]] * [1e5, 1e5, 1], MILLIMETRE / 10)


@pytest.mark.parametrize(
    ("source", "model"), [("EPSG:2263", "helmert2d"), ("EPSG:2263", "bursa-wolf"), ("EPSG:4813", "helmert2d")]
)
def test_the_pipeline_of_a_fit_takes_a_systems_own_numbers(source, model):
    rng, grid = np.random.default_rng(0), source == "EPSG:2263"
    given = (
        rng.uniform([9.8e5, 2e5, 0], [1e6, 2.2e5, 90], (6, 3))
        if grid
        else rng.uniform([0.1, -6.3, 0], [0.2, -6.2, 90], (6, 3))
    )
    target, header = ("EPSG:26918", "east,north") if grid else ("EPSG:32748", "lon,lat")
    plane = np.column_stack(
        [*pyproj.Transformer.from_crs(source, target, always_xy=True).transform(*given.T[:2]), given[:, 2]]
    )
    points = as_text(f"id,{header},h (m)", given)
    result = run(
        "transform",
        model=model,
        common=points,
        target=as_text("id,east,north,h", plane),
        apply=points,
        source_system=source,
        target_system=target,
    )
    close(through(result["proj"], given)[:, :2], numbers(result["applied"], "east", "north"), MILLIMETRE / 10)
