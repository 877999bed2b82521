"""Level books as offices keep them, by themselves and as the epochs of a settlement survey."""

import numpy as np
import pytest

from geocore.cli import main
from tests.support import asked, check, close, flagged, job, numbers, objections, refused, run

MARKS = {"R1": 100.0, "R2": 100.8, "R3": 99.6, "B1": 100.5, "B2": 100.53, "B3": 100.49, "B4": 100.56}
ROUTE = [*MARKS, "R1", *reversed(MARKS)]
HEADER = "Nokta;Geri Okuma;Orta Okuma;İleri Okuma;Geri Mesafe;İleri Mesafe"
REFERENCE = ["R1", "R2", "R3"]


def book(seed=1, sunk=(), turning="D{}", route=ROUTE, title="", misread=0.0):
    """Out and back, with a turning point of any height in each section, and sights of 30 m."""
    rng, stops = np.random.default_rng(seed), []
    for at, name in enumerate(route):
        stops += [(turning.format(at), rng.uniform(100, 100.4))] if at else []
        stops.append((name, MARKS[name] - dict(sunk).get(name, 0)))
    heights = np.array([height for _, height in stops])
    backs = rng.uniform(1.4, 1.6, len(stops) - 1)
    fores = backs - np.diff(heights) + rng.normal(0, 1e-4, len(backs))
    fores[0] += misread
    back, fore = ([f"{one:.5f}" for one in readings] for readings in (backs, fores))
    rows = zip(stops, [*back, ""], ["", *fore], strict=True)
    return title + "\n".join([HEADER, *(f"{name};{b};;{f};{b and 30};{f and 30}" for (name, _), b, f in rows)])


@pytest.mark.parametrize("turning", ["D{}", "{}", "TP", ""])
def test_out_and_back_are_compared_whatever_the_turning_points_are_called(turning):
    result = run("level", observations=book(turning=turning, route=["R1", "R2", "R1"], misread=0.01), known="R1 100")
    if turning in ("TP", ""):  # no loop is then made of them
        assert result["dof"] == 1
    (section,) = result["sections"]
    assert (section["from"], section["to"], check(result, "sections")["state"]) == ("R1", "R2", "failed")
    close([section["difference"], section["length"], section["tolerance"]], [-0.01, 120, 0.012 * 0.12**0.5], 5e-4)


def test_a_ring_of_turning_points_is_no_line_run_twice():
    rows = ["R1;1.5;;;30;", "D1;1.5;;1.4;30;30", "D2;1.5;;1.7;30;30", "R1;;;1.402;;30"]
    result = run("level", observations="\n".join([HEADER, *rows]))
    assert (result["sections"], len(result["loops"])) == ([], 1)


def test_sights_in_rows_of_their_own_have_both_distances_beside_an_unmeasured_one():
    rows = ["R1;1.5;;;30", "A;;1.2;;", "R2;;;1.4;32", "R2;1.3;;;31", "R1;;;1.401;33"]
    result = run("level", observations="\n".join(["Nokta;Geri;Orta;İleri;Mesafe", *rows]))
    close(numbers(result["sections"], "length"), [63], 1e-9)


def test_a_reading_in_metres_among_millimetres():
    rows = ["R1;1994;;", "A1;;1439;", "A2;;1,704;", "R2;1207;;1079", "R1;;;2123"]
    result = run("level", observations="\n".join(["Nokta;Geri (mm);Orta (mm);İleri (mm)", *rows]))
    assert "Line 4: intermediate sight is only 1.7 mm" in check(result, "input")["text"]


def epochs(*books, **options):
    return run("deform", **{f"epoch_{at}": one for at, one in enumerate(books, 1)}, **options)


@pytest.mark.parametrize("name", ["D{}", "{}", "Kazık{}"])
def test_turning_points_are_not_compared_unless_the_user_says_so(name):
    books = book(1, turning=name), book(3, {"B3": 0.012}, name)
    result = epochs(*books, reference=REFERENCE)
    assert asked(result) == {"turning": "turning"} and result["unmatched"] == []
    assert result["verdict"].startswith("One of 7 points moved: B3, by 12 mm down.")
    assert epochs(*books, reference=REFERENCE, answers={"turning": "turning"})["assessment"] == "good"
    assert name.format(1) in flagged(
        epochs(*books, reference=REFERENCE, answers={"turning": "marks"})["points"], "moved"
    )


