"""One line, A → 1 → B with two intermediate sights, as different offices write it."""

import numpy as np
import pytest

from tests.formats.samples import gsi, m5
from tests.support import asked, close, job, numbers, refused, run

HEIGHTS = {"A": 100, "P": 100.334, "1": 101, "Q": 102.21, "B": 103}
BY_POINT = "Nokta;Geri;Orta;İleri\nA;1,834;;\nP;;1,500;\n1;2,410;;0,834\nQ;;1,200;\nB;;;0,410"
BOOKS = {
    "by point": (BY_POINT, None),
    "in millimetres": (BY_POINT.replace("0,", "").replace(",", ""), None),
    "aligned by blanks": (
        "Point   BS      IS      FS\nA       1.834\nP               1.500\n1       2.410           0.834\n"
        "Q               1.200\nB                       0.410",
        None,
    ),
    "reduced, with totals": (
        "BS,IS,FS,HPC,Rise,Fall,RL,Station,Remarks\n1.834,,,101.834,,,100.000,A,TBM\n,1.500,,,0.334,,100.334,P,\n"
        "2.410,,0.834,103.410,0.666,,101.000,1,CP\n,1.200,,,1.210,,102.210,Q,\n,,0.410,,0.790,,103.000,B,\n"
        "4.244,,1.244,,3.000,,,Sum,",
        None,
    ),
    "with dashes and zeros": (BY_POINT.replace(";;\n", ";-;-\n").replace("P;;", "P;0;"), None),
    "two header rows": (
        "Nokta No;Mira Okumaları;;;Mesafe;\n;Geri;Orta;İleri;Geri;İleri\nA;1,834;;;30;\nP;;1,500;;;\n"
        "1;2,410;;0,834;40;30\nQ;;1,200;;;\nB;;;0,410;;30",
        130,
    ),
    "a sight in each row": (
        "Alet No;Bakılan Nokta;Geri;Orta;İleri;Mesafe\nI;A;1,834;;;30\n;P;;1,500;;12\n;1;;;0,834;30\n"
        "II;1;2,410;;;40\n;Q;;1,200;;9\n;B;;;0,410;30",
        130,
    ),
    "durulan and bakılan": (
        "DN;BN;Geri;Orta;İleri\n1;A;1,834;;\n1;P;;1,500;\n1;1;;;0,834\n2;1;2,410;;\n2;Q;;1,200;\n2;B;;;0,410",
        None,
    ),
    "from point to point": (
        "Nokta;Ara Mesafe;Geri;Orta;İleri\nA;;1,834;;\nP;20;;1,500;\n1;40;2,410;;0,834\nQ;45;;1,200;\nB;25;;;0,410",
        130,
    ),
    "single letters": (BY_POINT.replace("Nokta;Geri;Orta;İleri", "N.No;G;O;İ"), None),
    "names as remarks": ("B.S.,I.S.,F.S.,Remarks\n1.834,,,A\n,1.5,,P\n2.41,,0.834,1\n,1.2,,Q\n,,0.41,B", None),
    "the sums of a page": (BY_POINT.replace("\nQ", "\nNakli yekün;4,244;;0,834\nQ"), None),
    "unnamed sums": (BY_POINT.replace("\nQ", "\n;4,244;;0,834\nQ"), None),
    "with its check": (BY_POINT + "\nΣ;4,244;;1,244\nFark;3,000;;", None),
    "backsights apart": ("Sta;BS;IS;FS\nA;;;\n;1.834;;\nP;;1.5;\n1;;;0.834\n;2.41;;\nQ;;1.2;\nB;;;0.41", None),
    "a distance after each": (
        "Nokta;Geri;Mesafe;İleri;Mesafe;Orta\nA;1,834;30;;;\nP;;;;;1,5\n1;2,41;40;0,834;30;\nQ;;;;;1,2\nB;;;0,41;30;",
        130,
    ),
    "stations": ("NN,Km,BS,IS,FS\nA,0+000,1.834,,\nP,0+020,,1.5,\n1,0+060,2.41,,0.834\nQ,,,1.2,\nB,0+130,,,0.41", 130),
    "chainages": ("Point,Chainage,BS,IS,FS\nA,0,1.834,,\nP,20,,1.5,\n1,60,2.41,,0.834\nQ,105,,1.2,\nB,130,,,0.41", 130),
    "from and to": (
        "From,To,BS,IS,FS,BS dist,FS dist\nA,P,1.834,1.500,,30,\n"
        "A,1,,,0.834,,30\n1,B,2.410,,0.410,40,30\n1,Q,,1.200,,,",
        130,
    ),
    "stadia": (
        "Nokta;Geri;;;Orta;İleri;;\n;Üst;Orta;Alt;;Üst;Orta;Alt\nA;1,984;1,834;1,684;;;;\nP;;;;1,500;;;\n"
        "1;2,610;2,410;2,210;;0,984;0,834;0,684\nQ;;;;1,200;;;\nB;;;;;0,560;0,410;0,260",
        130,
    ),
}


