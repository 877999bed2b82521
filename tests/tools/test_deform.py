"""The deformation tool: its sources, its verdicts, its time series and what it hands on."""

import json

import numpy as np
import pytest

import geocore
from geocore.cli import main
from geocore.project.jobs import Link, Project, Stored
from geocore.project.results import Results
from geocore.report.cells import as_json
from geocore.report.export import handover_text
from geocore.report.view import chart_view
from geocore.tools.preview import preview
from geocore.tools.saved import job_text
from tests.deformation.surveys import level_grid, level_text, scatter, surveyed
from tests.formats.field_day import FieldDay, gsi
from tests.network.simulated import Ellipsoidal, as_list, as_points
from tests.support import as_text, check, close, flagged, job, numbers, objections, refused, run

GRID = level_grid(5)
PLAN = "id,east,north\n" + "".join(
    f"P{at},{600_000 + 50 * (at % 5)},{4_400_000 + 40 * (at // 5)}\n" for at in range(25)
)


def sunk(**sizes):
    return np.array([sizes.get(name, 0.0) for name in GRID[0]])


def levellings(*rises, seed=1, **options):
    rng = np.random.default_rng(seed)
    return {f"epoch_{at}": level_text(GRID, rng, one) for at, one in enumerate((0.0, *rises), 1)} | options


def moved(result):
    return sorted(flagged(result["points"], "moved"))


def row_of(result, name, table="points"):
    return next(row for row in result[table] if row["id"] == name)


def test_a_network_at_rest():
    result = run("deform", **levellings(0.0))
    assert (result["congruent"], result["assessment"], result["moved"], result["stable"]) == (True, "good", 0, 25)
    assert result["verdict"].startswith("None of the 25 points moved") and result["detectable"] == max(
        numbers(result["points"], "detectable")
    )
    assert [(row["points"], row["observations"], row["dof"]) for row in result["epochs"]] == [(25, 40, 16)] * 2
    m0s = [run("level", observations=text)["m0"] / 0.002 for text in levellings(0.0).values()]
    close([*numbers(result["epochs"], "m0"), result["m0"]], [*m0s, np.sqrt(np.mean(np.square(m0s)))], 1e-9)


def test_a_reference_point_that_moved_is_released():
    result = run("deform", **levellings(sunk(P4=-0.03, P12=0.02), reference=["P0", "P4", "P20", "P24"]))
    assert moved(result) == ["P12", "P4"] and flagged(result["points"], "reference") == ["P0", "P20", "P24"]
    assert (
        objections(result) == {"stable": "doubt"}
        and "The reference point P4 moved, and is released" in result["verdict"]
    )
    assert result["reference_statistic"] > result["reference_critical"]


@pytest.mark.parametrize(
    ("reference", "state", "phrase"), [(["P0", "P4"], "failed", "too few to tell"), (["P4"], "doubt", "Nothing tests")]
)
def test_too_few_reference_points(reference, state, phrase):
    stable = check(run("deform", **levellings(sunk(P4=-0.03), reference=reference)), "stable")
    assert stable["state"] == state and phrase in stable["text"]


def test_two_halves_cannot_be_told_apart():
    grid, rng = level_grid(4), np.random.default_rng(1)
    result = run("deform", epoch_1=level_text(grid, rng), epoch_2=level_text(grid, rng, 0.05 * (np.arange(16) < 8)))
    assert objections(result) == {"stable": "doubt"} and len(moved(result)) == 8


def test_a_change_that_no_single_point_shows_is_said_in_words():
    first, second = (as_text("id,height", 100 + np.resize([size, -size], 25)) for size in (0, 0.0025))
    result = run("deform", epoch_1=first, epoch_2=second, sigma_list="1")
    assert not result["congruent"] and not moved(result) and objections(result) == {"congruence": "doubt"}
    assert "no single point is significant" in result["verdict"]


def test_a_blunder_is_removed_before_it_can_pass_for_a_movement():
    given = levellings(0.0)
    start, end, value, length = (line := given["epoch_2"].split("\n")[10]).split(",")
    given["epoch_2"] = given["epoch_2"].replace(line, f"{start},{end},{float(value) + 0.08},{length}")
    result = run("deform", **given)
    assert (
        result["assessment"] == "good" and not moved(result) and [row["removed"] for row in result["epochs"]] == [0, 1]
    )
    assert objections(run("deform", **given, keep_outliers=True))["cleaned"] == "doubt"


