"""Tables of observations in their many shapes, and the conventions of Gama's XML."""

import random
from contextlib import suppress

import numpy as np
import pytest

from geocore import GeocoreError
from geocore.network.kinds import KINDS
from geocore.tools.grid import grid_view
from geocore.tools.network.reading import read_observations
from geocore.tools.picker.view import picker_view
from geocore.tools.preview import preview
from tests.support import asked, close, example, job, numbers, objections, refused, run

GON, DEGREE = np.pi / 200, np.pi / 180


def read(text, answers=(), **options):
    """Each row as its kind, points, value in gon or metres, and set; the network; and the open questions."""
    own = job("network", answers, observations=text, **options)
    network, rows = read_observations(own).surveys[0].network, []
    for row in range(len(network)):
        kind, points = (
            KINDS[network.kind[row]],
            [network.names[one[row]] for one in (network.back, network.start, network.end)],
        )
        rows.append(
            (
                kind.name,
                ">".join(points[kind.name != "angle" :]),
                round(network.value[row] / (GON if kind.angular else 1), 6),
            )
        )
    return rows, network, {one.question.key: one.question.assumed for one in own.questions() if one.question.is_open}


SIGHTS = [("direction", "A>B", 10), ("direction", "A>P 1", 110.5), ("distance", "A>P 1", 120.25)]


@pytest.mark.parametrize(
    "text",
    [
        "Station,Target,Direction (gon),Distance\nA,B,10,\nA,P 1,110.5,120.25",
        "Durulan Nokta;Bakılan Nokta;Yatay Açı (grad);Yatay Mesafe (m)\nA;B;10,0000;\n;P 1;110,5;120,25",
        "DN\tBN\tDoğrultu\tKenar\n\t\t(g)\t(m)\nA\tB\t10\t-\n\tP 1\t110.5\t120.25",
        'from to Hz HD\nA B 9-00-00 -\nA "P 1" 99°27\'00" 120.25',
        "İş: Deneme\n\nİstasyon  Hedef   Doğrultu [gon]   Kenar\nA         B       10.0000\n"
        "          P a     110.5000         120.25",
        "Sıra No,Station,Point,Horizontal angle (DDD.MMSS),Horizontal distance (mm)\n1,A,B,9.0000,\n"
        "2,A,P 1,99.2700,120250",
        "type,from,to,value,unit\ndirection,A,B,9,deg\nDirection,A,P 1,99.45,deg\ndistance,A,P 1,120.25,m",
        "Tür;Durulan;Bakılan;Değer (gon, m)\ndoğrultu;A;B;10\ndoğrultu;A;P 1;110,5\nkenar;A;P 1;120,25",
        "# from,to,direction (gon)\nA,B,10\nA,P 1,110.5\n\nDistances\nfrom,to,distance\nA,P 1,120.25",
    ],
)
def test_one_survey_in_many_shapes(text):
    rows, network, questions = read(text)
    rows = [(kind, line.replace("P a", "P 1"), value) for kind, line, value in rows]
    assert (rows, network.sets.tolist(), questions) == (SIGHTS, [0, 0, -1], {})


TRAVERSE = {
    ("angle", "A>B>1", 150),
    ("distance", "B>1", 80),
    ("angle", "B>1>C", 370),
    ("distance", "1>C", 90),
    ("angle", "1>C>D", 200),
}


@pytest.mark.parametrize(
    "text",
    [
        "Nokta;Kırılma Açısı;Kenar\nA;;\nB;150;80\n1;370;90\nC;200;\nD;;",
        "Point,Angle,Distance\nA,,\nB,150,\n1,370,80\nC,200,90\nD,,",
        "Nokta No;Açı;Kenar\nA;;\nB;150;\n;;80\n1;370;\n;;90\nC;200;\nD;;",
        "From,At,To,Angle,Distance\nA,B,1,150,80\nB,1,C,370,90\n1,C,D,200,",
        "Geri Durulan İleri Açı Kenar\nA B 1 150 80\nB 1 C 370 90\n1 C D 200 -",
        "Station Backsight Foresight Angle Distance\nB A 1 150 80\n1 B C 370 90\nC 1 D 200 -",
    ],
)
def test_a_traverse_in_many_shapes(text):
    rows, _, questions = read(text)
    assert (set(rows), len(rows), questions) == (TRAVERSE, 5, {})