def level(text, known="A 100.0", **options):
    return run("level", observations=text, known=known, **options)


def heights(result):
    return {row["id"]: round(row["height"], 6) for row in result["points"]}


@pytest.mark.parametrize("name", BOOKS)
def test_every_way_of_writing_gives_the_same_heights(name):
    text, length = BOOKS[name]
    result = level(text)
    assert (heights(result), result["questions"]) == (HEIGHTS, [])
    assert "Line" not in result["warnings"]
    main = [row.get("length") for row in result["observations"] if row["to"] in "1B"]
    assert (round(sum(main), 6) if all(main) else None) == length


@pytest.mark.parametrize(
    ("text", "question", "answer"),
    [
        (BY_POINT.replace("\nQ", "\n1;2,410;;0,834\nQ"), "repeats", "skip"),
        (BY_POINT.replace(";0,", ";-0,"), "minus", "subtracted"),
        (BY_POINT.replace("Orta", "Detay"), "column_3", "read"),
        ("Nokta;Geri;Orta;İleri;Açıklama" + BY_POINT[21:].replace("1,500;", "1,500;;ters mira"), "inverted", "keep"),
    ],
)
def test_a_book_in_doubt(text, question, answer):
    assert list(asked(level(text))) == [question]
    assert heights(level(text, answers={question: answer})) == HEIGHTS


def test_double_readings():
    text = "Point;BS1;FS1;FS2;BS2\nA;1.834;;;1.935\nB;;0.834;0.934;"
    assert heights(level(text))["B"] == 101.0005
    assert "differ by 11.0 mm" in level(text.replace("0.934", "0.924"))["warnings"]


def test_known_heights_speak_for_the_book():
    assert list(asked(level(BY_POINT, known="id;Elev (ft)\nA;100.00"))) == ["reading_unit"]
    result = level(BY_POINT, known="No;Y;X;Z;Durum\nA;1.5;2.5;100.0;sabit\nB;1.5;2.5;102.9;yaklaşık")
    assert (heights(result)["B"], asked(result)) == (103, {"disabled": "skip"})


def test_the_reduced_book_and_its_adjustment():
    # The line misses by 13 mm, which goes to its set-ups as 60 to 70.
    result = level(BOOKS["two header rows"][0], known="A 100.0\nB 102.987")
    book = result["book"]
    assert [(row["id"], row["back"], row["intermediate"], row["fore"]) for row in book] == [
        ("A", 1.834, None, None),
        ("P", None, 1.5, None),
        ("1", 2.41, None, 0.834),
        ("Q", None, 1.2, None),
        ("B", None, None, 0.41),
    ]
    close(numbers(book, "reduced"), list(HEIGHTS.values()), 1e-9)
    close(numbers(book, "dh")[1:], [0.334, 1, 1.21, 2], 1e-9)
    close(numbers(book, "correction"), [0, 0, -0.006, -0.006, -0.013], 1e-9)
    close(numbers(book, "height"), numbers(book, "reduced") + numbers(book, "correction"), 1e-9)
    assert "Spur" not in result["warnings"]


def test_the_arithmetic_check_is_shown():
    caption = job("level", observations=BY_POINT).run().table("book").caption.text()
    assert "4.2440 − Σ foresights 1.2440 = 3.0000 m; last minus first reduced level 3.0000 m" in caption


@pytest.mark.parametrize(
    ("name", "old", "new", "phrase"),
    [
        ("reduced, with totals", "4.244", "4.254", "Line 7: the sum for backsight is written as 4.2540 m"),
        (
            "reduced, with totals",
            "102.210",
            "102.310",
            "Line 5: the recorded height of Q differs from the readings by 100",
        ),
        ("stadia", "1,834", "1,854", "Line 3, backsight: the middle wire misses the mean of the outer ones by 20.0 mm"),
    ],
)
def test_a_slip_in_the_book_is_named(name, old, new, phrase):
    assert phrase in level(BOOKS[name][0].replace(old, new))["warnings"]


def test_a_books_own_heights_start_and_close_it():
    text = "Nokta;Geri;İleri;Kot\nA;1,834;;50,5\n;2,410;0,834;\n;1,0;1,0;\nB;;0,410;53,56"
    result = level(text, known="")
    assert (heights(result), result["assessment"]) == ({"A": 50.5, "B": 53.5}, "bad")
    close(result["closings"][0]["closure"], -0.06, 1e-9)


@pytest.mark.parametrize(
    ("text", "phrases"),
    [
        ("Nokta;Geri;İleri\nA;1,5;1,2\nB;1,3;1,1", ["Line 2 (A)", "no backsight"]),
        ("Nokta;Geri;İleri\nA;1,5;\nB;1,3;1,1", ["Line 3 (B)", "no foresight"]),
        ("Nokta Geri Orta İleri\nA 1.834\nB 2.410 0.834\nC 0.410", ["Line 3 (B)", "Check the columns"]),
        (BY_POINT.replace("1,500", "1500"), ["Line 3 (P)", "longer than any staff"]),
        ("From;To;Back;Fore\nA;B;;1.2", ["Line 2", "backsight"]),
        ("From;To;Foresight\nA;B;1.2", ["No column", "backsight"]),
    ],
)
def test_a_book_that_cannot_be_reduced(text, phrases):
    with refused(*phrases):
        level(text)


