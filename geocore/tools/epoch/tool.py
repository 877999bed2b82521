"""The epoch tool's inputs, options and examples."""

from geocore.tools.declarations import Example, Input, Tool
from geocore.tools.epoch.outcome import compute
from geocore.tools.epoch.settings import EpochSettings
from geocore.tools.epoch.stations import field_layout, station_layout

TOOL = Tool(
    "epoch",
    (Input("stations", station_layout), Input("velocities", field_layout, folded=True)),
    EpochSettings.options(),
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