@pytest.mark.parametrize(
    ("text", "questions"),
    [
        ("from,to,direction\nA,B,10.7\nA,C,110.9", {"angle_unit": "gon"}),
        ("from,to,direction,zenith,SD,hi,ht\nA,B,10.7,89.9,50,1,1", {"angle_unit": "deg"}),
        ("from,to,direction,zenith,SD,hi,ht\nA,B,10.7,100.9,50,1,1", {}),
        ("from,to,zenith (gon),distance,hi,ht\nA,B,100.9,50,1,1", {"distance": "slope"}),
        ("from,to,zenith (gon),slope\nA,B,100.9,50", {"heights": "yes"}),
        ("from,to,vertical angle (gon),slope,hi,ht\nA,B,-2.5,50,1,1", {"zenith": "elevation"}),
        ("from,to,dh,distance\nA,B,1.5,0.8", {"distance": "length", "length_unit": "km"}),
        ("from,to,distance,weather\nA,B,50,dry", {"unread": "yes"}),
        ("from,to,angle (°)\nA,B,10.1234\nA,C,20.5501\nA,D,30.0359\nA,E,40.2020", {"angle_unit": "deg"}),
        ("from,to,distance (ft)\nA,B,3000", {"which_foot": "ift"}),
        ("from,to,dh,length (m)\nA,B,1.5,800", {}),
        ("from,to,distance (chains)\nA,B,50\n\nfrom,to,distance\nA,B,50", None),
        ("from,to,distance,offset\nA,B,50,0.3", None),
        ("from,to,direction (gon),distance,sigma\nA,B,10,50,3", {"sigma": "yes"}),
        ("from,to,direction (gon),sigma\nA,B,10,5", {"sigma_direction_unit": "cc"}),
        ("A B 370.5 50.25\nA C 20.5 60.25", {"columns": "yes"}),
        ("from to direction (gon) distance\nA B 10.5\nA C 20.5 60.25", {"short_rows_2": "yes"}),
        ("from,to,direction (gon)\nA,B,0\nA,C,50\nA,B,100\nA,C,150", {"sets": "yes"}),
        ("A B 1.25\nfrom,to,distance\nA,B,50", {"titles": "yes"}),
    ],
)
def test_what_could_be_read_otherwise_is_asked(text, questions):
    if questions is None:
        with refused("were not understood"):
            read(text)
    else:
        assert read(text)[2] == questions


def test_answers_change_the_reading():
    assert read("from,to,direction\nA,B,10.3", {"angle_unit": "packed"})[0] == [
        ("direction", "A>B", round(10.5 / 0.9, 6))
    ]
    assert read("from,to,direction\nA,B,90", angle_unit="deg")[0] == [("direction", "A>B", 100)]
    assert read("from,to,V (gon),distance,hi,ht\nA,B,-2.5,50,1,1", {"distance": "distance"})[0] == [
        ("zenith", "A>B", 102.5),
        ("distance", "A>B", 50),
    ]
    own = job("network", observations="A B 370.5 50.25")
    own.state["inputs"]["observations"]["columns"] = ["to", "from", "azimuth", ""]
    assert read_observations(own).surveys[0].network.kind.tolist() == [2] and not own.questions()


def test_sets_faces_and_heights():
    text = (
        "from,to,set,Hz,V,SD,hi,ht\nA,B,1,10,99,50,1.5,1.8\nA,B,2,60,99,50,,1.8\nA,C,1,230,299,40,,2\n"
        "B,A,1,5,101,50,1.6,1.4\nA,B,1,7,99,50,1.4,1.8"
    )
    rows, network, _ = read(text)
    assert [row[2] for row in rows[6:8]] == [30, 101] and network.sets[::3].tolist() == [0, 1, 0, 2, 3]
    assert network.heights[1::3].tolist() == [[1.5, 1.8], [1.5, 1.8], [1.5, 2], [1.6, 1.4], [1.4, 1.8]]


