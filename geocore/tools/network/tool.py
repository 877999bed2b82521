"""The network tool's inputs, options and examples. Its other modules are loaded when a job needs them."""

from geocore.formats.tables.layout import Layout
from geocore.messages import Message
from geocore.report.model import Report
from geocore.tools.declarations import Example, Input, Tool
from geocore.tools.job import Job
from geocore.tools.network.points import points_layout
from geocore.tools.network.settings import NetworkSettings


def _layout(_: Job) -> Layout:
    from geocore.formats.surveys.roles import LAYOUT

    return LAYOUT


def _describe(job: Job) -> Message:
    from geocore.tools.network.reading import describe

    return describe(job)


def _compute(job: Job) -> Report:
    from geocore.tools.network.outcome import compute

    return compute(job)


TOOL = Tool(
    "network",
    (
        Input("observations", _layout, describe=_describe, own_reader=True, several=True),
        Input("points", lambda job: points_layout(job, "points"), names=("release",)),
        Input("approximate", lambda job: points_layout(job, "approximate"), folded=True),
    ),
    NetworkSettings.options(),
    (
        Example("traverse", {"observations": "invented_traverse.csv", "points": "invented_traverse_points.csv"}),
        Example("raw", {"observations": "invented_fieldwork.gsi", "points": "invented_fieldwork_points.csv"}),
        Example(
            "combined",
            {"observations": "invented_network.csv", "points": "invented_network_points.csv"},
            {"system": "TUREF/TM33"},
        ),
        Example(
            "design",
            {"observations": "invented_design.csv", "points": "invented_design_points.csv"},
            {"planning": True},
        ),
    ),
    _compute,
)
