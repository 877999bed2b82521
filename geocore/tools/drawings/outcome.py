"""Drawings, parcels and distances in a report."""

import re
from pathlib import PurePosixPath

import numpy as np

from geocore.coordinates.plane import HULL_TOLERANCE
from geocore.formats.drawings.bundle import Folder
from geocore.formats.drawings.model import Drawing
from geocore.formats.tables.frames import frame_of
from geocore.messages import GeocoreError, Message
from geocore.report.checks import Check
from geocore.report.model import Chart, Drawings, Report, Table, column
from geocore.tools.declarations import DRAWING
from geocore.tools.drawings import checks
from geocore.tools.drawings.distances import distance_table
from geocore.tools.drawings.entry import DrawingSettings
from geocore.tools.drawings.figure import drawing_map
from geocore.tools.drawings.moving import Moved, check_way, move_drawing, outermost_points
from geocore.tools.drawings.parcels import drawn_parcels, gap_warnings, listed_parcels, parcel_table
from geocore.tools.drawings.reading import read_drawings
from geocore.tools.drawings.tables import counts_table, outline_layer, vertex_table
from geocore.tools.drawings.way import Listed, Reach, Way
from geocore.tools.drawings.wording import ask_about_wording
from geocore.tools.extrapolation import largest_error
from geocore.tools.job import Job
from geocore.tools.transform.applied import sigma_columns

_MOST_LISTED = 100_000  # vertices
_UNNAMED = "new"  # ends the name of a drawing that went to a system without one
_SAMPLE = 500  # of a drawing's points, beside its outermost, at which the error is estimated


def add_tables(job: Job, report: Report, way: Way, listed: Listed | None) -> list[Table]:
    """All else goes into the report; the tables are returned, for the caller to place."""
    all_moved = _add_drawings(job, report, way) if job.text(DRAWING) else []
    tables = [counts_table(all_moved)] if all_moved else []
    if way.changes_areas:
        parts = [listed_parcels(listed, way) if listed else None, *(drawn_parcels(one, way) for one in all_moved)]
        report.warnings += [warning for one in all_moved for warning in gap_warnings(one, way)]
        if found := [part for part in parts if part]:
            tables.append(parcel_table(report, found, way))
    if names := DrawingSettings(job).between:
        tables.append(distance_table(job, names, way, listed, all_moved))
    if sum(len(one.after) for one in all_moved) > _MOST_LISTED:
        report.notes.append(Message("note.vertices_unlisted", limit=_MOST_LISTED))
    elif all_moved:
        tables.append(vertex_table(job, all_moved, way))
        report.main_table = report.main_table if listed else "vertices"
    return tables


def _add_drawings(job: Job, report: Report, way: Way) -> list[Moved]:
    folder, heights = read_drawings(job, way.source), DrawingSettings(job).drawing_heights
    drawings = folder.all_drawings()
    with job.blaming(DRAWING):
        check_way(way, drawings, heights)
        if not any(len(one.points) for one in drawings):
            raise GeocoreError("error.drawing_empty")
        all_moved = [move_drawing(one, way, heights, len(drawings) > 1) for one in drawings]
    report.checks += [
        *checks.completeness(all_moved, folder.all_unread()),
        *checks.system_checks(all_moved, way),
        *checks.zone_checks(all_moved, way),
        *checks.against_published(all_moved, way),
        *checks.shape_checks(all_moved, way.target),
        checks.heights_check(all_moved, heights),
    ]
    report.checks += _direction_checks(job, all_moved, way)
    if way.reach:
        report.checks.append(area := checks.area_check(all_moved, way.reach))
        if not area.objects and any((one.outside > HULL_TOLERANCE).any() for one in all_moved):
            report.warnings.append(area.text)
        _add_error(report, all_moved, way.reach, heights)
    _add_remarks(report, drawings, way)
    report.charts.insert(0, Chart("drawing_map", lambda: drawing_map(job, all_moved, way), large=True, essential=True))
    report.layers["outlines"] = outline_layer(all_moved, way)
    name = _file_name(folder, way.titles[1])
    report.drawings = Drawings(name, lambda: folder.files({one.drawing: one.rewritten.files() for one in all_moved}))
    return all_moved


def _direction_checks(job: Job, all_moved: list[Moved], way: Way) -> list[Check]:
    """The strongest sign that the drawings are not in the system from which they are moved."""
    drawings, marks = [one.drawing for one in all_moved], way.landmarks
    if marks is None:
        ask_about_wording(job.inquiry(DRAWING), drawings, frame_of(way.source))
        return []
    found = marks.arrived(np.vstack([one.before for one in all_moved]))
    if not (found := found or marks.named_otherwise([one.name for one in drawings])):
        ask_about_wording(job.inquiry(DRAWING), drawings, marks.frame, (marks.turn,))
    return found


def _add_remarks(report: Report, drawings: list[Drawing], way: Way) -> None:
    names, count = [one.name for one in drawings], sum(one.moved_counts.total() for one in drawings)
    report.route.append(Message("route.drawing", names=names, count=count, source=way.titles[0], target=way.titles[1]))
    report.route.append(Message("route.drawing_texts"))
    if again := [name for name in names if re.search(rf"_{_UNNAMED}( ?\(\d+\))?\.\w+$", name)]:
        report.warnings.append(Message("warning.moved_before", names=again))
    report.warnings += [Message("in_field", field=one.name, text=note) for one in drawings for note in one.notes]


def _file_name(folder: Folder, target: Message | str) -> str:
    """It must not be taken for the original, and moved once more."""
    first = PurePosixPath(folder.names[0] if len(folder.names) == 1 else folder.all_drawings()[0].name)
    extension = first.suffix if len(folder.names) == 1 and first.suffix.lower() != ".shp" else ".zip"
    words = re.findall(r"[^\W_]+", target) if isinstance(target, str) else []
    return f"{first.stem}_{'-'.join(words)[:30] or _UNNAMED}{extension}"


def _add_error(report: Report, all_moved: list[Moved], reach: Reach, heights: bool) -> None:
    """The first figure is the largest expected error, of listed points and drawings alike."""
    samples = [outermost_points(all_moved)[0], *(one.before[:: 1 + len(one.before) // _SAMPLE] for one in all_moved)]
    given = reach.entering(np.vstack(samples) * [1, 1, 1 if heights else np.nan])
    errors = reach.fit.error_covariances(given, inverse=reach.inverse, distribute=reach.spreading)
    columns = sigma_columns("error", errors, given, cartesian=False)[: 2 + heights]
    columns += [column("error", [one.value]) for one in report.summary if one.key == "error" and one.value]
    report.summary = [largest_error(columns), *(one for one in report.summary if one.key != "error")]
