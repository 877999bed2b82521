"""Inputs that once got a wrong verdict or a sigma far too small. The rates are in native/test_simulations."""

import numpy as np
import pytest

from tests.support import DATA, as_text, check, close, example, flagged, numbers, objections, rows, run

GNSS_TO_GRID = {"model": "molodensky-badekas", "source_system": "TUREF/geocentric", "target_system": "ED50/TM42"}


def sample(name):
    return (DATA / "verdicts" / f"{name}.csv").read_text(encoding="utf-8")


def test_two_blunders_are_named_and_can_be_left_out():
    result = run("transform", common=sample("two_blunders"))
    assert (result["assessment"], objections(result)) == ("bad", {"robust": "failed"})
    robust = check(result, "robust")
    assert (robust["points"], robust["flags"]) == (["P1", "P2"], ["--exclude P1,P2"])
    assert flagged(result["points"], "suspect") == ["P1", "P2"]
    assert run("transform", common=sample("two_blunders"), exclude=["P1", "P2"])["assessment"] == "good"


def test_a_flat_site_fitted_upside_down():
    given = {"common": sample("mirror3d_common"), "apply": sample("mirror3d_apply"), "model": "molodensky-badekas"}
    result = run("transform", **given)
    assert (result["assessment"], check(result, "mirror")["flags"]) == ("bad", ["--exchange-axes"])
    assert "upside down" in result["verdict"]
    mended = run("transform", **given, exchange_axes=True)
    close(numbers(mended["applied"], "east", "north", "height"), [[500040, 4100040, 762]], 0.005)
    assert mended["assessment"] == "good" and "mirror image fits as well" in check(mended, "mirror")["text"]


@pytest.mark.parametrize("exchanged", [False, True])
def test_points_along_a_line_cannot_exclude_a_mirror_image(exchanged):
    rng = np.random.default_rng(0)
    source = np.outer(np.arange(6) * 100.0, [0.6, 0.8]) + 1000
    target = (source[:, ::-1] if exchanged else source) + 5000 + rng.normal(0, 0.005, source.shape)
    result = run("transform", common=as_text("id,src_east,src_north,dst_east,dst_north", source, target))
    assert objections(result) == {"mirror": "doubt"}


def test_poor_heights_hide_no_blunder_in_the_plan():
    given = {"common": sample("h3d_gnss"), "target": sample("h3d_ed50")} | GNSS_TO_GRID
    result = run("transform", **given)
    assert objections(result) == {"robust": "failed", "plan_height": "doubt"}
    assert (check(result, "robust")["points"], check(result, "plan_height")["flags"]) == (
        ["P1"],
        ["--variance-components"],
    )
    separate = run("transform", **given, variance_components=True)
    assert objections(separate) == {"outliers": "failed"} and flagged(separate["points"]) == ["P1"]
    mended = run("transform", **given, variance_components=True, exclude=["P1"])
    assert mended["assessment"] == "good" and mended["m0_plan"] < 0.015 and 0.07 < mended["m0_height"] < 0.14


def test_a_weighted_fit_is_judged_by_its_weights():
    given = {"common": sample("w3d_gnss"), "target": sample("w3d_ed50")} | GNSS_TO_GRID
    result = run("transform", **given)
    assert (result["assessment"], round(result["m0"], 2)) == ("good", 0.91)
    assert (check(result, "global")["state"], check(result, "scatter")["state"]) == ("passed", "not_made")
    assert objections(run("transform", **given, tolerance="50")) == {"scatter": "doubt"}


@pytest.mark.parametrize(("name", "failing"), [("runs_out_of_tolerance", "sections"), ("loops_1m", "loops")])
def test_exceeded_tolerances(name, failing):
    result = run("level", observations=sample(name), known=sample("known_A"))
    assert (result["assessment"], check(result, failing)["state"]) == ("bad", "failed")
    assert check(result, failing)["figure"] > 3 * check(result, failing)["limit"]


def test_a_line_is_blamed_before_a_benchmark():
    result = run("level", observations=sample("blame_obs"), known=sample("blame_known"))
    assert result["verdict"].startswith("N2→N15 is an outlier")
    assert check(result, "known")["state"] == "passed" and flagged(result["known"]) == []


def test_the_runs_of_the_idil_levelling_share_errors():
    given = {"observations": example("idil_levelling"), "known": example("idil_known")}
    result, means = run("level", **given), rows(sample("idil_section_means"))
    assert round(result["m0"] * 1000, 3) == 5.493 and "6.3 mm or better" in result["verdict"]
    assert "8.5 mm is realistic" in result["verdict"] and check(result, "runs")["state"] == "doubt"
    close([result["m0_runs"], result["m0_sections"]], [0.00426, 0.00754], 5e-6)

    # The section means, adjusted by a dense solution.
    known = {row["id"]: float(row["height"]) for row in rows(given["known"])}
    loose = [row["id"] for row in result["points"] if row["id"] not in known]
    design = np.array([[(row["to"] == name) - (row["from"] == name) for name in loose] for row in means], dtype=float)
    observed = numbers(means, "dh") + [known.get(row["from"], 0) - known.get(row["to"], 0) for row in means]
    weights = 1 / numbers(means, "length_km")
    cofactors = np.linalg.inv(design.T * weights @ design)
    heights = cofactors @ (design.T * weights @ observed)
    variance = weights @ (design @ heights - observed) ** 2 / (len(means) - len(loose))
    separate = run("level", **given, variance_components=True)
    largest = numbers(separate["points"], "sigma").max(), np.sqrt(variance * np.diag(cofactors).max())
    assert [round(sigma, 4) for sigma in largest] == [0.0085, 0.0085]
    assert check(separate, "runs")["state"] == "passed"


def test_a_blunder_among_seven_geoid_points():
    result = run("geoid", control=sample("geoid_7_one"))
    assert result["assessment"] == "bad" and flagged(result["points"], "suspect") == ["P1"]
    assert flagged(run("geoid", control=sample("geoid_7_one"), estimator="robust")["points"]) == ["P1"]


@pytest.mark.parametrize("model", ["auto", "plane", "quadratic"])
def test_geoid_points_far_worse_than_their_sigmas(model):
    result = run("geoid", control=sample("geoid_sigma"), model=model)
    assert (result["assessment"], check(result, "global")["state"]) == ("bad", "failed")


def test_the_automatic_geoid_leaves_itself_redundancy():
    rng = np.random.default_rng(1)
    for count, allowed in ((4, {"constant"}), (9, {"constant", "plane"}), (12, {"quadratic", "spline", "collocation"})):
        places = rng.uniform(-1, 1, (count, 2))
        heights = 30 + 0.3 * places[:, 0] ** 3 + 0.4 * (places**2).sum(axis=1) + rng.normal(0, 0.008, count)
        control = as_text("id,east,north,geoid", 4000 * places + [5e5, 41e5], heights)
        assert run("geoid", control=control)["model"] in allowed
    assert check(run("geoid", control=control, model="cubic"), "surface")["flags"] == ["--model auto"]


def test_an_interpolated_station_is_no_better_than_its_neighbours():
    result = run("epoch", stations=sample("velocity_sigma"), from_="2005", to="2025")
    sigmas = numbers(result["points"], "sigma_x", "sigma_y", "sigma_z")
    close(sigmas[:4], 0.04, 1e-9)
    assert (sigmas[4] >= 0.04).all() and result["error"] == sigmas[4].max()
