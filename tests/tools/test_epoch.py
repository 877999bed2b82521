import numpy as np
import pytest

from tests.support import as_text, asked, close, example, flagged, numbers, published, refused, rows, run
from tests.transform.simulated import local_axes

IDIL = example("idil_stations")
POINTS, VELOCITIES = numbers(rows(IDIL), *"xyz"), numbers(rows(IDIL), "vx", "vy", "vz")


def moved(text, **options):
    return numbers(run("epoch", stations=text, from_="2000", to="2010", **options)["points"], *"xyz")


def test_the_published_idil_table():
    result = run("epoch", stations=IDIL, to="2014.51")
    close(numbers(result["points"], *"xyz"), numbers(published("published_stations_2014.51"), *"xyz"), 6e-4)
    close([result[f"mean_d{axis}"] for axis in "xyz"], [-0.501, -0.049, 0.148], 5e-4)


def test_the_whole_chain_lands_on_the_common_points():
    stations = numbers(run("epoch", stations=IDIL, to="2005.0")["points"], *"xyz")
    grid = run("convert", points=as_text("id,x,y,z", stations), from_="EPSG:5250", to="EPSG:5258")["points"]
    common = numbers(rows(example("idil_common_points")), "src_east", "src_north")
    close(numbers(grid, "east", "north")[[3, 2, 1]], common[[0, 1, 4]], 0.002)


def test_velocities_in_any_form():
    local = np.array([local_axes(point) @ velocity for point, velocity in zip(POINTS, VELOCITIES, strict=True)])
    expected = POINTS + 10 * VELOCITIES
    close(moved(as_text("id,x,y,z,ve,vn,vu", POINTS, local)), expected, 1e-8)
    close(moved(as_text("id,x,y,z,Ve (mm/yr),Vn (mm/yr),Vu (mm/yr)", POINTS, local * 1e3)), expected, 1e-8)
    in_millimetres = as_text("id,x,y,z,vx,vy,vz", POINTS, VELOCITIES * 1e3)
    close(moved(in_millimetres, velocity_unit="mm"), expected, 1e-8)
    unasked = run("epoch", stations=in_millimetres, from_="2000", to="2010")
    assert (unasked["assessment"], asked(unasked)) == ("doubt", {"velocity_unit": "mm"})


def test_a_missing_velocity_is_interpolated_and_marked():
    text = IDIL + "NEW,3780500.0,3388500.0,3849300.0,,,,2004.51\n"
    result = run("epoch", stations=text, to="2014.51")
    assert flagged(result["points"], "interpolated") == ["NEW"] and "NEW" in result["warnings"]
    velocity = numbers(result["shifts"], "dx", "dy", "dz")[-1] / 10
    assert (VELOCITIES.min(axis=0) <= velocity).all() and (velocity <= VELOCITIES.max(axis=0)).all()
    with refused("No velocity", "NEW"):
        run("epoch", stations=text, to="2014.51", missing="refuse")


def test_an_earthquake_and_sigmas():
    text = as_text(
        "id,x,y,z,vx,vy,vz,dx,dy,dz,sigma,svx,svy,svz", POINTS[:1], [[0.01, 0, 0, 1, 2, 3, 0.003, 4e-4, 4e-4, 4e-4]]
    )
    station = run("epoch", stations=text, from_="2000", to="2010", quake="17.08.2005")["points"]
    close(numbers(station, *"xyz", "sigma_x")[0], [*(POINTS[0] + [1.1, 2, 3]), 0.005], 1e-8)
    with refused("No epoch", "P1"):
        moved(text)


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("A 487014.7 4133650.9 700.0 0.01 0.01 0.01", "A (line 1)"),
        (as_text("id,x,y,z,vx,vy,vz", POINTS, VELOCITIES), "No epoch"),
    ],
)
def test_refusals(text, phrase):
    with refused(phrase):
        run("epoch", stations=text, to="2010")
