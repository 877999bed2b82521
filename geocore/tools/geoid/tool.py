"""The geoid tool's inputs, options and examples."""

from geocore.geoid.choice import SURFACES
from geocore.tools.geoid.outcome import compute
from geocore.tools.geoid.points import HEIGHT_LIST, LINES, apply_layout, control_layout
from geocore.tools.job import Example, Input, Option, Tool
from geocore.tools.positions import AXES_OPTION, DECIMAL_OPTION
from geocore.tools.statistics import test_options

TOOL = Tool(
    "geoid",
    (
        Input("control", control_layout),
        Input("heights", lambda job: HEIGHT_LIST, folded=True),
        Input("apply", apply_layout),
        Input("lines", lambda job: LINES, folded=True),
    ),
    (
        Option("model", choices=("auto", *SURFACES), leading=True, topic="surface"),
        Option("estimator", choices=("ls", "robust"), leading=True),
        Option("system", "system"),
        AXES_OPTION,
        Option("given", choices=("auto", "ellipsoidal", "orthometric")),
        Option("interval", "number"),
        *test_options({}),
        Option("grid_step", "number", advanced=True),
        DECIMAL_OPTION,
    ),
    (
        Example(
            "idil_geoid",
            {"control": "idil_gnss_levelling.csv", "apply": "invented_gnss_heights.csv", "lines": "idil_levelling.csv"},
            {"system": "TUREF/TM42"},
        ),
    ),
    compute,
    applied=("apply", "lines"),
)