def test_epochs_of_different_precision_are_weighted_by_their_own():
    rng = np.random.default_rng(1)
    result = run("deform", epoch_1=level_text(GRID, rng, sigma=0.0005), epoch_2=level_text(GRID, rng, sigma=0.004))
    first, second = numbers(result["epochs"], "m0")
    assert objections(result) == {"precisions": "doubt"} and not moved(result)
    close([check(result, "precisions")["figure"], result["m0"]], [(second / first) ** 2, 1], 1e-9)
    close(check(result, "precisions")["limit"], 3.218, 0.001)  # F(16, 16) at 98.75 %


def test_lists_of_coordinates():
    rng, sigmas = np.random.default_rng(1), np.array([0.002, 0.002, 0.004])
    places, shift = rng.uniform(1000, 2000, (8, 3)), np.outer(np.arange(8) == 2, [0.03, -0.01, 0])
    lists = [places + one + rng.normal(size=(8, 3)) * sigmas for one in (0, shift)]
    header = "id,east,north,height,sigma_east (m),sigma_north (m),sigma_up (m)"
    result = run("deform", **{f"epoch_{at}": as_text(header, one, [sigmas] * 8) for at, one in enumerate(lists, 1)})
    gaps, point = lists[1] - lists[0], result["points"][2]
    close(
        numbers(result["points"], "de", "dn", "du", "sigma_east", "sigma_up"),
        np.column_stack([gaps, [sigmas[1:] * 2**0.5] * 8]),
        1e-8,
    )
    close(
        [result["statistic"], point["statistic"]],
        [(gaps**2 / sigmas**2).mean() / 2, (gaps[2] ** 2 / sigmas**2).mean() / 2],
        1e-4,
    )
    close([result["critical"], point["major"]], [36.415 / 24, 0.002 * (2 * 5.9915) ** 0.5], 1e-4)
    assert moved(result) == ["P3"] and "Lists have no correlations" in result["warnings"]
    bare = {f"epoch_{at}": as_text("id,east,north", one[:, :2]) for at, one in enumerate(lists, 1)}
    assert moved(run("deform", **bare, sigma_list="2")) == ["P3"]
    with refused("Epoch 1", "lacks a sigma"):
        run("deform", **bare)


def test_geocentric_lists_give_east_north_and_up():
    geodetic = np.add(np.radians([[39, 33, 0], [39.1, 33.2, 0], [39.2, 33, 0]]), [0, 0, 900])
    first = geocore.convert(geodetic, "EPSG:5251", "EPSG:5250")
    second = geocore.convert(geodetic + np.outer([0, 1, 0], [0.05 / 6_362_000, 0, -0.03]), "EPSG:5251", "EPSG:5250")
    header, sigmas = "id,X,Y,Z,sigma_x (m),sigma_y (m),sigma_z (m)", [[0.003] * 3] * 3
    result = run("deform", epoch_1=as_text(header, first, sigmas), epoch_2=as_text(header, second, sigmas))
    close(numbers(result["points"][1:2], "de", "dn", "du", "sigma_up")[0], [0, 0.05, -0.03, 0.003 * 2**0.5], 2e-5)


def test_a_plane_network_from_tables_with_its_ellipses():
    points = scatter(12)
    texts = [
        as_list(surveyed(points, seed, moves).observations)
        for seed, moves in ((1, {}), (2, {"P5": np.array([0.02, 0.01, 0])}))
    ]
    own = job(
        "deform",
        epoch_1=texts[0],
        epoch_2=texts[1],
        points=as_points({name: one[:2].round().tolist() for name, one in points.items()}),
    )
    report = own.run()
    point = next(row for row in as_json(report)["tables"]["points"] if row["moved"])
    assert point["id"] == "P5"
    close([point["de"], point["dn"]], [0.02, 0.01], 0.004)
    dof = as_json(report)["summary"]["dof"]
    gain = dof * (0.05 ** (-2 / dof) - 1)  # 2·F(2, f) at 95 %
    close(
        np.hypot(point["major"], point["minor"]), gain**0.5 * np.hypot(point["sigma_east"], point["sigma_north"]), 1e-9
    )
    assert [one["name"] for one in chart_view(report.charts[0], "en")["figure"]["data"][:2]] == [
        "displacement",
        "confidence ellipse",
    ]


