"""The transformation tool's inputs, options and examples."""

from geocore.report.model import Report
from geocore.tools.declarations import Example, Input, Tool
from geocore.tools.job import Job
from geocore.tools.transform.fitted import compute_fit
from geocore.tools.transform.pairing import apply_layout, common_layout, side_layout
from geocore.tools.transform.published import compute_known
from geocore.tools.transform.settings import FIT, TransformSettings


def compute(job: Job) -> Report:
    return compute_fit(job) if TransformSettings(job).fits else compute_known(job)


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
        Input("common", common_layout, when=FIT),
        Input("target", lambda job: side_layout(job, "dst"), folded=True, when=FIT, names=("exclude",)),
        Input("apply", apply_layout),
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
        Example("known_rates", {"apply": "idil_stations_2005.csv"}, _ITRF),
    ),
    compute,
    applied=("apply",),
)