def test_nor_are_unnamed_ones_on_which_intermediate_sights_hang():
    def with_side(text):
        lines = text.split("\n")
        return "\n".join([*lines[:3], "A;;1.5;;;", *lines[3:]])

    result = epochs(with_side(book(1, turning="")), with_side(book(2, turning="")), reference=REFERENCE)
    assert {row["id"] for row in result["points"]} == {*MARKS, "A"}


def test_benchmarks_that_seem_to_rise_together_beside_a_sinking_building():
    books = book(1, turning=""), book(2, dict.fromkeys(("B1", "B2", "B3", "B4"), 0.01), "")
    result = epochs(*books)
    assert objections(result) == {"stable": "doubt"} and "--reference R1,R2,R3" in str(check(result, "stable")["flags"])
    close(numbers(epochs(*books, reference=REFERENCE)["points"], "du"), [0] * 3 + [-0.01] * 4, 5e-4)


@pytest.mark.parametrize(
    ("titles", "dates", "phrase"),
    [
        (("15.03.2024", "2025-03-10"), ["15.03.2024", "12.03.2025"], ""),
        (("10.03.2025", "15.03.2024"), [], "The earliest must come first"),
        (("15.03.2024", "10.03.2025"), ["15.03.2024", "10.06.2025"], "It is dated 10.03.2025"),
        (("", ""), ["15.03.2024", "10.03.2152"], "lies in the future"),
    ],
)
def test_the_dates_written_on_the_books(titles, dates, phrase):
    books = [book(at, turning="", title=f"Tarih: {date}\n") for at, date in enumerate(titles, 1)]
    result = epochs(*books, dates=dates)
    assert phrase in result["verdict"] and ("input" in objections(result)) == bool(phrase)


def test_one_book_given_twice():
    assert "Epoch 2 and Epoch 3 hold the very same" in epochs(*(book(at, turning="") for at in (1, 2, 2)))["verdict"]


@pytest.mark.parametrize("name", ["B-3", "B03"])
def test_a_point_that_sank_and_was_then_lost_or_renamed(name):
    books = book(1, turning=""), book(2, {"B3": 0.012}, ""), book(3, {"B3": 0.02}, "").replace("B3", name)
    result = epochs(*books, reference=REFERENCE)
    assert "B3, by 12 mm down" in result["verdict"] and "The last epoch lacks these points" in result["warnings"]
    assert "names" in asked(result)


def test_two_spellings_of_a_point_can_be_joined():
    books = book(1, turning=""), book(3, {"B3": 0.012}, "").replace("B3", "B-3")
    result = epochs(*books, reference=REFERENCE, answers={"names": "same"})
    assert result["verdict"].startswith("One of 7 points moved: B3, by 12 mm down.") and not asked(result)


DATES = ["15.03.2024", "15.09.2024", "15.03.2025"]


def sheet(separator="\t", headings=DATES, sunk=(0, 0.004, 0.008), gap="-"):
    rows = [
        [str(at), name, *(f"{height - (name[0] == 'B') * one:.4f}".replace(".", ",") for one in sunk), "iyi"]
        for at, (name, height) in enumerate(MARKS.items(), 1)
    ]
    rows[-1][3] = gap
    return "\n".join(["Oturma ölçüleri", *map(separator.join, [["Sıra", "Nokta", *headings, "Not"], *rows])])


@pytest.mark.parametrize(
    ("separator", "gap", "form"), [("\t", "", "{}"), ("|", "0", "{}"), (";", "-", "Kot {} (m)"), (" ", "-", "{}")]
)
def test_a_sheet_with_a_column_for_each_date(separator, gap, form):
    text = sheet(separator, list(map(form.format, DATES)), gap=gap)
    result = epochs(text, reference=REFERENCE, sigma_list="0.3")
    assert result["assessment"] == "good" and [row["id"] for row in result["points"]] == list(MARKS)
    close(numbers(result["points"], "du"), [0] * 3 + [-0.008] * 4, 1e-9)
    close(numbers(result["velocities"], "vu"), [0] * 3 + [-0.008] * 4, 1e-4)
    notes = job("deform", epoch_1=text, sigma_list="0.3").run().notes
    assert any("were not read: Not." in one.text() for one in notes)
    other = epochs(text, reference=REFERENCE, sigma_list="0.3", dates=[*DATES[:2], "15.06.2025"])
    assert "It is dated 15.03.2025, but the dates give it 15.06.2025" in other["verdict"]


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        (sheet(" ", gap=""), "Line 9 has 5 cells"),
        (sheet(gap="100,5x"), "Line 9"),
        (sheet(headings=[f"Oturma {one}" for one in DATES]), "not of changes"),
        (sheet(headings=[f"{one} (mm)" for one in DATES]), "not of changes"),
        (sheet(headings=[DATES[0], DATES[1], DATES[1]]), "not of changes"),
        ("Nokta;15.03.2024;15.09.2024\nR1;0;0\nB1;1,2;4,5", "not of changes"),
        ("Nokta;15.03.2024;15.09.2024\nR1;0,000;0,000\nR2;0,000;0,000\nB1;1,250;2,500", "not of changes"),
        ("Oturmalar (mm)\nNokta;15.03.2024;15.09.2024\nR1;0,010;0,020\nB1;1,250;2,500", "not of changes"),
        ("Nokta;15.03.2024;15.09.2024\nR1;0;0\nB1;0,0012;0,0045", "not of changes"),
        (sheet(headings=[f"{day}.03.2024" for day in range(1, 14)], sunk=[0] * 13), "has 13 dates"),
    ],
)
def test_sheets_that_are_refused(text, phrase):
    with refused(phrase):
        epochs(text, sigma_list="0.3")


