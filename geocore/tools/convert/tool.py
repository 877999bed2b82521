"""The conversion tool's inputs, options and examples."""

from geocore.tools.convert.choosing import shift_offers
from geocore.tools.convert.files import describe_file
from geocore.tools.convert.outcome import compute
from geocore.tools.convert.points import points_layout
from geocore.tools.convert.settings import ConvertSettings
from geocore.tools.declarations import FILE, Example, Input, Tool
from geocore.tools.drawings.entry import drawing_input

_ED50 = {"points": "idil_ed50.csv"}

TOOL = Tool(
    "convert",
    (
        Input("points", points_layout),
        drawing_input(lambda job: ConvertSettings(job).source, needs_system=True),
        Input("shift_file", when={"shift": (FILE,)}, describe=describe_file, binary=True),
    ),
    ConvertSettings.options(),
    (
        Example(
            "idil_projection", {"points": "idil_stations_2005.csv"}, {"from": "TUREF/geocentric", "to": "TUREF/TM42"}
        ),
        Example("zone_to_zone", _ED50, {"from": "ED50/TM42", "to": "ED50/UTM37N"}),
        Example("geographic", _ED50, {"from": "ED50/TM42", "to": "ED50/geodetic", "angles": "dms"}),
        Example("published_shift", _ED50, {"from": "ED50/TM42", "to": "WGS84/geodetic", "shift": "EPSG:1784"}),
    ),
    compute,
    offers=shift_offers,
)
