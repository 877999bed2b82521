"""Plotly's own package validates every figure."""

import numpy as np
import plotly.graph_objects as go
import pytest

from geocore.report.view import chart_view
from geocore.tools.job import Job
from tests.support import ALL_EXAMPLES, example, job, random_network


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
