"""Tables in which a column could be taken for another."""

import pytest

from tests.support import close, example, job, numbers, refused, run

GNSS = example("idil_gnss_levelling")
SHIFTED = "\nA;1000;1000;1100;1200\nB;2000;1000;2100;1200\nC;2000;2000;2100;2200"


def point(text, system):
    result = run("convert", points=text, from_=system, to=system)
    return result["points"][0], result["warnings"]


@pytest.mark.parametrize(
    "text",
    [
        "Nokta;Enlem;;;Boylam;;\nA;-33;27;00,0;-70;39;36,0",
        "id,lat_deg,lat_min,lat_sec,lon_deg,lon_min,lon_sec\nA,-33,27,0,-70,39,36.0",
        "NN;Enlem Derece;Dakika;Boylam Derece;Dakika\nA;-33;27,0;-70;39,6",
        "A;33;27;00,0;S;70;39;36,0;W",
        "id,lat,NS,lon,EW,height\nA,33.45,S,70.66,W,10",
        "A 33.45 S 70.66 W",
        "7;S;33.45;W;70.66",
    ],
)
def test_an_angle_in_several_columns(text):
    found = point(text, "EPSG:4326")[0]
    close([found["lat"], found["lon"]], [-33.45, -70.66], 1e-12)


def test_whole_degrees_and_a_code_stay_apart():
    found = point("id;lat;lon;height;code\nA;37;41;10;B", "EPSG:4326")[0]
    close([found["lat"], found["lon"], found["height"]], [37, 41, 10], 1e-12)


@pytest.mark.parametrize(
    ("text", "height"),
    [
        ("Nokta;X;Y;Z;Sağa;Yukarı\nA;3779987.455;3388783.767;3849500.920;487014.70;4133650.95", None),
        ("Name;Easting;Northing;Ht;Antenna Height\nA;487014.70;4133650.95;750.10;2.00", 750.1),
        ("NN;Y;X;Anten Yük.\nA;487014.70;4133650.95;2.00", None),
        ("A,487014.70,4133650.95,750.10,5", 750.1),
        ('A 487014.70 4133650.95 750.10 0 "" "" ""\nB 487015.70 4133650.95 750.10', 750.1),
        ("Nokta No;Sağa;Yukarı;Yükseklik\n;Y;X;h\nA;487014.70;4133650.95;750.10", 750.1),
        ("DOM;42;Dilim;3\nNN;Y;X\nA;487014.70;4133650.95", None),
        ("Nokta No  Y (m)  X (m)\nA 487014.70 4133650.95\nNokta No  Y (m)  X (m)\nB 487114.70 4133650.95", None),
    ],
)
def test_only_a_height_is_the_height(text, height):
    found = point(text, "EPSG:5258")[0]
    assert (found["id"], round(found["east"], 4), found["height"]) == ("A", 487014.7, height)


def test_a_guessed_column_is_warned_of():
    assert "N (geoid)" in point("A 487014.70 4133650.95 750.10 20.5", "EPSG:5258")[1]
    assert "H (orthometric)" in run("geoid", control=GNSS.partition("\n")[2])["warnings"]


@pytest.mark.parametrize(
    ("header", "shift"),
    [("NN;Y;X;Y1;X1", 100), ("NN;Y;X;Y.1;X.1", 100), ("NN;Y2;X2;Y1;X1", -100), (";Hedef;;Kaynak;\nNN;Y;X;Y;X", -100)],
)
def test_which_side_is_the_source(header, shift):
    close(run("transform", common=header + SHIFTED, apply="Q 1500.0 1500.0")["applied"][0]["east"], 1500 + shift, 1e-9)


@pytest.mark.parametrize("place", [3, 5])
def test_a_height_among_common_points_without_a_header(place):
    lines = [line.split(",") for line in example("idil_common_points").splitlines()[1:]]
    text = "\n".join(" ".join([*cells[:place], "750.25", *cells[place:]]) for cells in lines)
    close(run("transform", common=text)["m0"], 0.015719, 5e-7)


def test_heights_in_one_dimension():
    close(run("transform", common=GNSS.partition("\n")[2], model="height1d")["m0"], 0.0367, 5e-5)
    options = {"common": GNSS, "model": "height1d", "apply": "id,east,north,orthometric\nQ,491000,4135000,730"}
    with refused("H (orthometric)", "Inverse"):
        run("transform", **options)
    close(run("transform", inverse=True, **options)["applied"][0]["height"], 750.5, 0.02)


def test_a_grid_headed_y_x_z_in_three_dimensions():
    text = "NN,Y,X,Z\nA,487000.5,4133000.5,{}\nB,489000.5,4133000.5,{}\nC,487000.5,4136000.5,{}".format
    result = run(
        "transform",
        common=text(700, 720, 750),
        target=text(701, 721, 751),
        model="bursa-wolf",
        apply="Q 488000.5 4134000.5 710.0",
    )
    close(numbers(result["applied"], "east", "north", "height"), [[488000.5, 4134000.5, 711]], 1e-7)


def test_a_level_books_other_columns():
    with refused("No column", "dh"):
        run("level", observations="Başlangıç;Bitiş;Sabah;Akşam;Fark (mm)\nA;B;1.235;-1.233;2")
    for back in ("-1.233", "1.233"):
        both = run("level", observations=f"Başlangıç;Bitiş;Gidiş;Dönüş;Fark (mm)\nA;B;1.235;{back};2\nB;C;1.0;;")
        assert [(row["from"], row["dh"]) for row in both["observations"]] == [("A", 1.235), ("B", -1.233), ("B", 1)]
    assert "was read as dh" in run("level", observations="Nokta 1;Nokta 2;Fark\nA;B;1.235")["warnings"]
    book = "Durulan;Bakılan;Dh (m);Fark (mm);Hata Sınırı (mm);S (km)\nA;B;1.234;2;12;0.8"
    for known in ("NN;Y;X;h;H\nA;487014.7;4133650.9;120.0;100.0", "id,height,sigma_mm\nA,100,0.0"):
        result = run("level", observations=book, known=known)
        assert (result["weights"], round(result["points"][1]["height"], 6)) == ("length", 101.234)
    assert "was read as height" in run("level", observations=book, known="NN;Elip. Yük. (h)\nA;120.0")["warnings"]
    with refused("Line 1", "no height"):
        run("level", observations=book, known="A 487014.70 4133650.95")


@pytest.mark.parametrize("heading", ["t0", "Reference epoch", "ref_epoch", "Referans Epoğu", "Ölçü Tarihi"])
def test_a_stations_own_epoch_and_one_unit_for_all_velocities(heading):
    text = f"id;x;y;z;vx (mm/yr);vy;vz;svx;svy;svz;{heading}\nA;3779987;3388783;3849500;-33;-0.2;0.1;0.5;0.5;0.5;2005.0"
    found = run("epoch", stations=text, from_="1998", to="2015")["points"]
    close(numbers(found, "x", "y", "sigma_z"), [[3779986.67, 3388782.998, 0.005]], 1e-8)


def test_a_plain_height_beside_an_orthometric_one():
    assert (
        job("geoid", control=GNSS.replace("ellipsoidal", "Height")).table("control").has("ellipsoidal", "orthometric")
    )