@pytest.mark.parametrize(
    ("columns", "cells", "answers", "questions"),
    [
        ("direction (gon)", "B,10 C,60 C,260 B,210", {}, {}),
        ("direction (gon)", "B,10 C,60 B,210 C,260", {}, {}),
        ("direction (gon)", "B,10 B,210 C,60 C,260", {}, {"faces": "first"}),
        ("direction (gon)", "B,10 B,210 C,260 C,60", {"faces": "same"}, {}),
        ("direction (gon),face", "B,210,II B,10,I C,260,2 C,60,1", {}, {}),
        ("I. Durum (g),II. Durum (g)", "B,9.999,210.001 C,60.002,259.998", {}, {}),
        ("Hz FL,Hz FR,V FL (gon),V FR,hi,ht", "B,10,210,99.001,301.001,0,0 C,60,260,98.998,300.998,0,0", {}, {}),
    ],
)
def test_two_faces_in_any_order_make_one_set(columns, cells, answers, questions):
    rows, network, found = read(f"from,to,{columns}\n" + "".join(f"A,{row}\n" for row in cells.split()), answers)
    zeniths = {("zenith", "A>B", 99), ("zenith", "A>C", 99)} if "V" in columns else set()
    assert set(rows) == {("direction", "A>B", 10), ("direction", "A>C", 60)} | zeniths
    assert (network.sets.max(), found) == (0, questions)


def test_a_row_that_is_taken_for_a_comment_is_said():
    text = "from,to,distance\nA,B,100.001\n#1,B,50.001,\nA,B,100.002\nTotal,,200.003"
    assert "3" in run("network", observations=text, approximate="A 0 0\nB 0 100")["warnings"]


def test_a_plain_foot_is_that_of_the_system():
    assert read("from,to,distance (ft)\nA,B,3937", system="EPSG:2232")[::2] == ([("distance", "A>B", 1200)], {})


@pytest.mark.parametrize(
    ("columns", "cells", "sigmas"),
    [
        ("direction (gon),σ (mgon),distance,σ (mm)", "1,0.3,50,2", [3e-4 * GON, 0.002]),
        ("direction (deg),distance,sigma direction,sigma distance", "1,50,3,0.002", [3 * DEGREE / 3600, 0.002]),
        ('Hz (deg),SD,σ Hz ("),σ distance (cm)', "1,50,2,0.4", [2 * DEGREE / 3600, 0.004]),
        ("Doğrultu (g),Kenar,m doğrultu (cc),m kenar (mm)", "1,50,6,3", [6e-4 * GON, 0.003]),
        ("kind,value (gon),stdev (cc)", "azimuth,1,7", [7e-4 * GON]),
        ("dX,dY,dZ,sX,sY,sZ", "1,2,3,0.003,0.004,0.005", [0.003, 0.004, 0.005]),
        ("dX,σ,dY,σ,dZ,σ", "1,3,2,4,3,5", [0.003, 0.004, 0.005]),
    ],
)
def test_sigmas_and_their_units(columns, cells, sigmas):
    close(read(f"from,to,{columns}\nA,B,{cells}")[1].sigma, sigmas, 1e-15)


@pytest.mark.parametrize(
    ("columns", "cells"),
    [
        ("XX,XY,XZ,YY,YZ,ZZ", "4e-6,3e-6,-2e-6,9e-6,6e-6,16e-6"),
        ("cXX (mm²),cYY,cZZ,cXY,cYZ,cXZ", "4,9,16,3,6,-2"),
        ("σX (mm),σY (mm),σZ (mm),rXY,rXZ,rYZ", "2,3,4,0.5,-0.25,0.5"),
    ],
)
def test_the_covariance_of_a_vector(columns, cells):
    ((_, matrix),) = read(f"Base,Rover,ΔX,ΔY,ΔZ,{columns}\nA,B,1,2,3,{cells}")[1].groups
    close(1e6 * matrix, [[4, 3, -2], [3, 9, 6], [-2, 6, 16]], 1e-9)


