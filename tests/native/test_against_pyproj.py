"""pyproj is the oracle for conversions, PROJ strings and GTX grids. It has no build for the browser."""

import numpy as np
import pyproj
import pytest

from geocore import convert, fit_geoid, fit_transformation, known_transformation
from geocore.coordinates.catalogue import epsg_names, find_system
from geocore.report.export import export_file
from geocore.report.terminal import report_text
from geocore.tools.registry import TOOLS
from tests.support import DATA, as_text, close, example, job, numbers, rows, run
from tests.transform.simulated import MODELS, case, noise

TENTH = 1e-4  # of a millimetre, in metres
DEGREES = [180 / np.pi, 180 / np.pi, 1]


def through(pipeline, points):
    return np.column_stack(pyproj.Transformer.from_pipeline(pipeline).transform(*np.transpose(points)))


def test_every_epsg_code():
    for code, name in epsg_names().items():
        crs, system = pyproj.CRS.from_epsg(code), find_system(f"EPSG:{code}")
        close(system.ellipsoid.semimajor_axis * (1 - system.ellipsoid.flattening), crs.ellipsoid.semi_minor_metre, 1e-6)
        assert (crs.is_projected, crs.is_geocentric) == (system.kind == "projected", system.kind == "geocentric")
        if crs.is_projected:
            lat, lon = (-35 if name.endswith("S") else 40), np.degrees(system.projection.central_meridian) + 1.4
            expected = pyproj.Transformer.from_crs(crs.geodetic_crs, crs, always_xy=True).transform(lon, lat)
            close(convert([*np.radians([lat, lon]), 0], f"{system.datum}/geodetic", name)[0, :2], expected, TENTH)


@pytest.mark.parametrize(("datum", "ellipsoid"), [("TUREF", "GRS80"), ("ED50", "intl"), ("NAD27", "clrk66")])
def test_projections_from_pole_to_pole(datum, ellipsoid):
    geodetic = np.random.default_rng(0).uniform([-90, 3, -400], [90, 63, 9000], (2000, 3))
    geodetic[:3, 0] = [90, -90, 0]
    name, radians = f"{datum}/TM lon0=33 k0=0.9996 fe=400000 fn=100 lat0=12", geodetic / DEGREES
    proj = pyproj.Proj(f"+proj=tmerc +lon_0=33 +k=0.9996 +x_0=400000 +y_0=100 +lat_0=12 +ellps={ellipsoid}")
    plane = np.column_stack([*proj(geodetic[:, 1], geodetic[:, 0]), geodetic[:, 2]])
    space = through(f"+proj=cart +ellps={ellipsoid}", geodetic[:, [1, 0, 2]])
    close(convert(radians, f"{datum}/geodetic", name), plane, TENTH)
    close(convert(plane, name, f"{datum}/geocentric"), space, TENTH)
    close(convert(space, f"{datum}/geocentric", name), plane, TENTH)

    factors = proj.get_factors(geodetic[2:, 1], geodetic[2:, 0])
    scale, convergence = find_system(name).projection.distortion(radians[2:])
    close(scale, factors.meridional_scale, 1e-8)
    close(np.degrees(convergence), factors.meridian_convergence, 1e-6)


def test_east_north_up():
    space = numbers(rows(example("idil_stations")), *"xyz")
    expected = through("+proj=topocentric +ellps=GRS80 +lat_0=37.3 +lon_0=41.9 +h_0=750", space)
    close(convert(space, "EPSG:5250", "TUREF/ENU lat=37.3 lon=41.9 h=750"), expected, TENTH)


@pytest.mark.parametrize("turn", [1e-5, 3])
@pytest.mark.parametrize("model", [name for name in MODELS if name != "krakiwsky-thomson"])
def test_proj_strings(model, turn):
    rng, parameters, source, target, keywords = case(0, model, turn=turn)
    fit = fit_transformation(source, target + noise(rng, model, target.shape), model)
    close(through(fit.proj, source), fit.apply(source), TENTH)
    close(through(fit.transformation.proj_inverse, fit.apply(source)), source, TENTH)
    for convention in ("position_vector", "coordinate_frame"):
        known = known_transformation(parameters, model, convention=convention, exact=turn > 1, **keywords)
        close(through(known.proj, source), known.apply(source), TENTH)