def two_surveys(first="plane", second="plane", moves=(), scale=0.0):
    points = scatter(12, heights=first != second)
    later = {name: place * (1 + scale) for name, place in points.items()}
    surveys = surveyed(points, 1, kind=first), surveyed(later, 2, moves, second)
    plan = as_points({name: one[:2].round().tolist() for name, one in points.items()})
    return {f"epoch_{at}": as_list(one.observations) for at, one in enumerate(surveys, 1)} | {
        "points": plan,
        "earth": "flat",
    }


def test_east_and_north_come_from_whichever_epoch_has_coordinates():
    given = two_surveys(moves={"P5": np.array([0.03, -0.01, 0])})
    plan = given.pop("points")
    free, placed = (
        job_text("network", job("network", observations=given[f"epoch_{at}"], approximate=own).state)
        for at, own in ((1, ""), (2, plan))
    )
    for changes in ({"epoch_1": free, "points": plan}, {"epoch_2": placed}):
        close(numbers([row_of(run("deform", **given | changes), "P5")], "de", "dn")[0], [0.03, -0.01], 0.004)
    assert "only those of its first line" in run("deform", **given)["warnings"]
    assert objections(run("deform", **given, points=plan.replace("P", "p"))) == {"compared": "doubt"}


@pytest.mark.parametrize("kinds", [("plane", "space"), ("space", "plane"), ("vectors", "plane")])
def test_epochs_with_and_without_heights_are_compared_in_plan(kinds):
    given = two_surveys(*kinds, moves={"P5": np.array([0.06, 0, 0])})
    if "vectors" in kinds:
        results = [
            geocore.adjust_network(surveyed(scatter(12), 1, moves, kind).observations)
            for kind, moves in zip(kinds, ({}, {"P5": [0.06, 0, 0]}), strict=True)
        ]
        assert geocore.compare_epochs(*results).moved == ["P5"]
    else:
        result = run("deform", **given)
        assert moved(result) == ["P5"] and "Only the plan is compared" in check(result, "compared")["text"]


def test_a_point_that_lacks_its_height_in_one_epoch_is_named():
    text = "id,east,north,height\nA,1000,2000,10\nB,1100,2000,11\nC,1000,2100,{}\n"
    assert check(run("deform", epoch_1=text.format(12), epoch_2=text.format(""), sigma_list="1"), "compared")[
        "points"
    ] == ["C"]
    assert run("deform", epoch_1=text.format(12), epoch_2=text.format(13), sigma_list="1", plan_only=True)["congruent"]


def test_a_scale_between_the_epochs_is_told_from_a_movement():
    given = two_surveys(moves={"P5": np.array([0.02, 0, 0])}, scale=40e-6)
    scale = check(run("deform", **given), "epoch_scale")
    close(float(scale["text"].split()[3]), 40, 6)
    result = run("deform", **given, free_scale=True)
    assert scale["flags"] == ["--free-scale"] and moved(result) == ["P5"] and result["assessment"] == "good"


def test_a_point_that_is_set_later_has_a_velocity_from_then_on():
    given = levellings(*(sunk(P12=-0.02 * at) for at in (1, 2, 3)), dates=["2020", "2021", "2022", "2023"])
    given["epoch_1"] = "".join(line for line in given["epoch_1"].splitlines(keepends=True) if "P12," not in line)
    result = run("deform", **given)
    own = row_of(result, "P12", "velocities")
    close([own["vu"], own["epoch"]], [-0.02, 2021], 3 * own["sigma_vu"])
    assert "these moved: P12" in result["verdict"] and not result["unmatched"] and own["sigma_vu"] < 0.001


