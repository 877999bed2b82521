"""Sending one tool's result to another."""

from typing import Any

from geocore.coordinates.catalogue import find_system
from geocore.messages import GeocoreError
from geocore.report.model import Handover
from geocore.tools.job import Job
from geocore.tools.registry import TOOLS


def check_destination(handover: Handover, state: Any) -> None:
    """Refuse points that the other tool, as it is set, would take for those of another datum or zone."""
    if not handover.system:
        return
    job = Job(TOOLS[handover.tool], state)
    option = "system" if handover.tool == "geoid" else "target_system" if job["inverse"] else "source_system"
    sent, expected = find_system(handover.system), job.system(option)
    if expected is None:
        return
    zones = sent.projection and expected.projection and sent.projection != expected.projection
    if zones or not sent.shares_datum(expected):
        raise GeocoreError("error.handover_system", sent=sent.name, expected=expected.name)