def listed(sunk, date=""):
    rows = (f"{name};{height - (name[0] == 'B') * sunk:.4f};{date}" for name, height in MARKS.items())
    return "\n".join(["Nokta;H;Tarih", *rows, ""])


def test_dates_in_the_rows():
    lists = [listed(0.004 * at, date) for at, date in enumerate(DATES[:2])]
    assert epochs(*lists, reference=REFERENCE, sigma_list="0.3")["assessment"] == "good"
    assert "The earliest must come first" in epochs(*lists[::-1], reference=REFERENCE, sigma_list="0.3")["verdict"]
    set_once = [listed(0.004 * at, "01.01.2020") for at in range(2)]
    assert epochs(*set_once, reference=REFERENCE, sigma_list="0.3", dates=DATES[:2])["assessment"] == "good"


@pytest.mark.parametrize(
    "names", [("a_15.03.2024", "a_15.01.2025"), ("20240315", "20250115"), ("15_3_2024", "2025_01_15")]
)
def test_dates_in_the_names_of_the_files(names, tmp_path, capsys):
    paths = [tmp_path / f"{name}.txt" for name in names]
    for at, path in enumerate(paths):
        path.write_text(listed(0.004 * at), encoding="utf-8")
    for order in (1, -1):
        main(["deform", *map(str, paths[::order]), "--sigma-list", "0.3", "--reference", "R1,R2,R3"])
        assert ("The earliest must come first" in capsys.readouterr().out) == (order < 0)


@pytest.mark.parametrize(("sunk", "is_asked"), [((4, 8, 8), False), ((4, 12, 8), True), ((-5, 4, 8), True)])
def test_points_that_go_back_are_a_question(sunk, is_asked):
    lists = [listed(one / 1000) for one in (0, *sunk)]
    lists[-1] += "\n# again"
    given = {"reference": REFERENCE, "sigma_list": "0.3"}
    assert asked(epochs(*lists, **given)) == ({"returns_4": "real"} if is_asked else {})
    assert epochs(*lists, **given, answers={"returns_4": "real"})["assessment"] == "good"


def test_a_sight_distance_that_lost_its_decimal_sign():
    text = book(turning="", route=["R1", "R2", "R3", "R1"])
    assert "input" not in objections(run("level", observations=text))
    lines = text.split("\n")
    lines[2] = lines[2].replace(";30;", ";300;")
    assert "Line 3: this set-up spans 330 m, where 60 m" in run("level", observations="\n".join(lines))["verdict"]


def test_two_names_that_are_exchanged_in_one_epoch():
    exchanged = book(3, turning="").replace("B1", "*").replace("B2", "B1").replace("*", "B2")
    result = epochs(book(1, turning=""), exchanged, book(4, turning=""), reference=REFERENCE)
    assert set(check(result, "exchanged")["points"]) == {"B1", "B2"} and "Epoch 2" in result["verdict"]
    apart = book(3, {"B1": 0.03, "B2": -0.03}, "")
    assert "exchanged" not in objections(epochs(book(1, turning=""), apart, reference=REFERENCE))


