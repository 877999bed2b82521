"""The sigmas that the tools print: their axes, their units, and what goes into them."""

import numpy as np
import pytest
from scipy.linalg import block_diag

from tests import quantiles
from tests.support import as_text, close, job, numbers, run
from tests.transform.simulated import CENTRE, local_axes

XYZ, LOCAL = ("sigma_x", "sigma_y", "sigma_z"), ("sigma_east", "sigma_north", "sigma_up")
SQUARE = np.array([[0, 0], [1000, 0], [1000, 1000], [0, 1000], [500, 500]]) + np.array([480e3, 4130e3])
TWIST = np.array([1, -1, 1, -1, 0])  # no plane takes up any of it


def around_ankara(rng, count):
    return CENTRE + rng.uniform(-1, 1, (count, 3)) * [2e4, 2e4, 300] @ local_axes(CENTRE)


def geocentric(points, sigmas):
    """Covariances in x, y, z from sigmas in east, north, up."""
    frames = np.array([local_axes(point) for point in points])
    return frames.mT * np.asarray(sigmas)[:, None] ** 2 @ frames


@pytest.mark.parametrize("given", [XYZ, LOCAL])
@pytest.mark.parametrize("printed", [XYZ, LOCAL])
def test_sigmas_in_space_are_turned_on_the_way_in_and_out(given, printed):
    rng = np.random.default_rng(0)
    source, new = around_ankara(rng, 6), around_ankara(rng, 2)
    target, sigmas = source + rng.normal(80, 0.02, (6, 3)), rng.uniform(0.5, 1.5, (8, 3)) * [0.005, 0.01, 0.04]
    points = np.vstack([target, new])
    blocks = geocentric(points, sigmas) if given == LOCAL else sigmas[:, None] ** 2 * np.eye(3)
    weights, design = block_diag(*np.linalg.inv(blocks[:6])), np.tile(np.eye(3), (6, 1))
    qxx, shifts = np.linalg.inv(design.T @ weights @ design), (target - source).ravel()
    residuals = design @ qxx @ design.T @ weights @ shifts - shifts
    variance = residuals @ weights @ residuals / 15
    expected = variance * qxx + blocks[6:]
    if printed == LOCAL:
        frames = np.array([local_axes(point + 80) for point in new])
        expected = frames @ expected @ frames.mT
        latitude, longitude, height = geodetic(target)
        arrival = as_text("id,lat,lon,h," + ",".join(given), latitude, longitude, height, sigmas[:6])
    else:
        arrival = as_text("id,x,y,z," + ",".join(given), target, sigmas[:6])
    result = run(
        "transform",
        common=as_text("id,x,y,z", source),
        target=arrival,
        apply=as_text("id,x,y,z," + ",".join(given), new, sigmas[6:]),
        model="bursa-wolf",
        hold=dict.fromkeys(("rx", "ry", "rz", "scale"), "0"),
        source_system="GRS80/geocentric",
        target_system="GRS80/geodetic" if printed == LOCAL else "GRS80/geocentric",
    )
    close(result["m0"], np.sqrt(variance), 1e-5)
    close(numbers(result["applied"], *printed), np.sqrt(np.einsum("nii->ni", expected)), 1e-7)


def geodetic(points):
    """Latitude and longitude in degrees, and the height, on GRS80."""
    up = np.array([local_axes(point)[2] for point in points])
    height = (points * up).sum(axis=1) - 6378137 * np.sqrt(1 - 0.00669438002290 * up[:, 2] ** 2)
    return np.degrees(np.arcsin(up[:, 2])), np.degrees(np.arctan2(up[:, 1], up[:, 0])), height


@pytest.mark.parametrize("inverse", [False, True])
def test_a_quarter_turn_exchanges_a_points_own_sigmas(inverse):
    target = SQUARE[4] + (SQUARE - SQUARE[4]) @ [[0, 2], [-2, 0]] + 0.01 * np.outer(TWIST, [1, 0])
    result = run(
        "transform",
        common=as_text("id,src_east,src_north,dst_east,dst_north", SQUARE, target),
        apply=as_text("id,east,north,sigma_east,sigma_north", SQUARE[4:], [[0.003, 0.02]]),
        inverse=inverse,
    )
    fitted, own = 4 * 0.01**2 / 6 / 5, np.array([0.02, 0.003]) ** 2
    expected = np.sqrt((fitted + own) / 4 if inverse else fitted + 4 * own)
    close(numbers(result["applied"], *LOCAL[:2])[0], expected, 1e-9)


