import random

import numpy as np
import pytest

from geocore.formats.files import decode
from geocore.formats.questions import Inquiry
from geocore.formats.tables.layout import Dialect, Layout
from geocore.formats.tables.reader import assign, finish, split_table
from geocore.formats.tables.reading import start_reading
from tests.support import close, refused

PLANE = ("east", "north", "height")
POINTS = Layout(PLANE, ((PLANE[:2],),), (PLANE[:2], PLANE), aliases={"z": "height", "elevation": "height"}, plane=("",))
PLACES = Layout(("lat", "lon", "epoch"), ((("lat", "lon"),),), (("lat", "lon"),))
NAMES = ["007", "1E5", "N47-G001", "P31/N506", "ŞİRİN1", "12", "nan", "1.10"]
HEADERS = [
    None,
    ["id", "east", "north", "height"],
    ["Nokta No", "Y", "X", "Kot"],
    ["NN", "SAĞA", "YUKARI", "KOT"],
    ["Point", "Easting (m)", "Northing (m)", "Elevation [m]"],
    ["NOKTA ADI", "Y (Sağa)", "X (Yukarı)", "Z"],
]
SPELLINGS = [(".", ""), (",", ""), (",", "."), (".", ","), (",", " "), (",", "\u00a0")]


def read(text, layout=POINTS, roles=None, inquiry=None, **dialect):
    reading = start_reading(split_table(text, layout), layout, Dialect(**dialect), inquiry or Inquiry())
    if roles:
        assign(reading, roles)
    return finish(reading)