def test_gnss_vectors_on_the_ellipsoid():
    points = {name: place * [20, 20, 5] + [600_000, 4_400_000, 900] for name, place in scatter(8, heights=True).items()}
    texts = []
    for seed, shift in ((1, 0), (2, np.array([0.06, 0, -0.09]))):
        survey = Ellipsoidal(points | {"P2": points["P2"] + shift}, "TUREF/TM33", seed, 1.0)
        for at, name in enumerate(points):
            for step in (1, 2, 3):
                survey.vector(name, f"P{(at + step) % 8}")
        texts.append(as_list(survey.observations).partition("\n")[2])
    known = as_points({"P0": (points["P0"] + 3).tolist()}, "id,east,north,h")
    result = run("deform", epoch_1=texts[0], epoch_2=texts[1], points=known, system="TUREF/TM33")
    assert moved(result) == ["P2"]
    close(numbers([row_of(result, "P2")], "de", "dn", "du")[0], [0.06, 0, -0.09], 0.015)


def two_days():
    days = FieldDay(1), FieldDay(1)
    days[1].spoil("T2", "D5", slope=0.05)
    return days


def test_raw_files_are_compared_with_their_details():
    result = run(
        "deform", **{f"epoch_{at}": gsi(day) for at, day in enumerate(two_days(), 1)}, earth="flat", test="baarda"
    )
    assert moved(result) == ["D5"] and objections(result) == {"redundancy": "doubt"}
    close(np.linalg.norm(numbers([row_of(result, "D5")], "de", "dn", "du")), 0.05, 2e-4)


def test_jobs_of_the_project_come_with_their_options_and_their_known_points():
    given, known = levellings(sunk(P12=-0.03)), "id,height\nP0,100\nP24,130"
    states = [
        job("level", observations=given[f"epoch_{at}"], known=known, exclude=["P0>P1"] * (at - 1)).state
        for at in (1, 2)
    ]
    sources = [Stored(str(at), "level", f"Survey {at}", state) for at, state in enumerate(states, 1)]
    links = {f"epoch_{at}": Link(str(at)) for at in (1, 2)}
    result = Results().of(Project([*sources, Stored("3", "deform", "", job("deform").state, links)]), "3")
    output = as_json(result.report)
    assert [row["observations"] for row in output["tables"]["epochs"]] == [40, 39]
    assert flagged(output["tables"]["points"], "reference") == ["P0", "P24"] and flagged(
        output["tables"]["points"], "moved"
    ) == ["P12"]
    assert 'to": ' not in result.section().inputs[0][1] and result.section().inputs[0][1].startswith("from,to")


def test_velocities_are_those_of_one_adjustment_of_all_epochs():
    years, rates, stable = np.array([0, 0.4, 1.0, 2.5]), sunk(P6=-0.02, P12=-0.03), ["P0", "P4", "P20", "P24"]
    given = levellings(
        *(year * rates for year in years[1:]), reference=stable, dates=[str(2020 + year) for year in years]
    )
    result, (names, start, end, lengths) = run("deform", **given), GRID
    design, moving = (np.eye(25)[end] - np.eye(25)[start]) / np.sqrt(lengths)[:, None], ~np.isin(names, stable)
    whole = np.vstack([np.hstack([design, year * design[:, moving]]) for year in years])
    values = np.concatenate(
        [
            numbers([{"dh": line.split(",")[2]} for line in given[f"epoch_{at}"].split()[3:]], "dh") / np.sqrt(lengths)
            for at in range(1, 5)
        ]
    )
    sigmas = 0.002 * result["m0"] * np.sqrt(np.diag(np.linalg.pinv(whole.T @ whole))[25:])
    own = [row_of(result, name, "velocities") for name in names[moving]]
    close(numbers(own, "vu", "sigma_vu"), np.column_stack([np.linalg.lstsq(whole, values)[0][25:], sigmas]), 1e-7)
    assert sorted(flagged(result["velocities"], "significant")) == ["P12", "P6"] and all(row["uniform"] for row in own)
    series = [row for row in result["series"] if row["id"] == "P12"]
    close(numbers(series, "epoch", "du"), np.column_stack([2020 + years, -0.03 * years]), 0.006)
    assert (series[-1]["du"], series[-1]["sigma_up"]) == (
        row_of(result, "P12")["du"],
        row_of(result, "P12")["sigma_up"],
    )


