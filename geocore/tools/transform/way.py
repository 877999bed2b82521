"""A transformation as a way for drawings."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from geocore.arrays import Array, padded, pick
from geocore.coordinates.systems import System, convert_with_gaps, geodetic_with_gaps
from geocore.distortion.field import Spreading
from geocore.messages import Message
from geocore.tools.drawings.way import Move, Reach, Way
from geocore.tools.job import Job
from geocore.tools.recurring import Landmarks
from geocore.tools.site.control import gnss_system, site_system
from geocore.tools.transform.common import Common
from geocore.tools.transform.pairing import fitted_units, side_system
from geocore.tools.transform.settings import TransformSettings
from geocore.tools.transform.sides import Side
from geocore.transform.fitted_shift import FittedShift
from geocore.transform.result import TransformationFit


def starting_system(job: Job) -> System | None:
    settings = TransformSettings(job)
    if settings.is_site:
        return site_system(job) if settings.inverse else gnss_system(job)
    return side_system(job, "target_system" if settings.inverse else "source_system")


def way_titles(job: Job) -> tuple[Message | str, Message | str]:
    settings = TransformSettings(job)

    def title(system: System | None, name: str, unnamed: str) -> Message | str:
        return system.name if system else name or Message(unnamed)

    source = title(settings.source_system, settings.source_name, "word.src_system")
    target = title(settings.target_system, settings.target_name, "word.dst_system")
    return (target, source) if settings.inverse else (source, target)


def knows_units(job: Job) -> bool:
    """Unless the common points are in metres, only a named system says in which unit a drawing is."""
    sides = (("src", "source_system"), ("dst", "target_system"))
    return all(job.system_name(key) or not fitted_units(job, side) for side, key in sides)


def _entering(side: Side, points: Array) -> Array:
    """A height that is not known is zero."""
    given = np.nan_to_num(points)
    if side.system and side.working and side.system != side.working:
        given = convert_with_gaps(given, side.system, side.working)
    return given[:, : side.model.width]


def leaving(side: Side, points: Array) -> Array:
    """In the side's system, with a height of NaN if the model has none."""
    points = padded(points)
    if side.system and not side.system.on_ellipsoid:  # without a height, a point has no X, Y and Z
        points[np.isnan(points[:, 2])] = np.nan
    if side.system and side.working and side.system != side.working:
        return convert_with_gaps(points, side.working, side.system)
    return points


def _move(entering: Move, apply: Move, end: Side) -> Move:
    def move(points: Array) -> Array:
        moved = leaving(end, apply(entering(points)))
        if not end.moves_positions:
            moved[:, :2] = points[:, :2]
        if end.system is None or end.system.on_ellipsoid:
            moved[:, 2] += 0 * points[:, 2]
        return moved

    return move


def known_way(job: Job, start: Side, end: Side, apply: Move, entering: Move | None = None) -> Way:
    move = _move(entering or partial(_entering, start), apply, end)
    way = Way(start.system, end.system, way_titles(job), move, move, is_own=True, knows_units=knows_units(job))
    local = len(start.model.shifts) == 3 and not (start.system and end.system)
    return replace(way, moves_positions=start.moves_positions, in_local_space=local)


def landmarks(job: Job, common: Common, fit: TransformationFit, scatter: float) -> Landmarks | None:
    if not fit.problem.source[:, :2].any():  # heights without positions
        return None
    inverse, written = TransformSettings(job).inverse, []
    for side, points in zip(common.sides, common.points, strict=True):
        in_degrees = side.system and side.system.kind == "geodetic"
        written.append(None if in_degrees else leaving(side, points[fit.used])[:, : side.model.width])
    start = int(inverse)
    frame = common.frames[start]
    return Landmarks(pick(fit.names, fit.used), written[start], written[1 - start], scatter, inverse, frame)


def fitted_way(job: Job, start: Side, end: Side, fit: TransformationFit, shift: FittedShift | None) -> Way:
    settings = TransformSettings(job)
    inverse, system = settings.inverse, start.system
    entering: Callable[[Array], Array] = partial(_entering, start)
    if shift and shift.in_space and system:  # a point without a height gets one from the common points

        def entering(points: Array) -> Array:
            return shift.entering(geodetic_with_gaps(points, system), inverse)

    def applying(spreading: Spreading) -> Move:
        return partial(fit.apply, inverse=inverse, distribute=spreading)

    way = known_way(job, start, end, applying(settings.spreading), entering)
    reach = Reach(fit, inverse, settings.spreading, entering, partial(leaving, start))
    plain = _move(entering, applying(Spreading.NONE), end)
    return replace(way, plain=plain, reach=reach if fit.problem.source[:, :2].any() else None)
