"""Distances and azimuths between points that the user names, in both systems."""

import re
from dataclasses import replace

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.geodesics import geodesics
from geocore.coordinates.systems import System, geodetic_with_gaps
from geocore.messages import GeocoreError, Message
from geocore.report.model import Column, Table, column
from geocore.report.units import ANGLE_UNITS, METRE
from geocore.tools.drawings.moving import Moved
from geocore.tools.drawings.way import Listed, Way, tolerantly
from geocore.tools.job import Job

_FIGURES = ("grid_distance", "grid_azimuth", "ellipsoid_distance", "ground_distance", "true_azimuth")
_DIGITS = {"gon": 5, "°": 6}


def _found(name: str, lists: list[Listed], drawings: list[Moved]) -> Array:
    """The point before and after. "#12" is the twelfth vertex of the drawings."""
    for one in lists:
        rows = [row for row, own in enumerate(one.names) if own == name]
        if len(rows) > 1 and np.ptp(one.before[rows, :2], axis=0).any():
            raise GeocoreError("error.between_twice", name=name)
        if rows:
            return np.stack([one.before[rows[0]], one.after[rows[0]]])
    row = int(name[1:]) - 1 if re.fullmatch("#[0-9]{1,9}", name) else -1
    for moved in drawings:
        if 0 <= row < len(moved.before):
            return np.stack([moved.before[row], moved.after[row]])
        row -= len(moved.before)
    known = [name for one in lists for name in one.names[:2]]
    if drawings:
        known.append("#1")
    raise GeocoreError("error.between_unknown", name=name[:60], names=known)


def _measured(points: Array, system: System | None) -> Array:
    """`_FIGURES` from each point to the next."""
    figures, (east, north) = np.full((len(points) - 1, len(_FIGURES)), np.nan), np.diff(points[:, :2], axis=0).T
    if system is None or system.axes[0] == "east":
        figures[:, :2] = np.column_stack([np.hypot(east, north), np.arctan2(east, north) % (2 * np.pi)])
    if system and (system.on_ellipsoid or system.origin or system.kind == "geocentric"):
        geodetic, shape = geodetic_with_gaps(points, system), system.ellipsoid
        lengths, azimuths = geodesics(shape, geodetic[:-1], geodetic[1:])
        latitudes, _, heights = (geodetic[:-1] + geodetic[1:]).T / 2
        across = shape.parallel_radius(latitudes) / np.cos(latitudes)
        curvatures = np.cos(azimuths) ** 2 / shape.meridian_radius(latitudes) + np.sin(azimuths) ** 2 / across
        figures[:, 2:] = np.column_stack([lengths, lengths * (1 + heights * curvatures), azimuths])
    figures[np.nan_to_num(figures[:, [0, 2]]).max(axis=1) == 0, 1::3] = np.nan  # a point has no direction to itself
    return figures


def distance_table(job: Job, names: list[str], way: Way, listed: Listed | None, drawings: list[Moved]) -> Table:
    lists = [listed] if listed else []
    if way.reach:
        common = way.reach.leaving(way.reach.fitted)
        lists.append(Listed(way.reach.names, common, tolerantly(way.move, common)))
    with job.blaming("between"):
        if len(names) < 2:
            raise GeocoreError("error.between_two")
        if way.in_local_space:
            raise GeocoreError("error.between_in_space")
        points = np.stack([_found(name, lists, drawings) for name in names], axis=1)
    figures = np.stack(list(map(_measured, points, (way.source, way.target))), axis=1).reshape(-1, len(_FIGURES))
    angle = ANGLE_UNITS.get(job.options["angles"].replace("arcsec", "dms"), ANGLE_UNITS["gon"])
    angle = replace(angle, digits=_DIGITS[angle.symbol]) if angle.symbol in _DIGITS else angle
    columns = [
        column("from", np.repeat(names[:-1], 2).tolist()),
        column("to", np.repeat(names[1:], 2).tolist()),
        Column("", Message("column.system"), list(way.titles) * (len(names) - 1)),
        Column("side", None, ["before", "after"] * (len(names) - 1)),
        *(column(key, own, angle if "azimuth" in key else METRE) for key, own in zip(_FIGURES, figures.T, strict=True)),
    ]
    lacking = np.isnan(figures[:, 3]).all()
    return Table("distances", "distances", columns, caption=Message("note.ground_needs") if lacking else None)
