"""The geoid tool's comparison with EGM96, also for points whose system is not named."""

from dataclasses import replace
from math import radians

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.ellipsoid import GRS80
from geocore.coordinates.projections.transverse import TransverseMercator
from geocore.formats.tables.frames import Frame
from geocore.formats.tables.table import Table
from geocore.messages import Message
from geocore.report.checks import Check, State
from geocore.tools.geoid.base import Spots
from geocore.tools.geoid_check import geoid_check
from geocore.tools.job import Job

_TURKISH_NORTHINGS, _TURKISH_GEOID = (3.95e6, 4.7e6), (10, 45)  # metres


def model_check(job: Job, key: str, table: Table, spots: Spots, geoid: Array) -> Check:
    """Of N at the table's points. A doubt is also a question, since heights may have a datum of their own."""
    if (geodetic := spots.geodetic) is None:
        geodetic = _by_headings(table, spots.plane)
    check = _without_place(spots.plane, geoid) if geodetic is None else geoid_check(table.names, geodetic, geoid)
    if check.state is not State.DOUBT:
        return check
    job.inquiry(key).confirm("geoid_model", Message("question.geoid_model"))
    if job.inquiry(key).is_answered("geoid_model"):
        return replace(check, state=State.NOT_MADE, text=Message("not_made.confirmed", text=check.text))
    return check


def _is_like_turkiye(plane: Array | None) -> bool:
    if plane is None:
        return False
    east, north = np.median(plane, axis=0)
    return bool(1e5 < east % 1e6 < 9e5 and _TURKISH_NORTHINGS[0] < north < _TURKISH_NORTHINGS[1])


def _by_headings(table: Table, plane: Array | None) -> Array | None:
    """Nearly where the points are, if their headings give a meridian. Elsewhere it might be of a southern zone."""
    meridian = table.frames.get("", Frame()).meridian
    if plane is None or meridian is None or not (_is_like_turkiye(plane) and 25 < meridian < 46):
        return None
    near = np.clip(np.column_stack([plane[:, 0] % 1e6, plane[:, 1]]), 0, 9e6)
    return TransverseMercator(GRS80, radians(meridian)).inverse(near)


def _without_place(plane: Array | None, geoid: Array) -> Check:
    known = geoid[np.isfinite(geoid)]
    if known.size and _is_like_turkiye(plane) and _TURKISH_GEOID[0] < -np.median(known) < _TURKISH_GEOID[1]:
        return Check("geoid_model", State.DOUBT, Message("doubt.turkish_sign", found=float(np.median(known))))
    return Check("geoid_model", State.NOT_MADE, Message("not_made.geoid_place"))
