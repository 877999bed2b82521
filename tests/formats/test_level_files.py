import pytest

from geocore.formats.files import decode
from geocore.formats.instruments.registry import recognise
from geocore.formats.questions import Inquiry
from tests.formats.samples import GAMA, gsi, m5
from tests.support import close, numbers, reference, refused, run


def opened(name):
    return decode(reference(name).read_bytes()).text


def book_of(text):
    return recognise(text).levelling(text, Inquiry())


def legs(text, **options):
    table = run("level", observations=text, **options)["observations"]
    return [(row["from"], row["to"], round(row["dh"], 5), round(row["length"], 2)) for row in table]


def test_gsi8():
    assert legs(opened("instruments/dna_gsi8_bffb.gsi")) == [("G", "1", 0.10905, 46.06)]


def test_m5():
    text = opened("instruments/invented_m5.dat")
    assert legs(text) == [("RS1", "RS2", 1.12431, 147.51)]
    assert book_of(text).warnings == []
    close(numbers(run("level", observations=text)["points"], "height"), [100, 101.12431], 1e-9)


def test_the_real_dna03_file_gives_its_recorded_heights_but_for_two():
    text = opened("instruments/dna03_gsi16_bffb.gsi")
    book = book_of(text)
    assert sum(len(one.setups) for one in book.runs) == 336
    differing = [warning.facts for warning in book.warnings if warning.key == "warning.recorded_height"]
    assert [(facts["line"], f"{abs(facts['gap']):.3g}") for facts in differing] == [(256, "0.65"), (534, "664")]
    warnings = run("level", observations=text)["warnings"]
    assert "Line 256" in warnings and "Line 534" in warnings and "P, S, R, M" in warnings


@pytest.mark.parametrize("name", ["Ghilani12_6_Height_fix", "Krumm_Height_dyn", "Niemeier_Height_free"])
def test_textbook_networks(name):
    points = {row["id"]: row for row in run("level", observations=opened(f"levelling/{name}.gkf"))["points"]}
    expected = [cells for line in opened(f"levelling/{name}.adj").splitlines() if (cells := line.split("#")[0].split())]
    assert len(expected) >= 3
    for point, height, _, sigma in expected:
        close([points[point]["height"], points[point]["sigma"]], [float(height), float(sigma) / 1000], 6e-5)


THERE_AND_BACK = gsi([("A", 1.5, "1", 1.0), ("1", 1.5, "B", 1.25)], [("B", 1.0, "1", 1.1), ("1", 1.0, "A", 1.651)])


def test_turning_points_with_one_number_are_not_joined():
    assert legs(THERE_AND_BACK) == [("A", "B", 0.75, 100), ("B", "A", -0.751, 100)]


def test_the_user_decides_what_is_a_benchmark():
    assert [leg[:2] for leg in legs(THERE_AND_BACK, benchmarks=["1"])] == [
        ("A", "1"),
        ("1", "B"),
        ("B", "1"),
        ("1", "A"),
    ]
    through = gsi([("A", 1.5, "T1", 1.0), ("T1", 1.5, "B", 1.25)])
    assert len(legs(through)) == 2 and legs(through, turning_points=["T1"]) == [("A", "B", 0.75, 100)]


def test_gsi_feet_and_damage():
    assert legs(gsi([("A", 0.05, "B", 0.04)]).replace(".08+", ".01+"))[0][2] == 0.3048
    with refused("Line 3"):
        book_of(THERE_AND_BACK.replace("332.08+00100000", "332.08+001O0000", 1))
    with refused("Line 5"):
        book_of(THERE_AND_BACK[: THERE_AND_BACK.index("125000")])


def test_m5_inverted_rod_and_intermediate_sights():
    text = m5(
        "Start-Line", ("A", "Lr", 1.5), ("S", "Lz", 1.2), "Inverted rod", ("B", "Lv", 1.0), "Normal rod", "End-Line"
    )
    assert legs(text) == [("A", "S", 0.3, 40), ("A", "B", 2.5, 40)]


def test_gama_lengths_and_correlated_differences():
    close(numbers(run("level", observations=GAMA)["points"], "height"), [100, 101.002, 103.001], 1e-9)
    matrix = '<cov-mat dim="3" band="1">4 1 1 0 1</cov-mat></height-differences>'
    # A single loop spreads its 3 mm by the row sums of the covariance matrix: 5, 2 and 1.
    residuals = numbers(
        run("level", observations=GAMA.replace("</height-differences>", matrix))["observations"], "residual"
    )
    close(residuals, [-0.003 * share / 8 for share in (5, 2, 1)], 1e-9)


@pytest.mark.parametrize(
    ("old", "new", "phrase"),
    [
        ("</height-differences>", '</height-differences><obs from="A"><distance to="B" val="5"/></obs>', '"distance"'),
        ("<gama-local>", '<!DOCTYPE x [<!ENTITY a "b">]><gama-local>', "entities"),
        ('val="2"', 'val="two"', "Line 5"),
        ('val="2" dist="1"', 'val="2"', "B→C"),
        ("</network>", "", "not well formed"),
    ],
)
def test_gama_refusals(old, new, phrase):
    with refused(phrase):
        run("level", observations=GAMA.replace(old, new))


def test_each_backsight_starts_its_own_intermediate_sights():
    text = m5(
        ("A", "Rb", 1.5),
        ("P1", "Rz", 1.2),
        ("A", "Rb", 1.7),
        ("P2", "Rz", 1.2),
        "End-Line",
        ("A", "R", 1.8),
        ("P3", "Rz", 1.2),
    )
    assert [leg[1:3] for leg in legs(text)] == [("P1", 0.3), ("P2", 0.5), ("P3", 0.6)]
    assert book_of(text).warnings == []


def test_readings_that_disagree():
    side = m5(("A", "Z ", 100), ("A", "Rb", 1.5), ("P", "Rz", 1.2), ("P", "Z ", 100.9), ("B", "Rf", 1.0))
    assert "recorded height of P differs from the readings by 600.00 mm" in book_of(side).warnings[0].text()
    twice = m5(("A", "Rb", 1.5), ("B", "Rf", 1.0), ("B", "Rf", 1.1), ("A", "Rb", 1.5))
    assert "differ by 100.0 mm" in book_of(twice).warnings[0].text()


def test_a_single_closed_loop_is_checked():
    result = run("level", observations=gsi([("A", 1.5, "1", 1.0), ("1", 1.0, "2", 1.2), ("2", 1.0, "A", 1.25)]))
    assert [(round(abs(row["closure"]), 6), row["exceeded"]) for row in result["loops"]] == [(0.05, True)]


def test_a_known_height_on_a_numbered_point():
    with refused("Count as benchmarks", "turning points: 1"):
        run("level", observations=THERE_AND_BACK, known="001 50.0")
    assert run("level", observations=THERE_AND_BACK, known="001 50.0", benchmarks=["1"])["points"][1]["height"] == 50


def test_nothing_in_a_gama_file_is_overruled_silently():
    assert "replaces those of the file: A" in run("level", observations=GAMA, known="B 101.05")["warnings"]
    assert "adjusted them: C" in run("level", observations=GAMA.replace('<point id="C" adj="z"/>', ""))["warnings"]
    assert run("level", observations=GAMA.replace('id="B" adj', 'id="A" adj="z"/><point id="B" adj'))["datum"] == "free"
    with refused("its own weights"):
        run("level", observations=GAMA, weights="equal")
