"""Heights converted by a geoid grid, with no control points."""

import numpy as np

from geocore.formats.tables import table as reader
from geocore.messages import GeocoreError, Message
from geocore.report.model import Figure, Paper, Report
from geocore.report.units import METRE
from geocore.tools.geoid.applied import add_heights, given_heights
from geocore.tools.geoid.base import Base, Spots
from geocore.tools.geoid.plausible import model_check
from geocore.tools.geoid.points import geoid_system, read_geodetic, read_plane
from geocore.tools.job import Job
from geocore.tools.paper import system_title


def _spots(job: Job, table: reader.Table) -> Spots:
    system = geoid_system(job)
    projection = system.projection if system else None
    if table.has("east", "north"):
        plane = read_plane(job, table, system)
        return Spots(projection.inverse(plane) if projection else None, plane)
    geodetic = read_geodetic(job, table, system)
    return Spots(geodetic, projection.forward(geodetic) if projection else None)


def convert_heights(job: Job, base: Base, key: str) -> Report:
    """Of the list in this input."""
    for unused in ("heights", "lines"):
        if job.text(unused):
            raise job.error(unused, GeocoreError("error.needs_control"))
    table = job.table(key)
    with job.naming(key, table):
        spots = _spots(job, table)
    geoid = base.heights(spots)
    found = np.isfinite(geoid)
    report = Report(Message("verdict.grid_heights", count=int(found.sum()), name=base.name))
    report.checks = [base.coverage(table.names, spots), model_check(job, key, table, spots, geoid)]
    report.summary = [Figure("mean", float(geoid[found].mean()) if found.any() else None, METRE, "mean_geoid")]
    report.route, report.notes = [Message("route.base_alone", name=base.name)], [Message("note.grid_accuracy")]
    role = given_heights(job, table)
    add_heights(job, report, table, spots.plane, role, geoid, [], ~found)
    way = "direction.geoid" if role[0] == "ellipsoidal" else "direction.geoid_back"
    direction = Message(way, system=system_title(job, table))
    report.paper = lambda report: Paper(direction, report.tables[:1], [], report.tables[:1], ("applied",))
    return report
