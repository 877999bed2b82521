"""Charts of large jobs draw a sample, say so, and keep what is worst."""

import json

import numpy as np
import pytest

from geocore.report.view import chart_view
from tests.support import as_text, job

COUNT, WRONG = 1200, 778
RNG = np.random.default_rng(0)
PLACES = RNG.uniform([480e3, 4130e3], [490e3, 4140e3], (COUNT, 2))
ERRORS = RNG.normal(0, 0.01, (COUNT, 1)) + 0.3 * (np.arange(1, COUNT + 1) == WRONG)[:, None]
STATIONS = np.array([3779987.0, 3388783, 3849500]) + RNG.normal(0, 1000, (COUNT, 3))
JOBS = {
    "transform": {"common": as_text("id,src_east,src_north,dst_east,dst_north", PLACES, PLACES + ERRORS)},
    "geoid": {
        "control": as_text("id,east,north,orthometric,geoid", PLACES, 700 + ERRORS, 20 + ERRORS),
        "model": "plane",
    },
    "epoch": {"stations": as_text("id,x,y,z,vx,vy,vz", STATIONS, ERRORS * [0.1, 0, 0]), "from_": "2000", "to": "2010"},
    "convert": {"points": as_text("id,east,north", PLACES), "from_": "EPSG:5258", "to": "EPSG:5252"},
}


@pytest.mark.parametrize("tool", JOBS)
def test_every_chart(tool):
    for chart in job(tool, **JOBS[tool]).run().charts:
        text = json.dumps(chart_view(chart, "en"), allow_nan=False)
        assert chart.topic == "surface" or (f"of {COUNT}" in text and (tool == "convert" or f'"P{WRONG}"' in text))
