"""Plotly's own package validates every figure."""

import numpy as np
import plotly.graph_objects as go
import pytest
from scipy.spatial import ConvexHull

from geocore.report.view import chart_view
from geocore.tools.job import Job
from tests.support import ALL_EXAMPLES, as_text, close, example, job, random_network


def figures(report):
    return {chart.topic: go.Figure(chart_view(chart, "en")["figure"]) for chart in report.charts}


@pytest.mark.parametrize(("tool", "one"), ALL_EXAMPLES)
def test_the_examples_figures_are_valid(tool, one):
    assert all(figure.data for figure in figures(Job(tool, one.state()).run()).values())


def test_the_residual_map_is_true_to_its_scale_bar():
    report = job("transform", common=example("idil_common_points")).run()
    figure = figures(report)["residual_map"]
    arrows, bar = figure.data[0], figure.data[-1]
    assert (figure.layout.yaxis.scaleanchor, figure.layout.yaxis.scaleratio, bar.text[1].strip()) == ("x", 1, "20 mm")
    drawn = (arrows.x[1] - arrows.x[0]) / (bar.x[1] - bar.x[0]) * 0.02
    assert drawn == pytest.approx(report.table("points").find("v_east").values[0])


def test_contours_have_the_chosen_interval_and_are_blank_outside():
    contour = figures(job("geoid", control=example("idil_gnss_levelling"), interval="0.01").run())["contours"].data[0]
    assert (contour.contours.size, contour.contours.showlabels, contour.z[0][-1]) == (0.01, True, None)


@pytest.mark.parametrize("count", [3, 60, 4000])
def test_a_network_without_coordinates_is_laid_out(count):
    start, end, dh, lengths, _ = random_network(np.random.default_rng(0), count, count)
    text = "\n".join(
        f"P{a} P{b} {value:.4f} {length:.2f}" for a, b, value, length in zip(start, end, dh, lengths, strict=True)
    )
    lines = [trace for trace in figures(job("level", observations=text).run())["network"].data if trace.mode == "lines"]
    places = {point for trace in lines for point in zip(trace.x, trace.y, strict=True) if None not in point}
    drawn = sum(trace.x.count(None) for trace in lines)
    assert len(places) > 0.5 * min(count, drawn)


def named(figure, name):
    return next(trace for trace in figure.data if trace.name == name)


def test_a_point_left_out_does_not_set_the_scale():
    common = example("idil_common_points")
    wrong = figures(job("transform", common=common.replace("491304.8864", "491314.8864"), exclude=["N3"]).run())
    without = figures(job("transform", common=common.replace(common.splitlines()[3] + "\n", "")).run())
    assert wrong["residual_map"].data[-1].text == without["residual_map"].data[-1].text
    assert named(wrong["residual_map"], "rejected").text == ("N3 (10.03 m)",)
    cut, whole = (named(wrong["residual_map"], name) for name in ("not to scale", "Residual"))
    longest = max(np.hypot(whole.x[at + 1] - whole.x[at], whole.y[at + 1] - whole.y[at]) for at in range(0, 12, 3))
    assert cut.x[1] - cut.x[0] == pytest.approx(1.5 * longest, rel=1e-3)


@pytest.mark.parametrize("inverse", [False, True])
def test_further_points_are_on_the_map_in_the_target_system(inverse):
    near = "N1 487024.143 4133826.936" if inverse else "N1 487014.7013 4133650.958"
    report = job(
        "transform", common=example("idil_common_points"), apply=near + "\nFAR 587000.0 4133000.0", inverse=inverse
    ).run()
    trace = named(figures(report)["residual_map"], "further points (1 beyond the map)")
    assert [*trace.x, *trace.y] == pytest.approx([487024.143, 4133826.936], abs=0.03)


def test_every_map_of_a_geoid_is_in_the_users_coordinates_and_ends_at_the_hull():
    places = np.random.default_rng(1).uniform([41.8, 37.3], [41.9, 37.4], (20, 2))
    heights = 800 + 900 * (places[:, 0] - 41.8)
    control = as_text("id,lon,lat,h,H", places, heights + 20 + np.sin(40 * places[:, 0]) / 10, heights)
    drawn = figures(job("geoid", control=control, apply="id,lon,lat,h\nA,41.85,37.35,800", model="plane").run())
    hull = ConvexHull(places)
    for key in ("contours", "geoid_residuals", "prediction_sigma", "terrain"):
        used = named(drawn[key], "used")
        assert drawn[key].layout.xaxis.title.text == "Longitude [°]"
        close(np.column_stack([used.x, used.y]), places[[int(name[1:]) - 1 for name in used.customdata]], 1e-8)
    close([named(drawn["contours"], "further points").x[0]], [41.85], 1e-8)
    surface = drawn["surface"].data[0]
    for edge in (
        np.column_stack([surface.x[-1], surface.y[-1]]),
        np.column_stack([drawn["contours"].data[2].x, drawn["contours"].data[2].y]),
    ):
        close((edge @ hull.equations[:, :2].T + hull.equations[:, 2]).max(axis=1), 0, 5e-5)
