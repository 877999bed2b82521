"""An office's slips that leave a fit as good as ever, and its result wrong."""

import numpy as np
import pytest

from geocore.cli import main
from geocore.report.export import export_cautions
from tests.support import as_text, asked, check, job, objections, refused, run
from tests.tools.test_site import calibrate, survey

ED50 = np.random.default_rng(3).uniform(-1000, 1000, (8, 2)) + np.array([487_000, 4_398_000])
ITRF = (ED50 - [27.4, 185.3] + np.random.default_rng(4).normal(0, 0.01, (8, 2))).round(3)
UTM = (ED50 - [500_000, 0]) * 0.9996 + [500_000, 0]
NAMES = {"source_name": "ED50", "target_name": "ITRF96"}


def fitted(source, target, header="id,Y,X,Y,X", **more):
    return run("transform", common=as_text(header, source.round(3), target), **more)


def test_names_that_suit_the_lists_pass():
    for header in ("id,Y,X,Y,X", "id,ED50 Y,ED50 X,ITRF Y,ITRF X"):
        assert fitted(ED50, ITRF, header, **NAMES)["assessment"] == "good"


@pytest.mark.parametrize(
    ("header", "phrase"),
    [("id,ITRF96 Y,ITRF96 X,ED50 Y,ED50 X", "read as the source are ITRF96"), ("id,Y,X,Y,X", "the opposite way")],
)
def test_names_that_contradict_the_lists(header, phrase):
    result = fitted(ITRF, ED50, header, **NAMES)
    assert objections(result) == {"sides": "doubt"} and phrase in result["verdict"]


def test_lists_in_two_projections_need_their_systems():
    result = fitted(UTM, ITRF)
    ppm = float(check(result, "sides")["text"].split()[3])
    assert objections(result) == {"sides": "doubt"} and abs(ppm - 400) < 15
    assert fitted(UTM, ITRF, source_system="ED50/UTM36N", target_system="TUREF/TM33")["assessment"] == "good"
    turned = (ITRF - ITRF[0]) @ [[np.cos(0.03), np.sin(0.03)], [-np.sin(0.03), np.cos(0.03)]] + [743_000, 4_400_000]
    assert "1.72°" in check(fitted(ED50, turned), "sides")["text"]
    assert fitted(UTM - UTM[0] + 5000, ITRF)["assessment"] == "good"  # a local grid may have any scale


def test_one_list_given_twice():
    assert "very same coordinates" in check(fitted(ITRF, ITRF), "sides")["text"]


def test_the_list_with_exchanged_axes_is_the_one_that_is_named():
    with refused("swapped in the target"):
        run("transform", common=as_text("id,east,north", ED50), target=as_text("id,east,north", ITRF[:, ::-1]))


def test_a_lone_source_list_asks_for_the_target():
    with refused("as a separate list"):
        run("transform", common=as_text("id,east,north", ED50))


def test_a_wrong_height_among_five_shows_against_the_plan():
    rows = survey(5, seed=2)[0]
    assert check(calibrate(rows), "plan_height")["state"] == "passed"
    rows[2, 5] += 0.2
    result = calibrate(rows, alpha="0.001")  # at which two degrees of freedom find no outlier
    design = np.column_stack([np.ones(5), rows[:, 3:5]])
    m0 = np.sqrt(np.linalg.lstsq(design, rows[:, 5] - rows[:, 2])[1][0] / 2)
    own = check(result, "plan_height")
    rests = [np.linalg.lstsq(np.delete(design, at, 0), np.delete(rows[:, 5] - rows[:, 2], at))[1][0] for at in range(5)]
    assert np.flatnonzero(np.sqrt(rests) < 0.04).tolist() == [1, 2]  # the others fit without either
    assert (objections(result), own["points"], own["flags"]) == ({"plan_height": "doubt"}, ["P3", "P2"], [])
    assert own["figure"] == pytest.approx(m0, rel=0.01)
    assert calibrate(rows, exclude=["P3:height"])["m0_height"] < 0.02


def test_ncn_says_which_heights_are_only_zeros():
    points = "id,east,north,height\nA,487000,4398000,900\nB,487100,4398100,\n"
    report = job("transform", common=as_text("id,Y,X,Y,X", ED50, ITRF), apply=points).run()
    (caution,) = export_cautions(report, "ncn", "applied")
    assert caution.text().endswith("written with 0: B.")


def test_points_that_are_already_in_the_target_system():
    there = as_text("id,east,north", ITRF[:3], prefix="Q")
    result = fitted(ED50, ITRF, apply=there)
    assert check(result, "recurring")["points"] == ["P1", "P2", "P3"] and "--inverse" in str(result["checks"])
    assert fitted(ED50, ITRF, apply=there, inverse=True)["assessment"] == "good"
    for prefix, expected in (("P", "doubt"), ("Q", "good")):  # a single one counts only by its name
        assert fitted(ED50, ITRF, apply=as_text("id,east,north", ITRF[:1], prefix=prefix))["assessment"] == expected


