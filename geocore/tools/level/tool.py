"""The levelling tool's inputs, options and examples."""

from dataclasses import replace

from geocore.levelling.adjusting import DATUMS
from geocore.tools.job import Example, Input, Option, Tool
from geocore.tools.level.outcome import compute
from geocore.tools.level.sources import describe
from geocore.tools.level.survey import KNOWN, OBSERVATIONS, PLAN, WEIGHTINGS
from geocore.tools.positions import AXES_OPTION, DECIMAL_OPTION
from geocore.tools.statistics import test_options

TOOL = Tool(
    "level",
    (
        Input("observations", lambda job: OBSERVATIONS, describe=describe),
        Input("known", lambda job: KNOWN),
        Input("plan", lambda job: PLAN, folded=True),
    ),
    (
        Option("datum", choices=("auto", *DATUMS)),
        Option("weights", choices=("auto", *WEIGHTINGS, "equal")),
        Option("length_unit", choices=("auto", "km", "m")),
        Option("remove_outliers", "flag"),
        Option("section_tolerance", "number", initial="12", advanced=True),
        Option("loop_tolerance", "number", initial="15", advanced=True),
        *test_options({}),
        Option("datum_points", "names", advanced=True),
        Option("benchmarks", "names", advanced=True),
        Option("turning_points", "names", advanced=True),
        replace(AXES_OPTION, advanced=True),
        DECIMAL_OPTION,
    ),
    (
        Example(
            "idil_levelling",
            {"observations": "idil_levelling.csv", "known": "idil_known.csv", "plan": "idil_points.csv"},
        ),
        Example("digital_level", {"observations": "invented_level.gsi"}),
    ),
    compute,
)
