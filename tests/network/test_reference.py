"""The published and the Gama-computed networks of the reference data, within the tolerances of their README."""

import re

import numpy as np
import pytest

from tests.support import REFERENCE, check, close, job, numbers, reference, rows, run

SUMMARY = REFERENCE / "networks" / "summary.csv"
NETWORKS = rows(SUMMARY.read_text()) if SUMMARY.exists() else []
SIGMAS = {"sx": "sigma_x", "sy": "sigma_y", "sz": "sigma_z", "a": "major", "b": "minor"}


def text_of(name):
    return reference(f"networks/{name}.gkf").read_text(encoding="utf-8")


@pytest.mark.parametrize("summary", NETWORKS, ids=lambda row: row["network"])
def test_coordinates_sigmas_and_ellipses(summary):
    name, is_published = summary["network"], summary["coordinates_from"] == "published"
    result = run("network", observations=text_of(name))
    assert (result["dof"], result["defect"]) == (int(summary["dof"]), int(summary["defect"]))
    assert result["m0"] == pytest.approx(float(summary["m0_ratio"]), rel=2e-5)
    close(np.nansum(numbers(result["observations"], "redundancy")), result["dof"], 1e-4)
    points, limit = {row["id"]: row for row in result["points"]}, 1e-5
    if is_published:
        limit = 2e-4 if name.startswith("gnss") else 6e-5
    for expected in rows(reference(f"networks/{name}.csv").read_text()):
        found = points[expected["id"]]
        for key, value in expected.items():
            if value and key in "xyz":
                close(found[key], float(value), limit)
            elif value and key in SIGMAS:
                close(found[SIGMAS[key]], float(value), 6e-6)
            elif value and key.startswith("s_"):
                close(found[f"sigma_{key[2:]}"], float(value), 6e-5)  # they are published to 0.1 mm
            elif value and key == "azimuth":
                close((found[key] - float(value) + 90) % 180 - 90, 0, 0.006)


@pytest.mark.parametrize("summary", NETWORKS, ids=lambda row: row["network"])
def test_the_export_to_gama_gives_the_same_result(summary):
    report = job("network", observations=text_of(summary["network"])).run()
    again = job("network", observations=report.exports["gkf"].write().decode()).run()
    first, second = (one.table("points") for one in (report, again))
    order = [first.find("id").values.index(name) for name in second.find("id").values]
    for key in ("east", "north", "height", "major", "sigma_up"):
        found, expected = second.find(key).values, first.find(key).values[order]
        close(found[np.isfinite(found)], expected[np.isfinite(found)], 1e-6)
    assert again.summary[0].value == pytest.approx(report.summary[0].value, rel=1e-5)


@pytest.mark.parametrize(
    "name", ["textbook/Grossmann_Direction_fix", "textbook/Baumann23_3_4_fix", "field/jezerka", "raw/leica_network"]
)
def test_without_their_approximate_coordinates(name):
    bare = re.sub(
        r"""<point [^>]*adj=["']xyz?["']""", lambda found: re.sub(r""" [xyz]=\S+""", "", found[0]), text_of(name)
    )
    results = [run("network", observations=text) for text in (bare, text_of(name))]
    assert bare != text_of(name)
    close(*(numbers(one["points"], "x", "y") for one in results), 1e-6)


def test_the_known_blunder_of_a_textbook():
    text = text_of("textbook/Ghilani21_10_DistanceAngle_fix")
    result = run("network", observations=text, test="baarda")
    assert check(result, "outliers")["points"] == ["angle:A>D>B"]
    close(check(result, "outliers")["figure"], 29.2, 0.05)
    removed = run("network", observations=text, remove_outliers=True)["removals"]
    assert removed[0]["id"] == "angle:A>D>B" and 60 < removed[0]["blunder"] * 3600 < 64


def test_variance_components_of_real_networks():
    """NETWORKS.md gives the scatter of the three types; NGS splits the redundancy of its vectors 2 : 1, not by REML."""
    ratios = {
        row["type"]: row["ratio"] for row in run("network", observations=text_of("raw/leica_network"))["variances"]
    }
    close([ratios[kind] for kind in ("zenith", "direction", "slope")], [2.17, 0.47, 0.56], 0.006)
    result = run("network", observations=text_of("gnss/arizona_unscaled"), variance_components=True)
    factors = {row["type"]: row["factor"] for row in result["variances"]}
    assert [factors["vector"], factors["vector_height"]] == pytest.approx([23.618, 5.243], rel=0.02)
