"""The levelling tool's inputs, options and examples."""

from geocore.tools.declarations import Example, Input, Tool
from geocore.tools.level.outcome import compute
from geocore.tools.level.settings import LevelSettings
from geocore.tools.level.sources import describe
from geocore.tools.level.survey import KNOWN, OBSERVATIONS, plan_layout

TOOL = Tool(
    "level",
    (
        Input("observations", lambda job: OBSERVATIONS, describe=describe),
        Input("known", lambda job: KNOWN, names=("release",)),
        Input("plan", plan_layout, folded=True),
    ),
    LevelSettings.options(),
    (
        Example(
            "idil_levelling",
            {"observations": "idil_levelling.csv", "known": "idil_known.csv", "plan": "idil_points.csv"},
        ),
        Example("digital_level", {"observations": "invented_level.gsi"}),
    ),
    compute,
)