def heights(rises, **options):
    common = as_text("id,east,north,src_height,dst_height", SQUARE, np.full(5, 700.0), 700 + rises)
    return run("transform", common=common, model="height1d", **options)


def test_a_transformed_height_has_the_sigma_of_the_plane_and_its_own():
    further = as_text("id,east,north,height,sigma", SQUARE[[4, 0]], [[650, 0.004], [650, 0.012]])
    expected = np.sqrt(2e-4 * np.array([1 / 5, 1 / 5 + 1 / 2]) + [0.004**2, 0.012**2])
    close(numbers(heights(3 + 0.01 * TWIST, apply=further)["applied"], "sigma"), expected, 1e-9)


@pytest.mark.parametrize("alpha", [0.05, 0.01])
@pytest.mark.parametrize("share", [0.999, 1.001])
def test_a_parameter_is_significant_beyond_students_two_sided_limit(alpha, share):
    sigma, t = np.sqrt(2e-4 / 5), share * quantiles.t_above(alpha / 2, 2)
    shift = heights(0.01 * TWIST - t * sigma, alpha=str(alpha))["parameters"][0]
    close([shift["sigma"], shift["t"]], [sigma, t], 1e-8)
    assert shift["significant"] is bool(share > 1)


def test_a_factor_is_tested_by_its_distance_from_no_change():
    target = SQUARE + (SQUARE - SQUARE[4]) @ [[3e-5, 1e-5], [-1e-5, 3e-5]] + 0.01 * np.outer(TWIST, [1, 0])
    result = run("transform", common=as_text("id,src_east,src_north,dst_east,dst_north", SQUARE, target))
    table, sigma = {row["name"]: row for row in result["parameters"]}, np.sqrt(4e-4 / 6 / 2e6)
    close(numbers([table["a"], table["b"], table["scale"]], "t"), np.array([3e-5, 1e-5, 3e-5]) / sigma, 1e-4)


def test_a_geoid_height_joins_the_surface_the_scatter_and_the_points_own_sigma():
    further = as_text("id,east,north,ellipsoidal,sigma", SQUARE[4] + [[0, 0], [200, 100]], [[800, 0.03], [800, 0]])
    control = as_text("id,east,north,geoid", SQUARE, 30 + 0.01 * TWIST)
    result = run("geoid", control=control, model="plane", apply=further)
    surface = 2e-4 * np.array([1 / 5, 1 / 5 + 0.2**2 + 0.1**2])
    close(numbers(result["applied"], "sigma_surface"), np.sqrt(surface), 1e-10)
    close(numbers(result["applied"], "sigma"), np.sqrt(surface + 2e-4 + [0.03**2, 0]), 1e-10)
    close(numbers(result["coefficients"], "sigma"), np.sqrt(2e-4 * np.array([1 / 5, 1, 1])), 1e-10)


def test_the_geoids_global_test_takes_sigma0_in_millimetres():
    result = run("geoid", control=as_text("id,east,north,geoid", SQUARE, 30 + 0.01 * TWIST), model="plane", sigma0="8")
    close(
        [result["global_test"], result["global_critical"]],
        [4 * 0.01**2 / 0.008**2, quantiles.chi2_above(0.05, 2)],
        1e-7,
    )


def test_a_geoids_control_points_are_weighted_by_their_sigmas():
    sigmas, values = np.array([0.01, 0.02, 0.01, 0.03, 0.02]), 30 + 0.01 * TWIST
    result = run("geoid", control=as_text("id,east,north,geoid,sigma", SQUARE, values, sigmas), model="constant")
    close(result["coefficients"][0]["value"], np.average(values, weights=sigmas**-2), 1e-10)


