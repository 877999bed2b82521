import numpy as np
import pytest

from tests.support import close, example, flagged, numbers, objections, published, refused, run

IDIL = example("idil_levelling")
KNOWN = {"one": "id,height\nAN20,741.9553", "two": example("idil_known")}


def by_name(table):
    return {row["id"]: row for row in table}


@pytest.mark.parametrize(("datum", "dof", "m0", "pvv"), [("one", 92, 5.512, 2795.5), ("two", 93, 5.493, 2805.9)])
def test_the_published_idil_adjustment(datum, dof, m0, pvv):
    result = run("level", observations=IDIL, known=KNOWN[datum])
    assert (result["dof"], round(result["m0"] * 1e3, 3), round(result["pvv"] * 1e6, 1)) == (dof, m0, pvv)
    heights, points = published(f"published_heights_{datum}"), by_name(result["points"])
    assert len(heights) == len(points) == 35
    found = numbers([points[row["id"]] for row in heights], "height", "sigma")
    close(found, numbers(heights, "height", "sigma_mm") * [1, 1e-3], 6e-5)

    expected, found = published(f"published_observations_{datum}"), result["observations"]
    assert [(row["from"], row["to"]) for row in found] == [(row["from"], row["to"]) for row in expected]
    close(numbers(found, "sigma_adjusted") * 1e3, numbers(expected, "sigma_adjusted_mm"), 0.06)
    if datum == "two":
        close(numbers(found, "residual"), numbers(expected, "residual_m"), 6e-5)
    else:
        close(numbers(found, "residual", "statistic") * [1e3, 1], numbers(expected, "residual_mm", "tau"), 0.006)
        close(numbers(found, "qvv"), numbers(expected, "qvv"), 6e-5)


def test_the_other_idil_figures():
    result = run("level", observations=IDIL)
    worst = max(result["observations"], key=lambda row: row["statistic"])
    assert (worst["from"], worst["to"], round(worst["statistic"], 2)) == ("AN25", "AN32", 2.74)
    close(result["critical"], 3.445, 5e-4)
    close(
        [by_name(result["points"])[name]["sigma"] * 1e3 for name in ("AN1", "AN20", "AN13")], [3.38, 3.52, 4.63], 5e-3
    )
    beyond = [
        ({row["from"], row["to"]}, round(row["per_root_km"] * 1e3, 1)) for row in result["sections"] if row["exceeded"]
    ]
    assert beyond == [({"AN19", "AN21"}, 12.8)]
    assert (len(result["sections"]), len(result["loops"])) == (63, 29)
    assert not any(row["exceeded"] for row in run("level", observations=IDIL, section_tolerance="13")["sections"])

    single = run("level", observations=IDIL, per_test=True)
    close(single["critical"], 1.955, 5e-4)
    assert sum(row["outlier"] for row in single["observations"]) == 7


def test_a_blunder_is_named_removed_or_switched_off():
    wrong = IDIL.replace("AN3,AN4,21.7336", "AN3,AN4,21.7836")
    assert run("level", observations=wrong)["verdict"].startswith("AN3→AN4 is an outlier")
    removed, off = (
        run("level", observations=wrong, remove_outliers=True),
        run("level", observations=wrong, exclude=["AN3>AN4"]),
    )
    assert [row["id"] for row in removed["removals"]] == ["AN3→AN4"]
    without = run("level", observations=IDIL.replace("AN3,AN4,21.7336,1.274\n", ""))
    for result in (removed, off):
        close(
            [result["m0"], by_name(result["points"])["AN4"]["height"]],
            [without["m0"], by_name(without["points"])["AN4"]["height"]],
            1e-9,
        )


def test_a_known_height_that_does_not_fit():
    result = run("level", observations=IDIL, known=KNOWN["two"] + "AN1,707.80\n")
    assert flagged(result["known"]) == ["AN1"] and "known height of AN1" in result["verdict"]
    assert "a further one" in run("level", observations=IDIL, known=KNOWN["one"] + "\nAN1,707.80")["verdict"]


def test_the_global_test_needs_sigma0():
    assert "global_test" not in run("level", observations=IDIL)
    strict = run("level", observations=IDIL, sigma0="3", test="baarda")
    close([strict["global_test"], strict["global_critical"]], [2795.5 / 9, 115.39], 0.01)
    assert "global test fails" in strict["warnings"]


@pytest.mark.parametrize(
    ("heading", "cells"),
    [
        ("S (km)", "1 3"),
        ("Uzunluk (m)", "1000 3000"),
        ("setups", "4 12"),
        ("Ağırlık", "3 1"),
        ("sigma (mm)", f"1 {3**0.5}"),
    ],
)
def test_kinds_of_weight(heading, cells):
    text = "Başlangıç Noktası;Bitiş Noktası;Dh (m);{}\nA;B;1.000;{}\nB;A;-1.004;{}".format(heading, *cells.split())
    close(run("level", observations=text, known="A 10.0")["points"][1]["height"], 11.001, 1e-9)


