"""A job's drawings, and whether they are in its system."""

import re
from functools import lru_cache

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.systems import System, geodetic_with_gaps
from geocore.formats.drawings.bundle import Folder, read_bundle
from geocore.formats.drawings.declared import Declaration, Match
from geocore.formats.drawings.features import as_held, in_degrees
from geocore.formats.drawings.model import Drawing
from geocore.messages import GeocoreError, Message
from geocore.tools.declarations import DRAWING
from geocore.tools.drawings.way import tolerantly
from geocore.tools.job import Job
from geocore.tools.positions import looks_like_degrees

_DIRECTIONS = np.array([[1, 0], [1, 1], [0, 1], [1, -1]])


@lru_cache(maxsize=1)  # every keystroke makes a preview
def opened(bundle: bytes) -> Folder:
    return read_bundle(bundle)


def read_drawings(job: Job, source: System | None) -> Folder:
    file = job.file(DRAWING)
    assert file
    job.progress("reading")
    with job.blaming(DRAWING):
        folder = opened(file.data)
        check_system(source)
        for drawing in folder.all_drawings():
            for declared in drawing.declared:
                _check_declared(job, drawing, declared, source)
            _check_numbers(drawing, source)
    job.progress("computing")
    return folder


def summary(folder: Folder) -> Message:
    drawings = folder.all_drawings()
    formats, items = (
        list(dict.fromkeys(one.format for one in drawings)),
        sum(one.moved_counts.total() for one in drawings),
    )
    text = Message("preview.drawing", formats=formats, items=items, points=sum(len(one.points) for one in drawings))
    declared = list(dict.fromkeys(own.name for one in drawings for own in one.declared))
    return Message("preview.declared", text=text, names=declared) if declared else text


def check_system(system: System | None) -> None:
    if system and (not system.on_ellipsoid or (in_degrees(system) and system.in_gon)):
        raise GeocoreError("error.drawing_system", system=system.name)


def _check_declared(job: Job, drawing: Drawing, declared: Declaration, source: System | None) -> None:
    """The key names both systems, so that an answer does not outlast a change of either."""
    inquiry, facts = job.inquiry(DRAWING), {"file": drawing.name[-60:], "declared": declared.name}
    way = source.name if source else "target" if job.options.get("inverse") else "source"
    key = "_as_".join(re.sub(r"[^a-z\d]", "", name.lower())[:40] for name in (declared.name, way))
    if source is None:
        if not (declared.definition and not declared.definition.method):  # one in degrees is refused for its numbers
            inquiry.confirm(key, Message("question.drawing_unnamed", **facts))
    elif (match := declared.against(source)) is Match.DIFFERS:
        choices = {"mislabelled": Message("choice.mislabelled", system=source.name)}
        inquiry.insist(key, Message("question.drawing_differs", system=source.name, **facts), choices)
    elif match is Match.UNSURE:
        inquiry.confirm(key, Message("question.drawing_unsure", system=source.name, **facts))


def _check_numbers(drawing: Drawing, source: System | None) -> None:
    if not len(points := drawing.points):
        return
    small = bool((np.abs(points[:, :2]) <= [360, 90.001]).all())
    if in_degrees(source) and not small:
        raise GeocoreError("error.drawing_not_degrees", file=drawing.name)
    geographic = any(one.definition and not one.definition.method for one in drawing.declared)
    false_east = source.projection.false_east if source and source.projection else 0
    guessed = drawing.format != "DXF" and looks_like_degrees(points[:: 1 + len(points) // 1000])
    if small and not in_degrees(source) and (geographic or guessed or abs(false_east) > 1e4):
        raise GeocoreError(
            "error.drawing_degrees" if geographic or guessed else "error.drawing_local", file=drawing.name
        )


def extremes(drawing: Drawing) -> Array:
    """The rows of its outermost points, in eight directions."""
    if not len(drawing.points):
        return np.zeros(0, dtype=int)
    along = (drawing.points[:, :2] @ direction for direction in _DIRECTIONS)
    return np.unique([(values.argmin(), values.argmax()) for values in along])


def item_name(drawing: Drawing, item: int, several: bool) -> str:
    return f"{drawing.name[-40:]}: {drawing.label(item)}" if several else drawing.label(item)


def outermost(job: Job, source: System) -> tuple[list[str], Array]:
    """Names and geodetic positions by which the area of a datum shift is checked."""
    drawings, names, places = read_drawings(job, source).all_drawings(), [], []
    for drawing in drawings:
        rows = extremes(drawing)
        points = as_held(drawing.points[rows], source) * [1, 1, np.nan]
        geodetic = tolerantly(lambda some: geodetic_with_gaps(some, source), points)
        if np.isnan(geodetic[:, 0]).any():
            raise job.error(DRAWING, no_value(drawing, rows[np.isnan(geodetic[:, 0])]))
        names += [item_name(drawing, item, len(drawings) > 1) for item in drawing.owners[rows].tolist()]
        places.append(geodetic)
    return names, np.vstack(places)


def no_value(drawing: Drawing, rows: Array) -> GeocoreError:
    items = np.unique(drawing.owners[rows])[:8].tolist()
    return GeocoreError("error.drawing_no_value", file=drawing.name, names=list(map(drawing.label, items)))
