"""Sending one tool's result to another."""

from typing import Any

from geocore.coordinates.catalogue import find_system
from geocore.coordinates.systems import System
from geocore.messages import GeocoreError
from geocore.report.model import Handover
from geocore.tools.job import Job
from geocore.tools.registry import TOOLS


def _system_of_further_points(job: Job) -> System | None:
    from geocore.tools.geoid.settings import GeoidSettings
    from geocore.tools.transform.settings import TransformSettings

    if job.tool.name == "geoid":
        return GeoidSettings(job).system
    settings = TransformSettings(job)
    return settings.target_system if settings.inverse else settings.source_system


def check_destination(handover: Handover, state: Any) -> None:
    """Refuse points that the other tool, as it is set, would take for those of another datum or zone."""
    if not handover.system:
        return
    job = Job(TOOLS[handover.tool], state)
    sent, expected = find_system(handover.system), _system_of_further_points(job)
    if expected is None:
        return
    zones = sent.projection and expected.projection and sent.projection != expected.projection
    meridians = sent.kind == expected.kind == "geodetic" and sent.prime_meridian != expected.prime_meridian
    if zones or meridians or not sent.shares_datum(expected):
        raise GeocoreError("error.handover_system", sent=sent.name, expected=expected.name)