@pytest.mark.parametrize(
    ("text", "phrase"),
    [
        ("from,to,distance\nA,B,50\nA,C,5o", "is not a usable number"),
        ("from,to,distance\nA,B,50\nA,C,", "is missing"),
        ("from,to,distance\nA,B,50\nA,,60", "is missing"),
        ("from,to,distance\nA,B,50\nA,A,60", "two different points"),
        ("from,to,distance\nA,B,50\nA,C,0", "greater than zero"),
        ("from,to,distance\nA,B,50\nA,C,60,7", "has 4 values"),
        ("from,to,distance,sigma\nA,B,50,2\nA,C,60,0", "greater than zero"),
        ("from,to,direction (deg)\nA,B,50\nA,C,390", "full turn"),
        ("from,to,direction\nA,B,50-10-10\nA,C,50-61-00", "not an angle"),
        ("at,from,to,angle (gon)\nA,B,C,50\nA,,D,60", "backsight"),
        ("from,to,slope,hi,ht\nA,B,50,1,1\nA,C,60,1,", "target height"),
        ("kind,from,to,value\ndistance,A,B,50\nbearing?x,A,C,3", "no kind of observation"),
        ("from,to,dX,dY,dZ\nA,B,1,2,3\nA,C,1,,3", "ΔY"),
        ("from,to,dX,dY,dZ,XX,XY,XZ,YY,YZ,ZZ\nA,B,1,2,3,1,0,0,1,0,1\nA,C,1,2,3,1,2,0,1,0,1", "positive definite"),
        ("from  to  direction  distance\nA  B  50.1  7.5\n      P 1   60.2", "not clear which are missing"),
        ("from,to,distance\nA,B,50\nA,C,x", "no measured value"),
    ],
)
def test_a_bad_line_is_named(text, phrase):
    with refused("Line 3", phrase):
        run("network", observations=text)


def gama(body, network="", defaults='distance-stdev="3" direction-stdev="10" angle-stdev="10" azimuth-stdev="10"'):
    return (
        f"<gama-local><network {network}><points-observations {defaults}>\n{body}\n"
        f"</points-observations></network></gama-local>"
    )


@pytest.mark.parametrize("axes", ["ne", "nw", "se", "sw", "en", "es", "wn", "ws"])
@pytest.mark.parametrize("angles", ["left-handed", "right-handed"])
def test_gamas_axes_and_angles(axes, angles):
    """B is 100 m north of A, and P is 30 m east and 40 m north of it."""

    def along(east, north):
        return [{"e": east, "w": -east, "n": north, "s": -north}[letter] for letter in axes]

    turn = np.arctan2(30, 40) / GON * (1 if angles == "left-handed" else -1) % 400
    body = (
        '<point id="A" x="0" y="0" z="0" fix="xyz"/><point id="B" x="{}" y="{}" fix="xy"/><point id="P" adj="xyz"/>'
    ).format(*along(0, 100))
    body += f'<obs from="A"><direction to="B" val="0"/><direction to="P" val="{turn}"/><azimuth to="P" val="{turn}"/>'
    body += f'<angle bs="B" fs="P" val="{turn}"/><distance to="P" val="50"/></obs>'
    body += (
        '<vectors><vec from="A" to="P" dx="{}" dy="{}" dz="5"/><cov-mat dim="3" band="0">4 4 4</cov-mat></vectors>'
    ).format(*along(30, 40))
    result = run("network", observations=gama(body, f'axes-xy="{axes}" angles="{angles}"'))
    close(numbers(result["points"], "east", "north", "height", "x", "y")[2], [30, 40, 5, *along(30, 40)], 1e-7)
    close(numbers(result["observations"], "residual"), 0, 1e-7)


