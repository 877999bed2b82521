"""The deformation tool's inputs, options and examples. Its other modules are loaded when a job needs them."""

from functools import partial

from geocore.messages import Message
from geocore.report.model import Report
from geocore.tools.declarations import Example, Input, Tool
from geocore.tools.deform.settings import EPOCHS, DeformSettings
from geocore.tools.job import Job
from geocore.tools.network.points import points_layout


def _describe(key: str, job: Job) -> Message:
    from geocore.tools.deform.sources import describe

    return describe(job, key)


def _compute(job: Job) -> Report:
    from geocore.tools.deform.outcome import compute

    return compute(job)


def _epoch(at: int) -> Input:
    """Each beyond the second appears when the one before it is filled."""
    key, after = EPOCHS[at], EPOCHS[at - 1] if at > 1 else ""
    return Input(
        key, describe=partial(_describe, key), own_reader=True, several=True, folded=at > 1, series=True, after=after
    )


TOOL = Tool(
    "deform",
    (*map(_epoch, range(len(EPOCHS))), Input("points", lambda job: points_layout(job, "points"), folded=True)),
    DeformSettings.options(),
    (
        Example(
            "dam",
            {"epoch_1": "invented_dam_1.csv", "epoch_2": "invented_dam_2.csv", "points": "invented_dam_points.csv"},
            {"reference": ["R1", "R2", "R3", "R4", "R5"]},
        ),
        Example(
            "settlement",
            {f"epoch_{at}": f"invented_settlement_{at}.csv" for at in (1, 2, 3)}
            | {"points": "invented_settlement_points.csv"},
            {"dates": ["01.04.2024", "01.10.2024", "01.04.2025"]},
        ),
    ),
    _compute,
)
