"""Inputs as grids of cells."""

import numpy as np
import pytest

from geocore.formats.tables.pieces import cut
from geocore.tools.grid import grid_view
from tests.formats.samples import gsi
from tests.support import as_text, job, run

SYSTEMS = {"from_": "ED50/TM42", "to": "ED50/geodetic"}


def grid(text, offset=None, **options):
    return grid_view(job("convert", points=text, **SYSTEMS | options), "points", offset, None, "en")


def test_the_pieces_of_any_line_give_it_back():
    rng = np.random.default_rng(0)
    for _ in range(3000):
        line, separator = "".join(rng.choice(list('a1 ,;\t"":'), rng.integers(1, 14))), rng.choice(list(",;\t"))
        assert separator.join(cut(line, separator)) == line


@pytest.mark.parametrize(
    ("text", "line", "cell"),
    [
        ("id,east,north\nA,490000.1,4133000.2\nB,490001.1,41330O0.2", 3, 2),
        ("# a remark\nNo;Y;X\n\nA;49O000,1;4133000,2\nB;490001,1;4133000,2\nC;490002,1;4133000,2", 4, 1),
        ("id,east,north\nA,490000.1,4133000.2\nB,,4133000.2", 3, 1),
        ("id,east,north\nA,490000.1,4133000.2\n49x.5,49x.5,4133000.2\nC,490002.1,4133000.2", 3, 1),
        ("id east north\nBM A 490000.1 4133000.2\nBM B 490001.1 4133000.2\nBM C 490001.1 41330O0.2", 4, 2),
        ('A "" 4133000.2 7.5\nB 490002.1 4133001.2 8.5', 1, 1),
        ("id,east,north\nA,490000.1,4133000.2\nB,490001,1,4133000.2", 3, None),
    ],
    ids=["letter", "remark", "empty", "same as the name", "names with blanks", "empty between blanks", "whole line"],
)
def test_the_faulty_cell_is_found(text, line, cell):
    fault = grid(text)["fault"]
    assert (fault["line"], fault["cell"]) == (line, cell)


def test_columns_are_the_readers_or_else_have_no_roles():
    view = grid("A 37 20 04.4 41 51 12.5\nB 37 20 05.4 41 51 13.5", from_="ED50/geodetic")
    assert view["rows"][0]["cells"] == ["A", "37 20 04.4", "41 51 12.5"] and view["roles"][1] == "latitude"
    assert grid("id,,east,north\nA,,490000.1,4133000.2")["roles"] == []
    book = gsi([("A", 1.5, "B", 1.25)])
    view = grid_view(job("level", observations=book), "observations", 0, None, "en")
    assert [row["pieces"] for row in view["rows"]] == [[line] for line in book.splitlines()]


def test_a_long_list_opens_at_the_page_with_the_fault():
    text = as_text("id,east,north", np.column_stack([490e3 + np.arange(300), np.full(300, 4133e3)]))
    view = grid(text.replace("490250.0", "490Z50.0"))
    assert (view["offset"], view["rows"][0]["line"], view["fault"]["line"], view["count"]) == (200, 201, 252, 301)


def test_columns_set_by_blanks_are_edited_with_tabs_and_mean_the_same():
    book = [
        "Nokta     Geri    Orta    İleri",
        "RS1       1.525",
        "SINIR101          1.210",
        "D1        1.830           0.912",
        "RS2                       1.238",
    ]
    view = grid_view(job("level", observations="\n".join(book)), "observations", 0, None, "en")
    assert view["rows"][2]["cells"] == ["SINIR101", "", "1.210", ""] and view["roles"]
    before, after = (
        run("level", observations=text, known="RS1 100.000")["points"]
        for text in ("\n".join(book), view["tabbed"].replace("SINIR101", "7"))
    )
    assert [row["height"] for row in after] == [row["height"] for row in before]
    netcad = grid('101 490000.10 4133000.20 7.50 0 "BINA" "a b" ""\n102 490001.10 4133000.20 7.50 0 "" "" ""')
    assert netcad["rows"][0]["cells"][3:7] == ["7.50", "0", "BINA", "a b"]
    assert grid("id east north\nA 490 000.1 4133000.2\nB 490 001.1 4133000.2")["separator"] == "\n"  # cells unknown