def drawing_of(points):
    entities = "".join(f"0\nPOINT\n8\n0\n10\n{east}\n20\n{north}\n" for east, north in points.tolist())
    return f"0\nSECTION\n2\nENTITIES\n{entities}0\nENDSEC\n0\nEOF\n".encode()


@pytest.mark.parametrize(
    ("name", "points", "phrase"),
    [
        ("koy_ED50.dxf", ED50, ""),
        ("koy.dxf", ITRF, "was transformed before"),
        ("koy_ITRF96.dxf", ED50[:3] + 5, "says another datum than ED50"),
    ],
)
def test_a_drawing_that_is_already_there(name, points, phrase):
    result = fitted(ED50, ITRF, "id,ED50 Y,ED50 X,ITRF Y,ITRF X", drawing={name: drawing_of(points)})
    assert phrase in result["verdict"] and ("recurring" in objections(result)) == bool(phrase)


@pytest.mark.parametrize("inverse", [False, True])
def test_control_that_is_measured_again_on_a_site(inverse):
    rows = survey()[0]
    header, again = ("id,east,north,H", rows[:2, 3:]) if inverse else ("id,lat,lon,h", rows[:2, :3])
    assert "recurring" not in objections(calibrate(rows, apply=as_text(header, again), inverse=inverse))
    own = check(calibrate(rows, apply=as_text(header, again + np.array([0, 0, 2])), inverse=inverse), "recurring")
    assert own["points"] == ["P1", "P2"] and own["figure"] == pytest.approx(2, abs=0.02)


def test_names_that_the_two_lists_spell_differently():
    target = as_text("id,east,north", ITRF).replace("P3", "P.3")
    assert "names" in asked(run("transform", common=as_text("id,east,north", ED50), target=target))


@pytest.mark.parametrize(
    ("name", "north", "expected"), [("CHK_p.1", 5e-6, True), ("Q", 0, True), ("Q", 5e-6, False), ("P11", 5e-6, False)]
)
def test_a_check_shot_is_known_by_its_place_or_by_a_like_name(name, north, expected):
    rows = survey()[0]
    shot = f"id,lat,lon,h\n{name},{rows[0, 0] + north},{rows[0, 1]},{rows[0, 2] + 2}\n"
    assert ("recurring" in objections(calibrate(rows, apply=shot))) == expected


@pytest.mark.parametrize(("step", "size"), [(1e-4, "11.10 m"), (1 / 3600, "30.83 m"), (1e-6, "111 mm"), (1e-8, "")])
def test_latitudes_that_a_spreadsheet_has_rounded(step, size):
    further = survey(seed=5)[0][:, :3]
    further[:, :2] = (further[:, :2] / step).round() * step
    result = calibrate(survey()[0], apply=as_text("id,lat,lon,h", further, prefix="Q"))
    texts = [row["text"] for row in result["questions"] if row["question"] == "rounded"]
    assert [f"only to {size} on" in text for text in texts] == [True] * bool(size)


def test_a_drawing_that_is_named_as_geocore_names_its_results():
    assert "not moved twice" in fitted(ED50, ITRF, drawing={"koy_new.dxf": drawing_of(ED50[:3] + 5)})["warnings"]


@pytest.mark.parametrize("north", [0.0, 1.3e-4, 1e-3])
def test_control_that_is_measured_again_from_a_wrong_base(north):
    rows = survey()[0]
    again = rows[:, :3] + np.array([north, 0, 0]) + np.random.default_rng(1).normal(0, 1e-7, (10, 3))
    result = calibrate(rows, apply=as_text("id,lat,lon,h", again))
    if north:
        assert check(result, "recurring")["figure"] == pytest.approx(111_050 * north, rel=0.002)
    else:
        assert result["assessment"] == "good" and "extrapolat" not in result["warnings"]


def test_other_points_that_happen_to_have_the_names_of_common_ones():
    assert fitted(ED50, ITRF, apply=as_text("id,east,north", (ED50[:4] + ED50[4:]) / 2))["assessment"] == "good"


def corners_and_centre(blunder):
    """A plane through them gives the opposite corner almost the same residual."""
    plan = np.array([[0, 0], [1000, 0], [1000, 1010], [0, 1000], [500, 505.0]])
    return plan, np.array([0.001, 0, blunder, 0.001, 0])


@pytest.mark.parametrize("model", ["plane", "height1d"])
def test_opposite_corners_of_a_tilted_plane_are_named_together(model):
    plan, errors = corners_and_centre(0.3)
    if model == "plane":
        rows = np.column_stack([plan, 936 + errors, np.full(5, 900)])
        result = run("geoid", control=as_text("id,east,north,h,H", rows), model=model)
    else:
        rows = np.column_stack([plan, np.full(5, 900), 910 + errors])
        common = as_text("id,east,north,source height,target height", rows)
        removed = run("transform", common=common, model=model, remove_outliers=True)
        assert set(check(removed, "removal")["points"]) < {"P1", "P3"}
        result = run("transform", common=common, model=model)
    own = check(result, "outliers")
    assert (sorted(own["points"]), own["flags"], own["state"]) == (["P1", "P3"], [], "failed")


