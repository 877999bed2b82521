"""The common points: one table or two lists, and the mistakes that show when both sides are seen together."""

from dataclasses import dataclass

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.ellipsoid import looks_geocentric
from geocore.coordinates.plane import spreads
from geocore.formats.tables.frames import Frame, frame_of
from geocore.formats.tables.table import Table
from geocore.messages import GeocoreError, Message
from geocore.tools.job import Job
from geocore.tools.namesakes import ask_about_namesakes
from geocore.tools.positions import looks_like_degrees, looks_swapped
from geocore.tools.transform.pairing import make_sides
from geocore.tools.transform.settings import TransformSettings
from geocore.tools.transform.sides import Side
from geocore.transform.residuals import frames_of


@dataclass(frozen=True)
class Common:
    """Each pair is the source, then the target."""

    names: list[str]
    tables: tuple[Table, Table]
    sides: tuple[Side, Side]
    points: tuple[Array, Array]
    covariances: tuple[Array | None, Array | None]
    unmatched: list[str]

    @property
    def weighted(self) -> bool:
        return any(covariance is not None for covariance in self.covariances)

    @property
    def frames(self) -> list[Frame]:
        """What is known of each side's system: from the options, or else from the headings."""
        pairs = zip(self.sides, self.tables, strict=True)
        return [frame_of(side.system) or table.frames.get("", Frame()) for side, table in pairs]


def paired_tables(job: Job) -> tuple[tuple[Table, Table], list[str]]:
    """The source and the target, row for row, and the names that only one of them has."""
    first, unmatched = job.table("common"), []
    if second := job.optional_table("target"):
        rows = {name: row for row, name in enumerate(second.names)}
        matched = [row for row, name in enumerate(first.names) if name in rows]
        if not matched:
            raise job.error("target", GeocoreError("error.no_match", first=first.names[:3], second=second.names[:3]))
        if not ("id" in first.texts and "id" in second.texts) and len(first.names) != len(second.names):
            raise job.error("target", GeocoreError("error.count", expected=len(first.names), found=len(second.names)))
        both = {first.names[row] for row in matched}
        unmatched = [name for name in first.names + second.names if name not in both]
        ask_about_namesakes(job.inquiry("target"), unmatched)
        tables = first.take(matched), second.take([rows[first.names[row]] for row in matched])
    else:
        tables = first.side("src_"), first.side("dst_")
        if first.has("sigma"):
            tables[1].values.setdefault("sigma", first.values["sigma"])
    return tables, unmatched


def read_common(job: Job) -> Common:
    tables, unmatched = paired_tables(job)
    if TransformSettings(job).exchange_axes:
        tables = tables[0].with_axes_exchanged(), tables[1]
    sides = make_sides(job, tables)
    points, covariances = [], []
    for key, side, table in zip(("common", "target" if job.text("target") else "common"), sides, tables, strict=True):
        with job.naming(key, table):
            points.append(side.read(job, table))
            covariances.append(side.covariances(table, frames_of(points[-1])))
    if not sides[0].moves_positions:  # only the heights differ, so either list may hold the positions
        points[0][:, :2] = points[1][:, :2] = points[0][:, :2] if points[0][:, :2].any() else points[1][:, :2]
    with job.blaming("common"):
        job.warnings += _mistakes(points[0], points[1])
    return Common(tables[0].names, tables, sides, (points[0], points[1]), (covariances[0], covariances[1]), unmatched)


def _mistakes(source: Array, target: Array) -> list[Message]:
    geocentric = [looks_geocentric(points.mean(axis=0)) for points in (source, target)]
    if any(geocentric):
        grid = source if geocentric[1] else target
        if not all(geocentric) and np.abs(grid[:, :2]).max() > 1e6:
            return [Message("warning.grid_as_cartesian")]
        return []
    warnings = []
    extents = sorted(float(spreads(points)[0]) for points in (source, target))
    degrees = [looks_like_degrees(points) for points in (source, target)]
    small = min((source, target), key=lambda points: float(spreads(points)[0]))
    if extents[1] > 2e4 * extents[0] > 0 and np.abs(small[:, :2]).max() <= 180:
        raise GeocoreError("error.degrees")
    if all(degrees) and len(source) > 1:
        warnings.append(Message("error.degrees"))
    here, there = source[:, :2].mean(axis=0), target[:, :2].mean(axis=0)
    apart, millions = np.abs(there - here), np.round((there[0] - here[0]) / 1e6)
    if apart.min() > 1e5 and np.abs(there[::-1] - here).max() < apart.min() / 20:
        warnings.append(Message("warning.one_list_swapped"))
    elif millions and max(abs(there[0] - here[0] - millions * 1e6), apart[1]) < 2e4:
        warnings.append(Message("warning.zone_prefix", zone=int(abs(millions))))
    elif looks_swapped(source) and looks_swapped(target):
        warnings.append(Message("warning.both_swapped"))
    return warnings
