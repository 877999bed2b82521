"""The transformation tool's inputs, options and examples."""

from geocore.coordinates.rotation import CONVENTIONS
from geocore.report.model import Report
from geocore.tools.job import Example, Input, Job, Option, Tool
from geocore.tools.positions import AXES_OPTION, DECIMAL_OPTION
from geocore.tools.statistics import test_options
from geocore.tools.transform.fitted import compute_fit
from geocore.tools.transform.pairing import apply_layout, common_layout, side_layout
from geocore.tools.transform.published import compute_known
from geocore.transform.fitting import ESTIMATORS
from geocore.transform.models import MODELS

_FIT, _KNOWN = {"mode": ("fit",)}, {"mode": ("known",)}
_TURNING = tuple(name for name, model in MODELS.items() if model.turns)
_ANGULAR = tuple(name for name, model in MODELS.items() if "angle" in model.shape.values())
_ZONED = tuple(name for name, model in MODELS.items() if model.zoned)
_PIVOTED = (*(name for name, model in MODELS.items() if model.about_centroid), *_ZONED, "affine8")


def compute(job: Job) -> Report:
    return compute_fit(job) if job["mode"] == "fit" else compute_known(job)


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
        Input("common", common_layout, when=_FIT),
        Input("target", lambda job: side_layout(job, "dst"), folded=True, when=_FIT),
        Input("apply", apply_layout),
    ),
    (
        Option("mode", choices=("fit", "known"), leading=True),
        Option("model", choices=tuple(MODELS), leading=True),
        Option("estimator", choices=ESTIMATORS, when=_FIT),
        AXES_OPTION,
        Option("source_system", "system"),
        Option("target_system", "system"),
        Option("inner", "names", when=_FIT | {"model": _ZONED}),
        Option("parameters", "parameters", when=_KNOWN),
        Option("convention", choices=("", *CONVENTIONS), when=_KNOWN | {"model": _ANGULAR}),
        Option("matrix", choices=("small_angle", "exact"), when=_KNOWN | {"model": _TURNING}),
        Option("pivot", "text", when={"model": _PIVOTED}),
        Option("inverse", "flag"),
        Option("distribute", "flag", when=_FIT),
        Option("remove_outliers", "flag", when=_FIT),
        Option("rates", "parameters", advanced=True, when=_KNOWN),
        Option("reference_epoch", "epoch", advanced=True, when=_KNOWN),
        Option("epoch", "epoch", advanced=True, when=_KNOWN),
        Option("tolerance", "number", initial="100", advanced=True, when=_FIT),
        *test_options(_FIT),
        Option("hold", "parameters", advanced=True, when=_FIT),
        Option("angles", choices=("auto", "gon", "deg", "dms", "arcsec"), advanced=True),
        DECIMAL_OPTION,
    ),
    (
        Example("idil_plane", {"common": "idil_common_points.csv", "apply": "idil_new_points.csv"}),
        Example("heights", {"common": "idil_gnss_levelling.csv"}, {"model": "height1d", "estimator": "robust"}),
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