@pytest.mark.parametrize(
    ("heading", "values", "variances"),
    [
        ("sigma (mm)", [1, 2, 3], [1, 4, 9]),
        ("weight", [1, 2, 4], [4, 2, 1]),
        ("setups", [2, 6, 8], [2, 6, 8]),
        ("length (km)", [1, 2, 5], [1, 2, 5]),
    ],
)
def test_a_loop_shares_its_misclosure_by_each_kind_of_weight(heading, values, variances):
    loop = f"from,to,dh,{heading}\n" + "A,B,1.5,{}\nB,C,2.25,{}\nC,A,-3.744,{}\n".format(*values)
    result, shares = run("level", observations=loop, known="id,height\nA,100"), np.divide(variances, sum(variances))
    sigmas = 0.006 * np.sqrt(shares * (1 - shares))
    close(numbers(result["observations"], "residual"), -0.006 * shares, 1e-10)
    close(numbers(result["observations"], "sigma_adjusted"), sigmas, 1e-10)
    close(numbers(result["points"], "sigma"), [0, sigmas[0], sigmas[2]], 1e-10)


def test_weighted_known_heights_enter_with_their_variances():
    line, known = "from,to,dh,sigma (mm)\nA,B,1.507,2\n", "id,height,sigma (mm)\nA,100,3\nB,101.5,6\n"
    result = run("level", observations=line, known=known, datum="weighted")
    close(result["m0"], 7 / np.sqrt(4 + 9 + 36), 1e-8)
    close(numbers(result["points"], "height"), [100 - 0.007 * 9 / 49, 101.5 + 0.007 * 36 / 49], 1e-10)
    close(numbers(result["points"], "sigma"), 1e-3 * np.sqrt([9 - 9**2 / 49, 36 - 36**2 / 49]), 1e-10)


@pytest.mark.parametrize("end", [1990, 2020])
def test_local_sigmas_of_a_station_and_its_velocity_are_turned_to_geocentric_axes(end):
    position, velocity = np.array([[0.002, 0.005, 0.02]]), np.array([[0.0003, 0.0001, 0.0009]])
    header = "id,x,y,z,ve,vn,vu,sigma_east,sigma_north,sigma_up,sigma_ve,sigma_vn,sigma_vu"
    stations = as_text(header, [CENTRE], [[0.02, 0.01, 0.001]], position, velocity)
    result = run("epoch", stations=stations, from_="2000", to=str(end))
    covariance = geocentric([CENTRE], position) + (end - 2000) ** 2 * geocentric([CENTRE], velocity)
    close(numbers(result["points"], *XYZ)[0], np.sqrt(np.diag(covariance[0])), 1e-10)


def test_a_station_with_only_one_of_the_two_sigmas_gets_that_one():
    place = ",".join(map(str, CENTRE)) + ",0.01,0.02,0.01"
    rows = [f"A,{place},0.003,,,", f"B,{place},,0.0001,0.0002,0.0004", f"C,{place},,,,"]
    stations = "\n".join(["id,x,y,z,vx,vy,vz,sigma,svx,svy,svz", *rows])
    result = run("epoch", stations=stations, from_="2000", to="2010")
    close(numbers(result["points"], *XYZ), [[0.003] * 3, [0.001, 0.002, 0.004], [np.nan] * 3], 1e-12)


def test_an_interpolated_velocity_is_no_surer_than_its_neighbours_agree():
    offsets = np.array([[3e3, 0, 0], [0, 4e3, 0], [-5e3, 0, 0], [0, -6e3, 0], [2e4, 2e4, 0]])
    local = np.random.default_rng(1).normal([0.02, 0.01, 0], [0.01, 0.002, 0.004], (5, 3))
    axes, weights = local_axes(CENTRE), 1 / (offsets[:4] ** 2).sum(axis=1)
    stations = as_text("id,x,y,z,ve,vn,vu", CENTRE + offsets @ axes, local) + "NEW,{},{},{},,,\n".format(*CENTRE)
    new = run("epoch", stations=stations, from_="2000", to="2010")["points"][-1:]
    mean = np.average(local[:4], axis=0, weights=weights)
    scatter = np.sqrt(np.average((local[:4] - mean) ** 2, axis=0, weights=weights))
    close(numbers(new, *"xyz")[0], CENTRE + 10 * mean @ axes, 1e-8)
    assert (numbers(new, *XYZ)[0] >= 10 * np.sqrt(np.diag(geocentric([CENTRE], [scatter])[0])) - 1e-10).all()


