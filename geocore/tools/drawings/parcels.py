"""Areas and perimeters before and after: of a drawing's closed outlines, and of listed points by their parcels."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from geocore.arrays import Array, padded
from geocore.coordinates.outlines import OPEN, OUTER, Outlines, encloses
from geocore.coordinates.plane import HULL_TOLERANCE
from geocore.coordinates.systems import System
from geocore.formats.drawings.features import in_degrees
from geocore.formats.drawings.model import Texts
from geocore.messages import Message
from geocore.report.model import Column, Figure, Lazy, Report, Table, column
from geocore.report.units import COUNT, METRE, Unit
from geocore.tools.drawings.moving import Moved
from geocore.tools.drawings.way import Listed, Way, tolerantly

_AREA = Unit("m²", 1, 3)
_PROBE = np.array([[0, 0, 0], [1, 0, 0], [0, 1, 0]]) - [1 / 3, 1 / 3, 0]  # a triangle about a point
_PROBE_SIDE, _EARTH = 10.0, 6.4e6  # metres
_MOST_TEXTS, _MOST_TRIED = 3, 100
_NEARLY_CLOSED = 0.5  # metres, and at most a hundredth of its length
_FIGURES = (
    "corners",
    "area_before",
    "area_after",
    "perimeter_before",
    "perimeter_after",
    "scaled",
    "crossing",
    "outside",
)


@dataclass(frozen=True)
class Parcels:
    name: Callable[[int], str]
    figures: Array  # a row of `_FIGURES` for each
    inside: Callable[[int], str] | None = None  # what is written in each


def _measured(rings: Outlines, points: Array, system: System | None) -> tuple[Array, Array]:
    """On the grid; for latitudes and longitudes, on the ellipsoid. The area of a hole is negative."""
    if system and in_degrees(system):
        areas, lengths = rings.on_ellipsoid(system.ellipsoid, points)
    else:
        areas, lengths = rings.signed_areas(points), rings.lengths(points)
    return np.abs(areas) * rings.signs, lengths


def _areal_scales(way: Way, middles: Array) -> Array:
    count, side = len(middles), _PROBE_SIDE / (_EARTH if in_degrees(way.source) else 1)
    before = (middles[:, None] + side * _PROBE).reshape(-1, 3)
    rings = Outlines.of_runs(3 * np.arange(count), np.full(count, 3), np.full(count, OUTER))
    return _measured(rings, tolerantly(way.plain, before), way.target)[0] / _measured(rings, before, way.source)[0]


def _figures(way: Way, rings: Outlines, parcels: Array, before: Array, after: Array, outside: Array) -> Array:
    """`parcels` numbers the parcel of each ring, from zero."""
    (old, old_lengths), (new, new_lengths) = _measured(rings, before, way.source), _measured(rings, after, way.target)
    middles = padded(rings.middles(before))
    repeated = (before[rings.first_vertices, :2] == before[rings.last_vertices, :2]).all(axis=1)
    of_rings = (
        rings.counts - repeated,
        old,
        new,
        old_lengths,
        new_lengths,
        old * _areal_scales(way, middles),
        rings.crosses_itself(before),
    )
    return np.column_stack([*(np.bincount(parcels, values) for values in of_rings), outside])


def drawn_parcels(moved: Moved, way: Way) -> Parcels | None:
    rings = moved.drawing.outlines.take(moved.drawing.outlines.signs != OPEN)
    if not len(rings.counts):
        return None
    items, parcels = np.unique(moved.drawing.owners[rings.first_vertices], return_inverse=True)
    figures = _figures(way, rings, parcels, moved.before, moved.after, moved.outside[items])
    texts = moved.drawing.texts
    inside = _texts_inside(rings, moved.before, texts) if texts and len(texts.rows) else None
    return Parcels(lambda row: moved.name(int(items[row])), figures, inside)


def gap_warnings(moved: Moved, way: Way) -> list[Message]:
    """Of lines that were probably meant as parcels."""
    lines = moved.drawing.outlines
    lines = lines.take((lines.signs == OPEN) & (lines.counts > 3))
    firsts, lengths = lines.first_vertices, lines.lengths(moved.before)
    gaps = np.hypot(*(moved.before[firsts] - moved.before[lines.last_vertices])[:, :2].T)
    near = gaps < np.minimum(lengths / 100, _NEARLY_CLOSED / (_EARTH if in_degrees(way.source) else 1))
    names = list(map(moved.name, moved.drawing.owners[firsts[near][:8]].tolist()))
    return [Message("warning.unclosed", count=int(near.sum()), names=names)] if names else []


def _texts_inside(rings: Outlines, points: Array, texts: Texts) -> Callable[[int], str]:
    """For a drawing whose parcels have one ring each. They are looked up only for the rows that are shown."""
    rows = texts.rows[np.argsort(points[texts.rows, 0])]
    east, north = points[rows, :2].T.copy()

    def inside(ring: int) -> str:
        corners = points[rings.vertices[rings.starts[ring] :][: rings.counts[ring]]]
        low, high = corners.min(axis=0), corners.max(axis=0)
        strip = slice(*np.searchsorted(east, [low[0], high[0]]))
        near = np.sort(rows[strip][(north[strip] > low[1]) & (north[strip] < high[1])])[:_MOST_TRIED]
        found = near[encloses(corners, points[near])].tolist()
        return "; ".join(map(texts.content, found[:_MOST_TEXTS])) + ("; …" if len(found) > _MOST_TEXTS else "")

    return inside


def listed_parcels(listed: Listed, way: Way) -> Parcels | None:
    """The corners go round in the order of the list."""
    corners: dict[str, list[int]] = defaultdict(list)
    for row, parcel in enumerate(listed.parcels):
        corners[parcel].append(row)
    if not (corners := {name: rows for name, rows in corners.items() if name and len(rows) > 2}):
        return None
    vertices, counts = np.concatenate(list(corners.values())), np.array(list(map(len, corners.values())))
    rings = Outlines(vertices, counts, np.full(len(counts), OUTER), np.zeros(len(vertices)))
    outside = way.reach.outside(listed.before[vertices]) if way.reach else np.zeros(len(vertices))
    farthest = np.maximum.reduceat(outside, rings.starts)
    figures = _figures(way, rings, np.arange(len(counts)), listed.before, listed.after, farthest)
    return Parcels(list(corners).__getitem__, figures)


def parcel_table(report: Report, parts: list[Parcels], way: Way) -> Table:
    """The largest change goes into the summary."""
    starts = np.cumsum([0, *(len(part.figures) for part in parts)])

    def cell(ways: list[Callable[[int], str] | None], row: int) -> str:
        at = int(np.searchsorted(starts, row, "right")) - 1
        return own(row - int(starts[at])) if (own := ways[at]) else ""

    name, insides = partial(cell, [part.name for part in parts]), [part.inside for part in parts]

    found = dict(zip(_FIGURES, np.vstack([part.figures for part in parts]).T, strict=True))
    crossing, extrapolated = found["crossing"] > 0, found["outside"] > HULL_TOLERANCE
    before, after = (np.where(crossing, np.nan, found[key]) for key in ("area_before", "area_after"))
    columns = [
        Column("id", Message("column.parcel"), Lazy(len(before), name)),
        *([column("text_inside", Lazy(len(before), partial(cell, insides)))] if any(insides) else []),
        column("corners", found["corners"], COUNT),
        column("area_before", before, _AREA),
        column("area_after", after, _AREA),
        column("area_difference", after - before, _AREA),
        column("area_by_scale", found["scaled"] - before, _AREA),
        column("area_rest", np.where(crossing, np.nan, after - found["scaled"]), _AREA),
        *(column(key, found[key], METRE) for key in ("perimeter_before", "perimeter_after")),
        column("perimeter_difference", found["perimeter_after"] - found["perimeter_before"], METRE),
        *([column("extrapolated", extrapolated)] if way.reach else []),
    ]
    if crossing.any():
        names = list(map(name, np.flatnonzero(crossing)[:8].tolist()))
        report.warnings.append(Message("warning.crossing", count=int(crossing.sum()), names=names))
    if np.isfinite(after - before).any():
        report.summary.append(
            Figure("area_change", float((after - before)[np.nanargmax(np.abs(after - before))]), _AREA)
        )
    caption = Message("note.areas_on_ellipsoid") if in_degrees(way.source) or in_degrees(way.target) else None
    return Table("parcels", "parcels", columns, crossing | extrapolated, caption=caption)