def test_two_blunders_of_one_size_are_no_rivals():
    rng = np.random.default_rng(1)
    source = rng.uniform(0, 1000, (60, 2))
    target = source + rng.normal(0, 0.005, source.shape)
    target[[3, 40], 0] += 0.1
    result = run("transform", common=as_text("id,east,north,east,north", source, target))
    assert check(result, "outliers")["points"] in (["P4"], ["P41"])


@pytest.mark.parametrize(("names", "assumed"), [("P.7 P.8 P.9 P.10 P.11", "2"), ("kuyu cami okul taş direk", "1")])
def test_a_list_without_headings_that_counts_its_rows(names, assumed):
    rows = zip(names.split(), np.hstack([ED50, ITRF]).tolist(), strict=False)
    common = "\n".join("\t".join([str(at), name, *map(str, row)]) for at, (name, row) in enumerate(rows, 1))
    assert asked(run("transform", common=common))["name_column"] == assumed
    result = run("transform", common=common, answers={"name_column": "2"})
    assert [row["id"] for row in result["points"]] == names.split() and not asked(result)


def test_lists_without_headings_are_told_by_their_files(tmp_path, capsys):
    for name, points in (("ed50.ncn", ED50), ("itrf.ncn", ITRF)):
        (tmp_path / name).write_text(as_text("", points).strip(), encoding="utf-8")
    main(["transform", str(tmp_path / "ed50.ncn"), "--target", str(tmp_path / "itrf.ncn")])
    assert "from ed50.ncn [column 2, column 3] to itrf.ncn [column 2" in capsys.readouterr().out


def worded(layer, title):
    text = f"0\nTEXT\n5\nED50\n8\n{layer}\n10\n{ED50[0, 0] + 5}\n20\n{ED50[0, 1]}\n40\n2\n1\n{title}\n0\nENDSEC"
    return {"koy.dxf": drawing_of(ED50[:3] + 5).replace(b"0\nENDSEC", text.encode())}


@pytest.mark.parametrize(
    ("layer", "title", "is_asked"),
    [
        ("ED50_PARSEL", "101", True),
        ("0", "PAFTA  DATUM: ED-50", True),
        ("0", "101", False),  # the handle ED50 is a number
        ("0", "DATUM: ITRF96", False),
        ("ED50_PARSEL", "ITRF96 datumuna donusturuldu", False),
    ],
)
def test_a_drawing_whose_words_name_the_other_datum(layer, title, is_asked):
    given = {"header": "id,ITRF96 Y,ITRF96 X,ED50 Y,ED50 X", "drawing": worded(layer, title)}
    assert ("worded" in asked(fitted(ITRF, ED50, **given))) == is_asked
    converted = run("convert", drawing=worded(layer, title), **{"from": "TUREF/TM33", "to": "TUREF/TM30"})
    assert ("worded" in asked(converted)) == is_asked
    if is_asked:
        turned = fitted(ITRF, ED50, **given, inverse=True)
        assert not asked(turned) and "went from ED50 to ITRF96" in str(turned["route"])


@pytest.mark.parametrize("is_levelled", [False, True])
def test_further_heights_that_are_levelled_already(is_levelled):
    rows = survey()[0]
    rows[:, 2] -= 780  # a geoid height of 60 m
    further = rows[:4].copy() + np.array([1e-4, 1e-4, 1, 10, 10, 1])
    height = further[:, 5 if is_levelled else 2]
    on_site = as_text("id,east,north,h", further[:, 3:5], height, prefix="Q")
    results = [
        calibrate(rows, apply=as_text("id,lat,lon,h", further[:, :2], height, prefix="Q")),
        run("geoid", control=as_text("id,east,north,h,H", rows[:, [3, 4, 2, 5]]), apply=on_site),
        run(
            "transform",
            model="height1d",
            common=as_text("id,east,north,source height,target height", rows[:, [3, 4, 2, 5]]),
            apply=on_site,
        ),
    ]
    assert ["height_side" in asked(one) for one in results] == [is_levelled] * 3


def test_an_antenna_height_before_the_height_in_a_list_without_headings():
    rows = survey()[0]
    plain, with_pole = (
        calibrate(rows, apply=as_text("", np.column_stack(columns)).strip())
        for columns in ([rows[:3, :3]], [rows[:3, :2], np.full(3, 2.0), rows[:3, 2]])
    )
    assert with_pole["applied"] == plain["applied"] and "columns" in asked(with_pole)
