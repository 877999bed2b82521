"""The epoch tool's inputs, options and examples."""

from dataclasses import replace

from geocore.tools.epoch.outcome import compute
from geocore.tools.epoch.stations import field_layout, station_layout
from geocore.tools.job import Example, Input, Option, Tool
from geocore.tools.positions import AXES_OPTION, DECIMAL_OPTION

TOOL = Tool(
    "epoch",
    (Input("stations", station_layout), Input("velocities", field_layout, folded=True)),
    (
        Option("to", "epoch", leading=True, topic="to_epoch"),
        Option("from", "epoch", leading=True, topic="from_epoch"),
        Option("system", "system", topic="station_system"),
        Option("velocity_unit", choices=("auto", "m", "mm")),
        Option("missing", choices=("interpolate", "refuse")),
        Option("quake", "epoch", advanced=True),
        replace(AXES_OPTION, advanced=True),
        DECIMAL_OPTION,
    ),
    (
        Example("idil_epochs", {"stations": "idil_stations.csv"}, {"to": "2014.51"}),
        Example(
            "earthquake",
            {"stations": "invented_earthquake.csv"},
            {"to": "2024.0", "from": "2005.0", "quake": "06.02.2023"},
        ),
    ),
    compute,
)
