import numpy as np
import pytest

from geocore import convert
from tests.support import asked, close, flagged, numbers, refused, run

SSC = """      ITRF2014 STATION POSITIONS AT EPOCH 2010.0 AND VELOCITIES
DOMES NB. SITE NAME        TECH. ID.  X/Vx  Y/Vy  Z/Vz  Sigmas  SOLN  DATA_START   DATA_END
------------------------------------------------------------------------------------------------------------------------
99901M001 Two words GNSS AAAA  4121000.100 2652000.400 4069000.700 0.0030 0.0006 0.0005  1 00:000:00000 15:001:00000
99901M001                                  -.01000       0.02000       0.01000 .00100 .00004 .00004
99901M001 Two words GNSS AAAA  4121000.500 2652000.400 4069000.700 0.0006 0.0006 0.0005  2 15:001:00000 21:001:00000
99901M001                                  -.01000       0.02000       0.01000 .00003 .00004 .00004
"""
GLOBK = """* Velocities relative to ITRF14
*   Long.       Lat.         E & N Rate      E & N Adj.      E & N +-   RHO        H Rate   H adj.    +-  SITE
   32.90000   39.00000    10.00   20.00    1.11    2.22    0.30    0.40  0.007     -2.00    3.33    0.50 WEST_GPS
   33.10000   39.00000    20.00   10.00    1.11    2.22    0.30    0.40 -0.000      2.00    3.33    0.50 EAST_GPS*
"""
BERNESE = """LOCAL GEODETIC DATUM: IGS14             {}

NUM  STATION NAME           {}     FLAG

  1  AAAA 99901M001    {}    A
"""
CRD = BERNESE.format(
    "EPOCH: 2010-01-01 00:00:00", "X (M)   Y (M)   Z (M)", "4121000.10000  2652000.40000  4069000.70000"
)
VEL = BERNESE.format("", "VX (M/Y)   VY (M/Y)   VZ (M/Y)", "-0.01000   0.02000   0.01000")
TEN_YEARS = {"from_": "2010", "to": "2020"}


@pytest.mark.parametrize(
    ("epoch", "x", "assessment"),
    [
        ("2014", 4121000.06, "good"),
        ("2015", 4121000.45, "good"),
        ("2020", 4121000.4, "good"),
        ("2025", 4121000.35, "doubt"),
    ],
)
def test_the_ssc_solution_that_is_valid_at_the_epoch(epoch, x, assessment):
    result = run("epoch", stations=SSC, to=epoch)
    assert [(row["id"], round(row["x"], 6)) for row in result["points"]] == [("AAAA", x)]
    assert result["assessment"] == assessment


def test_ssc_sigmas_and_damage():
    close(run("epoch", stations=SSC, to="2014")["points"][0]["sigma_x"], 0.005, 1e-12)
    with refused("Line 5", "SSC"):
        run("epoch", stations=SSC.replace("-.01000", "", 1), to="2014")


def test_a_globk_file_as_stations():
    result = run("epoch", stations=GLOBK, **TEN_YEARS)
    close(numbers(result["shifts"], "de", "dn", "du"), [[0.1, 0.2, -0.02], [0.2, 0.1, 0.02]], 1e-9)
    assert ([row["id"] for row in result["points"]], result["assessment"]) == (["WEST_GPS", "EAST_GPS"], "good")
    close(np.linalg.norm(numbers(result["points"], "sigma_x", "sigma_y", "sigma_z"), axis=1), 0.005 * 2**0.5, 1e-12)


@pytest.mark.parametrize("given", [{"stations": CRD, "velocities": VEL}, {"stations": CRD + VEL}])
def test_bernese_coordinates_and_velocities(given):
    result = run("epoch", to="2020", **given)
    close(numbers(result["points"], *"xyz"), [[4121000.0, 2652000.6, 4069000.8]], 1e-8)
    assert (result["points"][0]["id"], result["assessment"]) == ("AAAA", "good")


def test_grid_coordinates_move_along_true_east_and_north():
    start = np.array([[np.radians(39), np.radians(34.4), 900]])
    east, north, _ = convert(start, "TUREF/geodetic", "TUREF/TM33")[0]
    text = f"NN;Y;X;Kot;Ve (mm/yıl);Vn (mm/yıl);Vu (mm/yıl)\nA;{east};{north};900;0;100;5"
    result = run("epoch", stations=text, system="TUREF/TM33", **TEN_YEARS)
    # True north is turned against the grid's by the convergence, 1.4° × sin 39°.
    turn = np.radians(1.4) * np.sin(np.radians(39))
    close(
        numbers(result["points"], "east", "north", "height")[0] - [east, north, 900],
        [-np.sin(turn), np.cos(turn), 0.05],
        1e-4,
    )
    with refused("need their system"):
        run("epoch", stations=text, **TEN_YEARS)