def test_two_millimetres_are_no_outlier_among_readings_to_the_millimetre():
    rows = ["R1;1.524;", "R2;1.858;1.111", "R3;1.629;0.877", "R4;1.191;1.191"]
    rows += ["R3;0.877;1.629", "R2;1.111;1.858", "R1;;{}"]
    text = "\n".join(["Nokta;Geri;İleri", *rows])
    assert "outliers" not in objections(run("level", observations=text.format(1.526)))
    assert objections(run("level", observations=text.format(1.528)))["outliers"] == "failed"


def test_what_a_book_says_that_the_result_does_not_show():
    rows = ["R1;1.5;;;100.000", "A;;-1.2;;", "B;;;;", "R2;1.3;;1.4;", "R1;;;1.401;"]
    result = run("level", observations="\n".join(["Nokta;Geri;Orta;İleri;Kot", *rows]), known="R1 100.900")
    assert "upside down (lines 3)" in result["warnings"] and "no reading, and so no height: B." in result["warnings"]
    assert any("R1" in line and "known" in line for line in result["warnings"].split("\n"))


def test_names_that_are_exchanged_while_the_points_go_on_sinking():
    last = book(3, {"B1": 0.012, "B4": 0.006}, "").replace("B1", "*").replace("B4", "B1").replace("*", "B4")
    assert set(check(epochs(book(1, turning=""), last, reference=REFERENCE), "exchanged")["points"]) == {"B1", "B4"}


def test_turning_points_of_one_name_are_not_joined_where_two_agree_by_chance():
    rows = ["R1;1.500;", "DN;1.500;1.200", "R2;1.500;1.000", "DN;1.500;1.100", "R3;1.100;1.400"]
    rows += ["DN;1.000;1.600", "R2;1.200;1.000", "DN;1.000;1.692", "R1;;1.308"]
    result = run("level", observations="\n".join(["Nokta;Geri;İleri", *rows]), answers={"apart": "separate"})
    assert result["dof"] == 2 and not numbers(result["sections"], "difference").round(9).any()


def test_a_reference_point_that_is_off_in_a_middle_epoch_is_blamed_on_that_epoch():
    books = book(1, turning=""), book(3, {"R2": 0.01}, ""), book(5, turning="")
    text = check(epochs(*books, reference=REFERENCE), "stable")["text"]
    assert text.startswith("Epoch 2: ") and "R2" in text


def test_a_good_line_that_is_removed_does_not_make_its_epoch_the_more_precise():
    results = [epochs(book(10 * seed, turning=""), book(10 * seed + 1, turning="")) for seed in (90, 95)]
    assert all(sorted(numbers(one["epochs"], "removed")) == [0, 1] for one in results)
    assert all(max(numbers(one["epochs"], "m0")) > 2.7 * min(numbers(one["epochs"], "m0")) for one in results)
    assert {check(one, "precisions")["state"] for one in results} == {"passed"}


def test_the_last_digit_does_not_fail_a_known_height():
    lines = "from,to,dh\nA,B,1.001\nB,A,-1.001\nB,C,0.502\nC,B,-0.502\nC,A,-1.503"
    assert check(run("level", observations=lines, known="A 100.000\nB 101.002"), "known")["state"] == "passed"
    assert check(run("level", observations=lines, known="A 100.000\nB 101.003"), "known")["state"] == "failed"


def test_lines_that_only_a_poor_line_tells_apart_are_named_together():
    rows = ["A,B,1.030,1", "B,C,1.000,1", "A,C,2.001,1", "A,C,2.000,1", "C,A,-1.999,1", "C,A,-2.000,1", "A,B,1.012,200"]
    lines = "\n".join(["from,to,dh,sigma (mm)", *rows, "A,C,2.001,1", "A,C,2.000,1"])
    own = check(run("level", observations=lines), "outliers")
    assert (sorted(own["points"]), own["flags"]) == (["A→B", "B→C"], [])
    assert "removal" in objections(run("level", observations=lines, remove_outliers=True))


def test_a_sheet_may_begin_with_its_latest_date():
    result = epochs(sheet(headings=DATES[::-1], sunk=(0.008, 0.004, 0)), sigma_list="0.3", reference=REFERENCE)
    close(numbers(result["points"], "du"), [0] * 3 + [-0.008] * 4, 1e-9)


@pytest.mark.parametrize(("at", "typed"), [(0, "100.6300"), (3, "100.4180")])
def test_a_wrong_digit_in_the_first_or_last_list(at, typed):
    lists = [listed(0.004 * one) for one in range(4)]
    lists[at] = lists[at].replace(f"B2;{100.53 - 0.004 * at:.4f}", f"B2;{typed}")
    result = epochs(*lists, reference=REFERENCE, sigma_list="0.3")
    assert list(asked(result)) == ["jump_4"] and "B2 jumps by 104 mm" in str(result["questions"])


