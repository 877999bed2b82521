"""What one tool sends, the next must read back as the same points and numbers."""

import numpy as np
import pytest

from geocore.report.cells import raw_cells
from geocore.report.export import handover_text
from geocore.tasks.job import Job
from tests.support import ALL_EXAMPLES, close, job


@pytest.mark.parametrize(("tool", "one"), ALL_EXAMPLES)
def test_every_offered_handover_is_readable(tool, one):
    report = Job(tool, one.state()).run()
    for handover in report.handovers:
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
        for values in table.values.values():
            close(np.nanmin(np.abs(offered - values).max(axis=1)), 0, 1e-6)
