"""What one tool sends, the next must read back as the same points and numbers."""

import numpy as np
import pytest

from geocore.report.cells import raw_cells
from geocore.report.export import handover_text
from geocore.tools.handover import check_destination
from geocore.tools.job import Job
from tests.support import ALL_EXAMPLES, close, job, refused


@pytest.mark.parametrize(("tool", "one"), ALL_EXAMPLES)
def test_every_offered_handover_is_readable(tool, one):
    report = Job(tool, one.state()).run()
    for handover in (one for one in report.handovers if one.table):
        sent, given = report.table(handover.table), {handover.input: handover_text(report, handover)} | handover.options
        if handover.tool == "transform":
            given |= {"model": "bursa-wolf" if sent.find("x") else "helmert2d"}
        if handover.input == "common":
            given |= {"target": "a separate list"}
        if handover.tool == "convert" and not given["from"]:
            given["from"] = "EPSG:5250" if sent.find("x") else "EPSG:5258"
        table = job(handover.tool, **given).table(handover.input)
        assert table.names == list(raw_cells(sent.find("id")))
        offered = np.array(
            [sent.find(key).values for key in handover.columns if key != "id" and sent.find(key)], dtype=float
        )
        assert table.values
        offered = np.vstack([offered, np.zeros((len(handover.zeros), len(sent)))])
        for values in table.values.values():
            close(np.nanmin(np.abs(offered - values).max(axis=1)), 0, 1e-6)


@pytest.mark.parametrize(("tool", "option"), [("geoid", "system"), ("transform", "source_system")])
def test_points_are_not_sent_to_a_fit_in_another_system(tool, option):
    report = job("convert", points="A 487014.7 4133650.9 700.0", from_="ED50/TM42", to="ED50/TM42").run()
    (handover,) = (one for one in report.handovers if (one.tool, one.input) == (tool, "apply"))
    check_destination(handover, {"options": {option: "EPSG:2324"}})
    for other in ("TUREF/TM42", "ED50/TM39"):
        with refused("ED50/TM42", other):
            check_destination(handover, {"options": {option: other}})
