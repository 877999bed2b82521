"""The transformation tool's inputs, options and examples."""

from collections.abc import Callable

from geocore.formats.tables.layout import Layout
from geocore.report.model import Report
from geocore.tools.declarations import DRAWING, Example, Input, Tool
from geocore.tools.drawings.entry import drawing_input
from geocore.tools.geoid.base import describe_base
from geocore.tools.job import Job
from geocore.tools.site import control as site
from geocore.tools.transform.fitted import compute_fit
from geocore.tools.transform.pairing import apply_layout, common_layout, side_layout
from geocore.tools.transform.published import compute_known
from geocore.tools.transform.settings import FIT, TransformSettings
from geocore.tools.transform.way import starting_system


def compute(job: Job) -> Report:
    if TransformSettings(job).is_site:
        from geocore.tools.site.outcome import compute_site

        return compute_site(job)
    return compute_fit(job) if TransformSettings(job).fits else compute_known(job)


def _either(usual: Callable[[Job], Layout], of_site: Callable[[Job], Layout]) -> Callable[[Job], Layout]:
    return lambda job: of_site(job) if TransformSettings(job).is_site else usual(job)


_GNSS_TO_GRID = {"model": "molodensky-badekas", "source_system": "TUREF/geocentric", "target_system": "ED50/TM42"}
_ITRF = {
    "mode": "known",
    "model": "bursa-wolf",
    "convention": "position_vector",
    "parameters": {
        "tx": "0.0127",
        "ty": "0.0065",
        "tz": "-0.0209",
        "rx": "-0.00039",
        "ry": "0.0008",
        "rz": "-0.00114",
        "scale": "0.00195",
    },
    "rates": {
        "tx": "-0.0029",
        "ty": "-0.0002",
        "tz": "-0.0006",
        "rx": "-0.00011",
        "ry": "-0.00019",
        "rz": "0.00007",
        "scale": "0.00001",
    },
    "reference_epoch": "1988.0",
    "epoch": "2005.0",
}

TOOL = Tool(
    "transform",
    (
        Input("common", _either(common_layout, site.control_layout), when=FIT),
        Input(
            "target",
            _either(lambda job: side_layout(job, "dst"), site.site_layout),
            folded=True,
            when=FIT,
            names=("exclude",),
        ),
        Input("apply", _either(apply_layout, site.further_layout)),
        drawing_input(starting_system),
        Input("base", folded=True, when=FIT | {"model": ("site",)}, describe=describe_base, binary=True),
    ),
    TransformSettings.options(),
    (
        Example(
            "idil_plane",
            {"common": "idil_common_points.csv", "apply": "idil_new_points.csv"},
            {"source_name": "ITRF96", "target_name": "ED50"},
        ),
        Example(
            "heights",
            {"common": "idil_gnss_levelling.csv"},
            {"model": "height1d", "estimator": "robust", "source_name": "h", "target_name": "H"},
        ),
        Example(
            "gnss_to_grid",
            {"common": "invented_gnss.csv", "target": "invented_ed50.csv", "apply": "idil_stations_2005.csv"},
            _GNSS_TO_GRID,
        ),
        Example(
            "two_zones",
            {"common": "invented_zones.csv"},
            {"model": "krakiwsky-thomson", "inner": ["A1", "A2", "A3", "A4"]},
        ),
        Example("site", {"common": "invented_site.csv", "apply": "invented_site_points.csv"}, {"model": "site"}),
        Example("known_rates", {"apply": "idil_stations_2005.csv"}, _ITRF),
        Example(
            "drawing",
            {"common": "idil_common_points.csv", DRAWING: "invented_parcels.dxf"},
            {"source_name": "ITRF96", "target_name": "ED50", "inverse": True},
        ),
    ),
    compute,
    applied=("apply", DRAWING),
)