def spelled(pick, names, values):
    """The bytes of a table in one of the ordinary ways of writing it."""
    separator, (mark, group), header = (
        pick.choice(["\t", ";", ",", " ", "   "]),
        pick.choice(SPELLINGS),
        pick.choice(HEADERS),
    )
    encoding = pick.choice(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1254"])
    minus, plus, always = (
        pick.choice("-" if encoding == "cp1254" else "-\u2212"),
        pick.choice(["", "", "+"]),
        pick.random() < 0.2,
    )

    def number(value):
        text = f"{value:{plus},.3f}".translate({ord(","): group, ord("."): mark, ord("-"): minus})
        return f'"{text}"' if always or separator[0] in text else text

    lines = [
        separator.join([f'"{name}"' if always else name, *map(number, row)])
        for name, row in zip(names, values, strict=True)
    ]
    if header:
        heading = separator.join(header)
        lines[2:2] = [heading] * (pick.random() < 0.2)
        lines[:0] = [heading] + [separator.join(["", "m", "m", "m"])] * (pick.random() < 0.2)
    if separator.strip(" ") and pick.random() < 0.2:
        lines = [line + separator * 2 for line in lines]
    for extra in ("", "# measured again", "  "):
        if pick.random() < 0.3:
            lines.insert(pick.randrange(len(lines) + 1), extra)
    title = ["İdil belediyesi koordinat özeti"] * (pick.random() < 0.3)
    return pick.choice(["\n", "\r\n", "\r"]).join(title + lines).encode(encoding)


def test_any_ordinary_spelling_gives_the_same_numbers():
    for seed in range(600):
        pick, rng = random.Random(seed), np.random.default_rng(seed)
        names = pick.sample(NAMES, 5)
        values = rng.uniform([4e5, 4e6, -50], [6e5, 4.5e6, 1500], (5, 3)).round(3)
        data = spelled(pick, names, values.tolist())
        inquiry = Inquiry()
        table = read(decode(data).text, inquiry=inquiry)
        assert inquiry.questions.keys() <= {"header"}, data  # a title of four words, between blanks
        assert (table.names, table.stack(*PLANE).tolist()) == (names, values.tolist()), data


@pytest.mark.parametrize(
    ("text", "names"),
    [
        ('12 490001.25 4130002.50 7.00 0 "" "" ""\r\n', ["12"]),
        ('12,490001.25,4130002.50,7.00,0,"a b","",""\r\n', ["12"]),
        ("N472 0001 490001.25 4130002.50 7.00", ["N472 0001"]),
        ("id\teast\tnorth\theight\nN472 0001\t490001,25\t4130002,50\t7", ["N472 0001"]),
        ("Kod;X;Y;Kot;NN\nsınır;4130002.5;490001.25;7;A", ["A"]),
        ("name,x,y,z\nA,490001.25,4130002.5,7", ["A"]),
        ("id,E,N,height (mm),remark\nA,490001.25,4130002.5,7000,old", ["A"]),
        ("490001.25 4130002.50 7.00", ["1"]),
    ],
)
def test_layouts(text, names):
    table = read(text)
    assert (table.names, table.stack(*PLANE).tolist()) == (names, [[490001.25, 4130002.5, 7]])


def test_the_user_decides_the_columns_and_the_axes():
    assert read("A 1.5 2.5", roles=["id", "north", "east"]).stack("east", "north").tolist() == [[2.5, 1.5]]
    assert read("id,x,y\nA,1.5,2.5", axes="yx").stack("east", "north").tolist() == [[2.5, 1.5]]
    inquiry = Inquiry()
    assert read("id,x,y\nA,1.5,2.5", inquiry=inquiry).stack("east", "north").tolist() == [[1.5, 2.5]]
    assert inquiry.questions["axes"].is_open


@pytest.mark.parametrize(
    ("row", "phrase"),
    [
        ("B;48701O.70;4133650.9", "48701O.70"),
        ("B;NaN;4133650.9", "NaN"),
        ("B;inf;4133650.9", "inf"),
        ("B;1e999;4133650.9", "1e999"),
        ("B;;4133650.9", "missing"),
        ("B;487014.7", "missing"),
        ("B;487014,70;4133650.9", "487014,70"),
        ("B;487,014;4133650.9", "decimal mark"),
        (";487014.7;4133650.9", "name is missing"),
        ("A;487014.7;4133650.9", "already stands on line 2"),
        ('"B;487014.7;4133650.9', "quotation mark"),
    ],
)
def test_a_bad_row_is_refused_by_its_line(row, phrase):
    with refused("Line 4", phrase):
        read(f"id;east;north\nA;487001.25;4133000.5\n\n{row}\nC;487002.25;4133001.5\n")


@pytest.mark.parametrize("first", ["A;48701O.70;4133650.9", "A;487014.7", "A;x487014.7;4133650.9"])
def test_a_bad_first_row_is_not_taken_for_a_title(first):
    with refused("Line 1"):
        read(f"{first}\nB;487001.25;4133000.5\nC;487002.25;4133001.5\n")


def test_whole_numbers_in_the_first_rows_are_no_title():
    heights = Layout(("height",), ((("height",),),), (("height",),))
    assert read("A 100\nB 101\nC 102,5", heights).column("height").tolist() == [100, 101, 102.5]


def test_a_spreadsheets_total_is_no_point():
    with refused("Line 5", "TOPLAM"):
        read("id,east,north\n,-,-\nA,1.5,2.5\nB,3.5,4.5\nTOPLAM,5.0,7.0")


def test_no_row_is_dropped_silently():
    table = read("id,east,north\nA,1.5,2.5\n#B,3.5,4.5\nA,1.5,2.5\n")
    assert [warning.key for warning in table.warnings] == ["warning.comment_rows", "warning.repeated_rows"]


@pytest.mark.parametrize(
    ("cell", "degrees"),
    [
        ("37.351417", 37.351417),
        ("37°21'05.1\"N", 37.35141667),
        ("37° 21′ 05,1″ S", -37.35141667),
        ("37 21 05.1", 37.35141667),
        ("-0 30 00", -0.5),
        ("37:21.085", 37.35141667),
        ("41.5g", 37.35),
    ],
)
@pytest.mark.parametrize("separator", [";", "\t"])
def test_angles(cell, degrees, separator):
    close(np.degrees(read(separator.join(["A", cell, "41 53 20.5"]), PLACES).column("lat")), degrees, 1e-8)


def test_angles_between_blanks_and_in_gon():
    close(np.degrees(read("A 37 21 05.1 41 30 00", PLACES).stack("lat", "lon")), [[37.35141667, 41.5]], 1e-8)
    close(np.degrees(read("NN;Enlem (gon);Boylam (gon)\nA;50;100", PLACES).stack("lat", "lon")), [[45, 90]], 1e-12)


@pytest.mark.parametrize("cell", ["37°61'00\"", "41°30'00\"E", "37.5 21 05"])
def test_bad_angles(cell):
    with refused("Line 1", cell):
        read(f"A;{cell};41.5", PLACES)


@pytest.mark.parametrize("cell", ["2014.5068493", "2014,5068493", "05.07.2014", "2014-07-05"])
def test_epochs(cell):
    close(read(f"id;lat;lon;Tarih\nA;37.5;41.5;{cell}", PLACES).column("epoch"), 2014 + 185 / 365, 1e-7)


def test_an_ambiguous_date_is_refused():
    with refused("Line 2", "05/07/2014"):
        read("id;lat;lon;date\nA;37.5;41.5;05/07/2014", PLACES)


def test_limits():
    with refused("60 MB"):
        decode(bytes(60_000_001))
    with refused("1000000 rows"):
        read("A 1 2\n" * 1_000_200)
    with refused("too long"):
        read("A " + "1 " * 300)