POINTS = '<point id="A" x="0" y="0" z="0" fix="xyz"/><point id="B" x="0" y="2000" z="0" fix="xyz"/>'


def test_gamas_default_sigmas_and_faces():
    body = (
        '<obs from="A" from_dh="1.5"><distance to="B" val="2000"/><azimuth to="B" val="90-00-00"/>'
        '<azimuth to="B" val="500"/>'
    )
    body += (
        '<z-angle to="B" val="300" stdev="5" to_dh="1.5"/>'
        '</obs><height-differences><dh from="A" to="B" val="0" dist="4"/></height-differences>'
    )
    rows, network, _ = read(gama(POINTS + body, defaults='distance-stdev="1 2 2" azimuth-stdev="3"'))
    close(network.sigma, [0.009, 3 * DEGREE / 3600, 3e-4 * GON, 5e-4 * GON, 0.02], 1e-15)
    assert [row[2] for row in rows] == [2000, 100, 100, 100, 0] and network.heights[3].tolist() == [1.5, 1.5]


def test_what_gama_passes_over_is_said():
    body = '<point id="U" adj="xy"/><obs from="A"><distance to="B" val="2000"/>\n<distance to="X" val="5"/></obs>'
    result = run("network", observations=gama(POINTS + body, defaults=""))
    assert objections(result)["input"] == "doubt" and len(result["observations"]) == 1
    for phrase in ("need of X", "left out: 3", "reaches them: U", "no sigma"):
        assert phrase in result["warnings"]


@pytest.mark.parametrize(
    ("body", "phrase"),
    [
        ('<distance from="A" to="B" val="5"/>', "does not belong here"),
        ('<obs from="A"><distance to="B" val="5" stddev="3"/></obs>', "stddev"),
        ('<obs from="A"><direction to="B" val="5-70-0"/></obs>', "val"),
        ('<obs from="A"><distance to="B" val="5"/><cov-mat dim="2" band="0">1 1</cov-mat></obs>', "Line 2"),
        ('<vectors><vec from="A" to="B" dx="1" dy="2" dz="3"/></vectors>', "Line 2"),
        ('<point id="C" fix="xy"/><obs from="A"><distance to="C" val="5"/></obs>', "lack a coordinate: C"),
    ],
)
def test_a_bad_gama_file_is_refused(body, phrase):
    with refused(phrase):
        run("network", observations=gama(POINTS + body))


@pytest.mark.parametrize("name", ["invented_traverse", "invented_network"])
def test_the_form_can_show_the_input(name):
    given = {"observations": example(name), "points": example(f"{name}_points")}
    view = preview(job("network", **given), "en")["observations"]
    assert view["summary"].endswith("among 9 points") and view.get("roles") == (
        ["from", "to", "direction", "distance"] if "traverse" in name else None
    )
    assert grid_view(job("network", **given), "observations", None, None, "en")["rows"][1]["cells"][0] in ("P102", "K1")
    assert picker_view(job("network", **given), "system", "TM33", "en")
    assert asked(run("network", **given, system="TUREF/TM33" * ("network" in name))) == {}


def mutated(text, rng):
    at, size = rng.randrange(len(text)), rng.choice((1, 1, 1, 5, 40))
    return (
        text[:at]
        + rng.choice(("", "", ",", "\n", "-", "9", "0", " ", "x", '"', "e9", text[at - size : at]))
        + text[at + rng.choice((0, size)) :]
    )


@pytest.mark.parametrize("seed", range(4))
def test_damaged_input_ends_in_a_result_or_a_clear_error(seed):
    rng, results = random.Random(seed), 0
    given = {"observations": example("invented_traverse"), "points": example("invented_traverse_points")}
    if seed % 2:
        given = {"observations": job("network", **given).run().exports["gkf"].write().decode()}
    for _ in range(15):
        key = rng.choice(list(given))
        with suppress(GeocoreError):
            results += bool(run("network", **given | {key: mutated(given[key], rng)})["verdict"])
    assert results