def test_a_velocity_table_is_the_field_for_points_without_one():
    points = "id,lat,lon\nMID,39.0,33.0\nWEST_GPS,39.0,32.9"
    result = run("epoch", stations=points, velocities=GLOBK, **TEN_YEARS)
    close(numbers(result["shifts"], "de", "dn", "du"), [[0.15, 0.15, 0], [0.1, 0.2, -0.02]], 1e-9)
    assert (flagged(result["points"], "interpolated"), result["assessment"]) == (["MID"], "good")
    far = run("epoch", stations="id,lat,lon\nWEST_GPS,41.0,33.0", velocities=GLOBK, **TEN_YEARS)
    assert "More than 50 km" in far["warnings"] and flagged(far["points"], "interpolated") == ["WEST_GPS"]
    with refused("No velocity", "MID"):
        run("epoch", stations=points, velocities=GLOBK, missing="refuse", **TEN_YEARS)


def test_a_field_of_unknown_frame_is_a_question():
    for field in (GLOBK.partition("\n")[2], GLOBK.replace("relative to ITRF14", "in ITRF14, Eurasia fixed")):
        assert list(asked(run("epoch", stations="id,lat,lon\nA,39.0,33.0", velocities=field, **TEN_YEARS))) == ["frame"]


@pytest.mark.parametrize(
    ("text", "questions"),
    [
        ("Site Lon Lat VE VN SE SN\n(deg) (deg) (mm/yr) (mm/yr) (mm/yr) (mm/yr)\nA 33.0 39.0 -20.5 2.5 0.3 0.3", []),
        ("Lon,Lat,E (mm/yr),±,N (mm/yr),±,Station\n33.0,39.0,-20.5,0.3,2.5,0.3,A", ["velocity_unit"]),
        ("33.0 39.0 -20.5 2.5 0.3 0.3 0.01 A", ["format", "velocity_unit"]),
    ],
)
def test_published_velocity_tables(text, questions):
    result = run("epoch", stations=text, **TEN_YEARS)
    close(numbers(result["shifts"], "de", "dn"), [[-0.205, 0.025]], 1e-9)
    close(np.linalg.norm(numbers(result["points"], "sigma_x", "sigma_y", "sigma_z")), 0.003 * 2**0.5, 1e-12)
    assert list(asked(result)) == questions


@pytest.mark.parametrize(
    ("text", "rise", "questions"),
    [
        ("id,lat,lon,Ve (mm/yr),Vn (mm/yr),Vv (mm/yr)\nA,39,33,1,1,5", 0.05, []),
        ("id,lat,lon,V doğu (cm/yıl),V kuzey (cm/yıl),V yukarı (cm/yıl)\nA,39,33,1,1,0.5", 0.05, []),
        ("id,lat,lon,Ve (mm/yr),Vn (mm/yr),Subsidence (mm/yr)\nA,39,33,1,1,5", 0, ["column_6"]),
        ("# wrt EURA, IGS14\nid,lat,lon,ve,vn,vu\nA,39,33,0.01,0.01,0.005", 0.05, ["frame"]),
        ("Epok: 2005.0\nid,lat,lon,ve,vn,vu\nA,39,33,0.01,0.01,0.005", 0.05, ["epoch"]),
        ("id,lat,lon,ve,vn,vu,Year,DOY\nA,39,33,0.01,0.01,0.005,2009,74", 0.054, []),
        ("# lon lat vn ve sn se corr site\n33.0 39.0 0.01 0.02 0.001 0.001 0.0 A", 0, []),
    ],
)
def test_what_else_a_table_says_of_motion(text, rise, questions):
    result = run("epoch", stations=text, **TEN_YEARS)
    assert (round(result["shifts"][0]["du"], 6), list(asked(result))) == (rise, questions)


def test_an_epoch_in_the_headings():
    text = "id;X (2005.0);Y (2005.0);Z (2005.0);vx;vy;vz\nA;4121000.1;2652000.4;4069000.7;-0.01;0;0"
    result = run("epoch", stations=text, **TEN_YEARS)
    close(result["points"][0]["x"], 4120999.95, 1e-8)
    assert 'not "From epoch"' in result["warnings"]
