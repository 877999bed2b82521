import numpy as np
import pytest

from geocore import convert
from tests.support import as_text, close, example, flagged, numbers, refused, rows, run

IDIL = example("idil_gnss_levelling")
SEVEN = [f"AN{number}" for number in (22, 24, 25, 30, 31, 32, 33)]
PLACES, (ELLIPSOIDAL, LEVELLED) = (
    numbers(rows(IDIL), "east", "north"),
    numbers(rows(IDIL), "ellipsoidal", "orthometric").T,
)


def test_least_squares_misses_the_seven_and_says_that_the_robust_check_does_not():
    result = run("geoid", control=IDIL, model="plane")
    assert (round(result["mean"], 3), round(result["m0"] * 1e3, 1), flagged(result["points"])) == (20.510, 36.7, [])
    assert flagged(result["points"], "suspect") == SEVEN and "robust check names" in result["verdict"]
    assert "all have N = 20.5900" in result["warnings"]


@pytest.mark.parametrize(
    "options",
    [{"estimator": "robust", "model": "plane"}, {"estimator": "robust"}, {"exclude": SEVEN, "model": "plane"}],
)
def test_without_the_seven(options):
    result = run("geoid", control=IDIL, **options)
    assert [row["id"] for row in result["points"] if not row["used"]] == SEVEN
    assert (result["model"], round(result["m0"] * 1e3, 1), round(result["loo_rms"] * 1e3, 1)) == ("plane", 11.2, 12.0)
    above = [-row["residual"] * 1e3 for row in result["points"] if not row["used"]]
    assert (round(min(above)), round(max(above))) == (46, 114)


@pytest.mark.parametrize(
    "given",
    [
        {"control": as_text("NN,Y,X,Elip. Yük. (h),Ortometrik Yük. (H)", PLACES, ELLIPSOIDAL, LEVELLED)},
        {"control": as_text("id,Y,X,H,h", PLACES, LEVELLED, ELLIPSOIDAL)},
        {"control": as_text("id,E,N,h,N", PLACES, ELLIPSOIDAL, ELLIPSOIDAL - LEVELLED)},
        {"control": as_text("id,Y,X,h", PLACES, ELLIPSOIDAL), "heights": as_text("id,height", LEVELLED)},
    ],
)
def test_any_two_heights(given):
    result = run("geoid", model="plane", **given)
    close([result["mean"], result["m0"]], [np.mean(ELLIPSOIDAL - LEVELLED), 0.0367], 5e-5)


def test_geodetic_coordinates_give_the_same_surface():
    degrees = np.degrees(convert(np.column_stack([PLACES, ELLIPSOIDAL]), "EPSG:5258", "EPSG:5252")[:, :2])
    result = run("geoid", control=as_text("id,Enlem,Boylam,h,H", degrees, ELLIPSOIDAL, LEVELLED), model="plane")
    close(
        numbers(result["points"], "residual"),
        numbers(run("geoid", control=IDIL, model="plane")["points"], "residual"),
        1e-6,
    )
    with refused("degrees"):
        run("geoid", control=as_text("id,east,north,h,H", degrees, ELLIPSOIDAL, LEVELLED))


def test_applying_it_both_ways():
    places = np.array([PLACES.mean(axis=0), [480e3, 4130e3]])
    down = run("geoid", control=IDIL, model="plane", apply=as_text("id,east,north,ellipsoidal", places, [800, 800]))
    mean = np.mean(ELLIPSOIDAL - LEVELLED)
    close(
        numbers(down["applied"], "geoid_height", "height", "sigma")[0],
        [mean, 800 - mean, down["m0"] * np.sqrt(36 / 35)],
        1e-9,
    )
    assert flagged(down["applied"], "extrapolated") == ["P2"]
    heights = as_text("id,east,north,orthometric", places, numbers(down["applied"], "height"))
    close(numbers(run("geoid", control=IDIL, model="plane", apply=heights)["applied"], "height"), 800, 1e-9)


def test_gnss_against_levelled_differences():
    line = run("geoid", control=IDIL, model="plane", lines="AN1 AN2 2.9848")["lines"][0]
    first, second = (
        run("geoid", control=IDIL, model="plane", exclude=[name], apply=IDIL)["applied"][row]
        for row, name in enumerate(("AN1", "AN2"))
    )
    close(line["difference"], second["height"] - first["height"] - 2.9848, 1e-9)


def test_heights_that_contradict_each_other():
    with refused("Line 2", "not h − H"):
        run("geoid", control="id,east,north,h,H,geoid\nA,1,2,720.5,700.0,-20.5")


def test_swapped_further_points():
    assert "swapped" in run("geoid", control=IDIL, model="plane", apply="Q 4135000.0 489000.0 770.0")["warnings"]


def test_a_poor_surface_gets_no_good_verdict():
    assert (
        "poor" in run("geoid", control="A 490000 4130000 20.0\nB 495000 4130000 20.3\nC 490000 4135000 20.6")["verdict"]
    )