def test_a_velocity_from_a_field_brings_its_sigmas():
    sigmas = np.array([[0.0001, 0.0002, 0.0004]])
    field = as_text("id,ve,vn,vu,sigma_ve,sigma_vn,sigma_vu", [[0.01, 0.02, 0.01]], sigmas)
    result = run("epoch", stations=as_text("id,x,y,z", [CENTRE]), velocities=field, from_="2000", to="2010")
    close(numbers(result["points"], *XYZ)[0], 10 * np.sqrt(np.diag(geocentric([CENTRE], sigmas)[0])), 1e-10)


def test_vectors_without_headings_are_geocentric():
    velocities, sigmas = np.array([[-0.03, -0.004, 0.012]]), np.array([[0.002, 0.003, 0.005]])
    for epoch in ([], [[2000.0]]):
        stations = as_text("", [CENTRE], velocities, *epoch)
        close(numbers(run("epoch", stations=stations, from_="2000", to="2010")["shifts"], "dx")[0], -0.3, 1e-8)
        stations, field = as_text("", [CENTRE], sigmas, *epoch), as_text("id,vx,vy,vz", velocities)
        result = run("epoch", stations=stations, velocities=field, from_="2000", to="2010")
        close(numbers(result["points"], *XYZ), sigmas, 1e-12)


def test_one_sigma_for_a_common_point_holds_for_both_coordinates_of_the_target():
    shifts, sigmas = 0.01 * np.outer(TWIST, [1, -2]), np.array([0.01, 0.02, 0.01, 0.03, 0.02])
    target = 2 * SQUARE - SQUARE[4] + shifts
    common = as_text("id,src_east,src_north,dst_east,dst_north,sigma", SQUARE, target, sigmas)
    result = run("transform", common=common, hold={"scale": "1000000", "rotation": "0"})
    omega = (sigmas**-2 @ (shifts - np.average(shifts, axis=0, weights=sigmas**-2)) ** 2).sum()
    close([result["m0"], result["global_test"]], [np.sqrt(omega / 8), omega], 1e-6)


def test_without_sigmas_a_transformation_has_no_global_test():
    common = as_text("id,src_east,src_north,dst_east,dst_north", SQUARE, SQUARE + 0.01 * np.outer(TWIST, [1, 0]))
    assert "global_test" not in run("transform", common=common)
    close(run("transform", common=common, sigma0="8")["global_test"], 4 * 0.01**2 / 0.008**2, 1e-6)


def test_a_blank_sigma_of_a_further_point_adds_nothing():
    further = "id,east,north,height,sigma\nA,480500,4130500,650,0.004\nB,480500,4130500,650,\n"
    sigmas = numbers(heights(3 + 0.01 * TWIST, apply=further)["applied"], "sigma")
    close(sigmas, np.sqrt([4e-5 + 0.004**2, 4e-5]), 1e-9)


@pytest.mark.parametrize(
    ("heading", "m0"), [("sigma (mm)", (3**0.5, "")), ("length (km)", (6**0.5, "mm/√km"))], ids=["sigma", "length"]
)
def test_levelling_shows_its_figures_in_millimetres(heading, m0):
    def shown(value, unit):
        return np.multiply(value, unit.factor)

    loop, cofactor = f"from,to,dh,{heading}\nA,B,1.5,2\nB,C,2.25,2\nC,A,-3.744,2\n", 12 / m0[0] ** 2
    report = job("level", observations=loop, known="id,height\nA,100").run()
    figures, tables = {one.key: one for one in report.summary}, {one.key: one for one in report.tables}
    qvv, sigmas = tables["observations"].find("qvv"), tables["points"].find("sigma")
    assert (figures["m0"].unit.symbol, sigmas.unit.symbol) == (m0[1], "mm")
    close([shown(figures[key].value, figures[key].unit) for key in ("m0", "pvv")], [m0[0], m0[0] ** 2], 1e-7)
    close(shown(qvv.values, qvv.unit), cofactor / 3, 1e-9)
    close(shown(sigmas.values, sigmas.unit), [0, 8**0.5, 8**0.5], 1e-7)
    chart = next(chart for chart in report.charts if chart.topic == "height_sigmas").build()
    close([trace["y"] for trace in chart["data"]], np.sqrt([[0, 8, 8], [8 / 3] * 3]), 1e-7)