def test_one_loop_that_closes_far_worse_than_in_the_other_epochs():
    def loop(closure):
        return f"from,to,dh,length (km)\nA,B,1,0.1\nB,C,1,0.1\nC,D,1,0.1\nD,A,{closure - 3:.5f},0.1"

    closures = np.array([0.0002, 0.0001, -0.0002, 0.003])
    own = check(epochs(*map(loop, closures)), "precisions")
    assert own["state"] == "doubt" and '"Epoch 4" differs' in own["text"]
    close([own["figure"], own["limit"]], [9 / 0.03, 76.87], 0.01)  # F(1, 3) at 1 − 0.025/8


@pytest.mark.parametrize(("total", "is_right"), [("2.500", True), ("2.860", False), ("0.100", True), ("", True)])
def test_the_sum_of_the_intermediate_sights(total, is_right):
    rows = ["R1;1.500;;", "A;;1.200;", "D1;1.300;;1.400", "B;;1.300;", "R2;;;1.300", f"Toplam;2.800;{total};2.700"]
    result = run("level", observations="\n".join(["Nokta;Geri;Orta;İleri", *rows]))
    assert ("input" not in objections(result)) == is_right


def test_known_heights_that_were_not_levelled_can_be_left_out():
    given = {"observations": book(turning=""), "known": "R1 100\nR9 120"}
    assert asked(run("level", **given)) == {"absent": "unused"}
    expected = run("level", **given | {"known": "R1 100"})
    assert run("level", **given, answers={"absent": "unused"})["points"] == expected["points"]


@pytest.mark.parametrize("slip", ["", "figure", "year"])
def test_a_speed_that_is_far_from_uniform(slip):
    lists = [listed(0.004 * at) for at in range(3)]
    lists[2] = lists[2].replace("100.5220", "100.5160") if slip == "figure" else lists[2]
    dates = [*DATES[:2], "15.03.2026"] if slip == "year" else DATES
    result = epochs(*lists, reference=REFERENCE, sigma_list="0.2", dates=dates)
    assert list(asked(result)) == ["bent_3"] * bool(slip)
    assert ("means: B2." in str(result["questions"])) == (slip == "figure")


def test_references_and_dates_with_only_blanks_between_them():
    lists = [listed(0.004 * at) for at in range(3)]
    expected = epochs(*lists, reference=REFERENCE, sigma_list="0.3", dates=DATES)
    assert epochs(*lists, reference=["R1 R2 R3"], sigma_list="0.3", dates=[" ".join(DATES)]) == expected


@pytest.mark.parametrize("with_header", [False, True])
def test_a_book_that_is_pasted_twice(with_header):
    text = book(turning="", route=["R1", "R2", "R3"])
    assert "doubled" not in asked(run("level", observations=text))
    result = run("level", observations="\n".join([text, *text.split("\n")[not with_header :]]))
    assert "doubled" in asked(result) and "From line 7 on, the text repeats that from line" in str(result["questions"])


def test_a_lone_known_height_that_the_book_contradicts():
    rows = ["R1;1.5;;100.250", "R2;1.3;1.4;100.350", "R1;;1.401;100.249"]
    text = "\n".join(["Nokta;Geri;İleri;Kot", *rows])
    assert "replaced" in asked(run("level", observations=text, known="R1 100.520"))
    assert "replaced" not in asked(run("level", observations=text, known="R1 100.250"))


@pytest.mark.parametrize(("reading", "is_odd"), [("2.069", False), ("6.069", True), ("-2.069", True)])
def test_an_intermediate_sight_beyond_a_usual_staff(reading, is_odd):
    rows = ["Nokta;Geri;Orta;İleri", "R1;1.500;;", f"A;;{reading};", "R2;1.300;;1.400", "R1;;;1.401"]
    assert ("odd_sides" in asked(run("level", observations="\n".join(rows)))) == is_odd


def test_an_answer_about_one_point_does_not_vouch_for_another():
    lists = [listed(0.004 * at) for at in range(4)]
    lists[1] = lists[1].replace("B1;100.4960", "B1;100.4880")
    lists[3] = lists[3].replace("B2;100.5180", "B2;100.4180")
    result = epochs(*lists, reference=REFERENCE, sigma_list="0.3", answers={"returns_4": "real"})
    assert list(asked(result)) == ["jump_4"]