@pytest.mark.parametrize(
    ("header", "cells", "rise", "questions"),
    [
        ("Back;Forward", "1.834;0.834", 1, []),
        ("Forward;Back", "1.001;-0.999", 1, []),
        ("Forward;Back", "1.001;0.999", 1, ["back"]),
        ("Geri;İleri", "1.001;0.999", 0.002, []),
        ("Rise;Fall", ";1.5", -1.5, []),
        ("BS;FS;sigma (mm)", "1.834;0.834;2", 1, []),
        ("dh (From-To)", "1.5", 1.5, ["direction"]),
        ("dh", "1234", 1.234, ["dh_unit"]),
    ],
)
def test_rows_from_one_point_to_another(header, cells, rise, questions):
    result = level(f"From;To;{header}\nA;B;{cells}")
    assert (heights(result)["B"], list(asked(result))) == (100 + rise, questions)


def test_signs_in_a_column_of_their_own():
    assert heights(level("From;To;İşaret;dh\nA;B;+;1.5\nB;C;-;0.7"))["C"] == 100.8


def test_a_written_difference_is_checked():
    assert "Line 2: the height difference as written" in level("From;To;BS;FS;dh\nA;B;1.834;0.834;1.1")["warnings"]


def crossing(name, second):
    """Two lines from A to B, both by way of `name`, which the second finds so much higher."""
    return gsi(
        [("A", 1.5, name, 1.0), (name, 1.5, "B", 1.0)], [("A", 1.5 + second, name, 1.0), (name, 1.5, "B", 1.0 + second)]
    )


@pytest.mark.parametrize(
    ("name", "gap", "joined", "questions"),
    [("TP1", 0.002, True, []), ("TP1", 0.03, False, []), ("RS7", 0.03, True, []), ("RS7", 0.4, False, ["apart"])],
)
def test_points_of_one_name_are_joined_when_their_heights_agree(name, gap, joined, questions):
    result = level(crossing(name, gap))
    assert (name in heights(result), list(asked(result))) == (joined, questions)
    assert name in heights(level(crossing(name, gap), benchmarks=[name]))


def test_a_name_that_is_the_only_link_is_a_question():
    text = gsi([("A", 1.5, "RS7", 1.0), ("RS7", 1.5, "B", 1.0)], [("C", 1.2, "RS7", 1.0), ("RS7", 1.5, "D", 1.0)])
    assert (heights(level(text))["C"], asked(level(text))) == (100.3, {"joined": "same"})
    with refused("not connected", "C"):
        level(text, answers={"joined": "separate"})


def test_names_that_differ_in_a_blank_are_a_question():
    assert list(asked(level("from;to;dh\nA;BM1;1.5\nBM 1;A;-1.5"))) == ["names"]


@pytest.mark.parametrize(("method", "order"), [("BFFB", "bffb"), ("BBFF", "bbff"), ("aBFFB", "fbbf"), ("BFBF", "bfbf")])
def test_setups_are_split_by_the_recorded_method(method, order):
    readings = {"b": ("0", "Rb", 1.5), "f": ("0", "Rf", 1.2)}
    first = [("A", "Rb", 1.5) if step == "b" else readings[step] for step in order]
    last = [("B", "Rf", 1.2) if step == "f" else readings[step] for step in order]
    text = m5(f"Start-Line   {method}", *first, *map(readings.get, order * 2), *last, "End-Line")
    assert heights(level(text)) == {"A": 100, "B": 101.2}


def test_records_that_are_not_used_are_questions():
    line = gsi([("A", 1.5, "B", 1.0)])
    check = gsi([("A1", 1.6, "B1", 0.9)]).partition("\n")[2]
    assert asked(level(check + line)) == {"test": "skip"}
    assert list(asked(level(line + "110009+0000000X 330.08+00150000\n"))) == ["records"]
    assert list(asked(level(m5(("A", "Rb", 1.5), ("B", "Rf", 1.0), ("B", "Qq", 1.0))))) == ["records"]


def test_seeded_books_give_their_true_heights():
    for seed in range(40):
        rng = np.random.default_rng(seed)
        truth, rows, height = {"A": 100.0}, [["A", "", "", ""]], 100.0
        for setup in range(rng.integers(1, 8)):
            rows[-1][1] = f"{(back := rng.integers(300, 3800) / 1000):.3f}"
            for name in [f"S{setup}.{at}" for at in range(rng.integers(3))] + [f"N{setup}"]:
                reading = rng.integers(300, 3800) / 1000
                truth[name] = round(height + back - reading, 6)
                rows.append([name, "", *([f"{reading:.3f}", ""] if name[0] == "S" else ["", f"{reading:.3f}"])])
            height = truth[f"N{setup}"]
        assert heights(level("\n".join(map(",".join, [["Point", "BS", "IS", "FS"], *rows])))) == truth, seed