def test_a_length_without_a_unit_is_not_guessed_silently():
    assert "taken as m" in run("level", observations="A B 1.000 850\nB A -1.004 850")["warnings"]


@pytest.mark.parametrize(
    ("rows", "known", "phrases"),
    [
        ("K1,K2,1.5,1", "one", ["not connected", "K1, K2"]),
        ("K1,K2,1.5,1", "", ["not connected", "K1, K2"]),
        ("AN1,AN1,0.5,1", "", ["itself", "AN1→AN1"]),
        ("AN1,K1,0.5,0", "", ["Line 128", "AN1→K1", "greater than zero"]),
        ("AN1,K1,0.5,-1", "", ["Line 128", "greater than zero"]),
        ("", "id,height\nAN99,700", ["not in the network", "AN99"]),
    ],
)
def test_faults_are_named_by_their_points(rows, known, phrases):
    with refused(*phrases):
        run("level", observations=IDIL + rows, known=KNOWN.get(known, known))


def test_a_spur_a_wrong_sign_and_a_single_loop():
    spur = run("level", observations=IDIL + "AN1,K1,0.5,1")
    assert spur["observations"][-1]["status"] == "uncontrolled" and "heights: AN1→K1" in spur["warnings"]
    assert "wrong in AN3→AN4" in run("level", observations=IDIL.replace("AN3,AN4,21.7", "AN3,AN4,-21.7"))["warnings"]
    loop = run("level", observations="from,to,dh,km\nA,B,1,1\nB,C,1,1\nC,A,-2.1,1", test="baarda", sigma0="2")
    assert "cannot tell it from B→C, C→A" in loop["verdict"]


def test_a_line_with_no_check():
    result = run("level", observations="from,to,dh,km\nA,B,1,1\nB,C,1,1", known="A 10.0")
    assert result["m0"] is None and "nothing was checked" in result["verdict"]
    assert np.isnan(numbers(result["points"], "sigma")[1:]).all()


def test_a_single_line_between_two_benchmarks_has_a_tolerance():
    line = "from,to,dh,length_m\nRS1,P1,1.234,450\nP2,P1,0.512,380\nP2,RS2,2.101,520"
    result = run("level", observations=line, known="RS1 100.000\nRS2 102.923")
    close(np.abs(numbers(result["ties"], "closure", "length")), [[0.1, 1350]], 1e-9)
    assert result["assessment"] == "bad" and "by 100 mm; the tolerance is 17 mm" in result["verdict"]
    assert objections(run("level", observations=line, known="RS1 100.000\nRS2 102.833")) == {"outliers": "doubt"}
    ties = run("level", observations=IDIL, known=KNOWN["two"] + "AN1,707.7265\nAN13,800.0")["ties"]
    assert [("AN13" in (row["from"], row["to"])) for row in ties] == [row["exceeded"] for row in ties] and len(
        ties
    ) == 3


def test_known_heights_are_tested_in_the_free_datum_too():
    assert (
        "known height of AN1"
        in run("level", observations=IDIL, known=KNOWN["two"] + "AN1,707.80", datum="free")["verdict"]
    )


def test_a_sigma_of_zero_holds_a_height_among_weighted_ones():
    known = "id,height,sigma_mm\nAN20,741.9553,0\nAN35,754.4602,5"
    close(
        by_name(run("level", observations=IDIL, known=known, datum="weighted")["points"])["AN20"]["height"],
        741.9553,
        1e-9,
    )


def test_free_parts_with_datum_points_of_their_own():
    result = run("level", observations=IDIL + "K1,K2,1.5,1", datum_points=["AN1", "K1"])
    on_known = run(
        "level", observations=IDIL + "K1,K2,1.5,1", datum_points=["AN20", "K1"], known=KNOWN["two"], datum="free"
    )
    close([by_name(on_known["points"])[name]["height"] for name in ("AN20", "K2")], [741.9553, 1.5], 1e-9)
    close([by_name(result["points"])[name]["height"] for name in ("AN1", "K2")], [0, 1.5], 1e-9)


def test_every_known_height_is_listed_with_whether_it_is_held():
    result = run("level", observations="A B 1.000 1\nB C 1.000 1", known="A 100.000\nC 102.020", release=["C"])
    assert [(row["id"], row["held"]) for row in result["given"]] == [("A", True), ("C", False)]
    close(numbers(result["given"], "given", "height", "difference"), [[100, 100, 0], [102.02, 102, -0.02]], 1e-9)


def test_heights_are_in_doubt_when_every_known_one_is_let_go():
    result = run("level", observations="A B 1.000 1\nB C 1.000 1\nC A -2.001 1", known="A 850.000", release=["A"])
    assert result["assessment"] == "doubt" and "None of the known heights is held" in result["verdict"]