@pytest.mark.parametrize(
    "one",
    [one for one in TOOLS["transform"].examples if "apply" in one.files and one.key != "site"],
    ids=lambda one: one.key,
)
def test_the_tools_proj_string_includes_the_conversions(one):
    texts = {key: given["text"] for key, given in one.state()["inputs"].items()}
    result, points = run("transform", **texts, **one.options), rows(texts["apply"])
    axes = [key for key in ("east", "north", "height", "x", "y", "z") if key in result["applied"][0]]
    close(through(result["proj"], numbers(points, *list(points[0])[1:])), numbers(result["applied"], *axes), TENTH)
    close(
        through(result["proj_inverse"], numbers(result["applied"], *axes)), numbers(points, *list(points[0])[1:]), TENTH
    )


def test_both_directions_are_labelled_and_the_inverse_is_the_true_one():
    text = (DATA / "verdicts" / "proj_inverse_points.csv").read_text(encoding="utf-8")
    parameters = {"tx": "84", "ty": "101", "tz": "129", "rz": "12"}
    options = {"mode": "known", "model": "bursa-wolf", "parameters": parameters, "convention": "position_vector"}
    result, given = run("transform", apply=text, inverse=True, **options), numbers(rows(text), *"xyz")
    close(through(result["proj_inverse"], given), numbers(result["applied"], *"xyz"), TENTH)
    close(through(result["proj"], numbers(result["applied"], *"xyz")), given, TENTH)
    printed = report_text(job("transform", apply=text, inverse=True, **options).run(), "en")
    assert "source → target  +proj=helmert" in printed and "target → source  +proj=affine" in printed


@pytest.mark.parametrize("model", ["helmert2d", "bursa-wolf"])
def test_a_geodetic_side_takes_longitude_first_in_degrees(model):
    space = numbers(rows(example("invented_gnss")), *"xyz")
    geodetic = (convert(space, "EPSG:5250", "EPSG:5251") * DEGREES)[:, [1, 0, 2]]
    text, systems = (
        as_text("id,lon,lat,height", geodetic, prefix="G"),
        {"source_system": "EPSG:5251", "target_system": "EPSG:2324"},
    )
    result = run("transform", common=text, target=example("invented_ed50"), apply=text, model=model, **systems)
    close(through(result["proj"], geodetic), numbers(result["applied"], "east", "north", "height"), TENTH)


def test_rates_with_an_epoch_for_each_point():
    (one,) = (one for one in TOOLS["transform"].examples if "rates" in one.options)
    result = run("transform", apply=example("idil_stations"), **one.options)
    expected = through(result["proj"], numbers(rows(example("idil_stations")), *"xyz", "epoch"))
    close(numbers(result["applied"], *"xyz"), expected[:, :3], TENTH)


@pytest.mark.parametrize("model", ["plane", "cubic", "spline", "collocation"])
def test_pyproj_reads_the_gtx_grid(model, tmp_path):
    table = rows(example("idil_gnss_levelling"))
    places, values = numbers(table, "east", "north"), numbers(table, "ellipsoidal") - numbers(table, "orthometric")
    report = job("geoid", control=example("idil_gnss_levelling"), model=model, system="EPSG:5258").run()
    (tmp_path / "local.gtx").write_bytes(export_file(report, "gtx", "", "en", "."))
    inside = np.vstack([places, np.random.default_rng(0).dirichlet(np.full(35, 0.1), 300) @ places])
    lon, lat = pyproj.Proj("EPSG:5258")(*inside.T, inverse=True)
    found = through(
        f"+proj=vgridshift +grids={tmp_path / 'local.gtx'} +multiplier=1", np.column_stack([lon, lat, 0 * lon])
    )
    fit = fit_geoid(places, values, model)
    close(found[:, 2], fit.geoid_heights(inside), 0.001)

    grid = np.loadtxt(export_file(report, "csv", "grid", "en", ".").splitlines()[1::97], delimiter=",")
    close(grid[:, 2], fit.geoid_heights(grid[:, :2]), TENTH)
