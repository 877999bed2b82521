import json

import pytest

from geocore import Earthquake, move_stations
from tests.support import close, reference

START, VELOCITY = [[4e6, 3e6, 4e6]], [[0.01, 0, 0]]
QUAKE = Earthquake(2010, [[1, 0, 0]], [[0.03, 0, 0]])


def test_the_guidance_notes_point_motion():
    given = json.loads(reference("transform/apply_cases.json").read_text())["point_motion"]
    moved = move_stations(given["xyz"], given["v_m_yr"], given["from_epoch"], given["to_epoch"])
    close(moved[0], given["expected"], 5e-5)


@pytest.mark.parametrize(
    ("start", "end", "shift"), [(2000, 2005, 0.05), (2000, 2020, 1.4), (2012, 2020, 0.24), (2000, 2010, 1.1)]
)
def test_across_an_earthquake_and_back(start, end, shift):
    moved = move_stations(START, VELOCITY, start, end, QUAKE)
    close(moved - START, [[shift, 0, 0]], 1e-8)
    close(move_stations(moved, VELOCITY, end, start, QUAKE), START, 1e-8)
