"""The geoid tool's inputs, options and examples."""

from geocore.tools.declarations import Example, Input, Tool
from geocore.tools.geoid.base import describe_base
from geocore.tools.geoid.outcome import compute
from geocore.tools.geoid.points import HEIGHT_LIST, LINES, apply_layout, control_layout
from geocore.tools.geoid.settings import GeoidSettings

TOOL = Tool(
    "geoid",
    (
        Input("control", control_layout),
        Input("heights", lambda job: HEIGHT_LIST, folded=True, names=("exclude",)),
        Input("apply", apply_layout),
        Input("base", folded=True, describe=describe_base, binary=True),
        Input("lines", lambda job: LINES, folded=True),
    ),
    GeoidSettings.options(),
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