def test_collocation_prints_its_noise_as_m0():
    rng = np.random.default_rng(2)
    places = SQUARE[0] + rng.uniform(0, 9000, (60, 2))
    values = 30 + 0.1 * np.sin(places / 1500).sum(axis=1) + rng.normal(0, 0.01, 60)
    result = run("geoid", control=as_text("id,east,north,geoid", places, values), model="collocation")
    (row,) = result["covariance"]
    close([row["noise"], result["m0"]], 0.01, 0.003)
    assert row["signal"] > 0.05 and row["reach"] > 1000


def gama(points, lines, rest="", parameters=""):
    differences = "".join('<dh from="{}" to="{}" val="{}" {}/>'.format(*line) for line in lines)
    body = f"{points}<height-differences>{differences}</height-differences>{rest}"
    network = f"<network>{parameters}<points-observations>{body}</points-observations></network>"
    return run("level", observations=f'<?xml version="1.0"?>\n<gama-local>{network}</gama-local>')


def test_gama_a_priori_sigmas_come_from_the_file():
    points = '<point id="A" z="100" fix="z"/><point id="B" adj="z"/>'
    lines = [("A", "B", 1.001, 'dist="4"'), ("B", "A", -1, 'stdev="3"')]
    result = gama(points, lines, parameters='<parameters sigma-apr="2" sigma-act="apriori"/>')
    close(numbers(result["points"], "sigma"), [0, (0.004**-2 + 0.003**-2) ** -0.5], 1e-10)


def test_gama_observed_heights_beside_a_fixed_one_and_a_floating_part():
    points = '<point id="A" z="100" fix="z"/><point id="B" adj="z"/><point id="C" adj="z"/>'
    points += '<point id="E" z="50" adj="Z"/><point id="F" z="51" adj="Z"/>'
    rises = [("A", "B", 1.004), ("B", "C", 1.997), ("E", "F", 1.002), ("F", "E", -1.006)]
    observed = '<coordinates><point id="B" z="101"/><point id="C" z="103"/>'
    observed += '<cov-mat dim="2" band="1">9 2 4</cov-mat></coordinates>'
    result = gama(points, [(*rise, 'stdev="2"') for rise in rises], observed)
    # In millimetres, for B and C. The floating pair adds two residuals of one sigma and one degree of freedom.
    design, values = np.array([[1, 0], [-1, 1], [1, 0], [0, 1]]), np.array([4, -3, 0, 0])
    weights = np.linalg.inv(block_diag(4, 4, [[9, 2], [2, 4]]))
    qxx = np.linalg.inv(design.T @ weights @ design)
    change = qxx @ design.T @ weights @ values
    m0 = np.sqrt(((design @ change - values) @ weights @ (design @ change - values) + 2) / 3)
    close(result["m0"], m0, 1e-7)
    close(numbers(result["points"], "height"), [100, *([101, 103] + change / 1000), 49.998, 51.002], 1e-9)
    close(numbers(result["points"], "sigma"), m0 / 1000 * np.sqrt([0, *np.diag(qxx), 0.5, 0.5]), 2e-8)


def test_gama_lengths_weight_the_lines_and_are_listed():
    points = '<point id="A" z="100" fix="z"/><point id="B" adj="z"/>'
    result = gama(points, [("A", "B", 1.005, 'dist="4"'), ("B", "A", -1, 'dist="1"')])
    close(numbers(result["observations"], "length", "residual"), [[4000, -0.004], [1000, -0.001]], 1e-10)