def test_a_point_that_went_and_came_back():
    result = run("deform", **levellings(sunk(P12=-0.04), 0.0, dates=["2020", "2021", "2022"]))
    assert not row_of(result, "P12", "velocities")["uniform"] and row_of(result, "P12", "velocities")["sigma_vu"] > 0.01
    assert "Between other epochs, these moved: P12, by 39 mm down." in result["verdict"]


@pytest.mark.parametrize("kind", ["level", "list"])
def test_velocities_go_to_epochs(kind):
    options = {"dates": ["2020", "2021", "2022"], "system": "TUREF/TM33"}
    if kind == "level":
        given, expected = levellings(sunk(P12=-0.02), sunk(P12=-0.04), points=PLAN), [0, 0]
    else:
        places = np.array([[700_000.0, 4_400_000, 900]] * 3) + np.arange(3)[:, None]
        lists = (as_text("id,east,north,h", places + year * np.array([0.1, 0, 0]), prefix="P1") for year in range(3))
        given, expected = {f"epoch_{at}": text for at, text in enumerate(lists, 1)} | {"sigma_list": "1"}, [1.0, 0]
    report = job("deform", **given, **options).run()
    (handover,), before = report.handovers, row_of(as_json(report)["tables"], "P12", "velocities")
    result = run("epoch", stations=handover_text(report, handover), to="2030", **handover.options)
    after = next(row for table in result.values() if isinstance(table, list) for row in table if row.get("id") == "P12")
    close([after["east"] - before["east"], after["north"] - before["north"]], expected, 2e-4)
    assert not [row for row in result["questions"] if row["open"]]


def test_the_charts_of_a_levelling():
    report = job("deform", **levellings(sunk(P12=-0.02), sunk(P12=-0.04), points=PLAN)).run()
    contours, profile, series = (chart_view(one, "en")["figure"]["data"] for one in report.charts)
    du = 1000 * row_of(as_json(report)["tables"], "P12")["du"]
    close(min(one for row in contours[0]["z"] for one in row if one is not None), du, 2.5)
    close([profile[-1]["x"][0], profile[-1]["y"][0], series[0]["y"][-1]], [100, du, du], 1e-6)


@pytest.mark.parametrize(
    ("changes", "phrase"),
    [
        ({"epoch_2": ""}, "Epoch 2"),
        ({"epoch_2": "from,to,dh\nA,B,1\nB,A,-1.001"}, "of 0 points in common"),
        ({"epoch_2": "from,to,dh\nA,B,1.0\nB,C,1x\n"}, "Epoch 2: Line 3"),
        ({"epoch_2": "id,height,sigma\nP0,100,0.001"}, "only be compared with other lists"),
        ({"epoch_2": '{"a": 1}'}, "no single job"),
        ({"reference": ["Q"]}, "Reference points"),
        ({"dates": ["2021", "2020"]}, "each later than"),
        ({"dates": ["2021", "soon"]}, "soon"),
        ({"sigma_levelling": "x"}, "σ of levelling"),
    ],
)
def test_refusals(changes, phrase):
    with refused(phrase):
        run("deform", **levellings(0.0) | changes)


def test_the_preview_says_what_each_epoch_holds_and_asks_its_questions():
    views = preview(
        job("deform", **levellings(0.0) | {"epoch_2": "Station,Target,Direction,Distance\nA,B,10,50\nA,C,80,60"}), "en"
    )
    assert (
        views["epoch_1"]["summary"] == "Levelling: 40 observations among 25 points"
        and views["epoch_1"]["roles"][2] == "dh"
    )
    assert views["epoch_2"]["summary"].startswith("Network") or views["epoch_2"]["questions"]


def test_the_command_line_takes_a_file_or_a_saved_job_for_each_epoch(tmp_path, capsys):
    paths = [tmp_path / f"{at}.csv" for at in range(3)]
    for path, text in zip(paths, levellings(sunk(P7=0.02), sunk(P7=0.04)).values(), strict=True):
        path.write_text(text)
    assert main(["level", str(paths[0]), "--save", str(saved := tmp_path / "job.json")]) == 0
    capsys.readouterr()
    assert main(["deform", str(saved), *map(str, paths[1:]), "--reference", "P0,P4,P24", "--json"]) == 0
    output = json.loads(capsys.readouterr().out)
    assert output["summary"]["congruent"] is False and flagged(output["tables"]["points"], "moved") == ["P7"]
