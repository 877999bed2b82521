"""Coordinates of any system: the columns that hold them, checks on them, and their headings."""

from dataclasses import replace
from math import log10, radians

import numpy as np

from geocore.arrays import Array, pick
from geocore.coordinates.plane import has_zone_digits, spreads
from geocore.coordinates.projections.transverse import TransverseMercator
from geocore.coordinates.systems import ANGLES, System
from geocore.formats.limits import HIGHEST, LARGEST_GEOID
from geocore.formats.tables.layout import HEIGHT_KINDS, Layout
from geocore.formats.tables.table import Table
from geocore.formats.units import FEET, LENGTHS, SYMBOLS
from geocore.messages import GeocoreError, Message
from geocore.report.cells import length_text
from geocore.report.checks import doubts
from geocore.report.model import Column, Handover
from geocore.report.units import ANGLE_UNITS, METRE, Unit
from geocore.tools.area_of_use import area_warnings
from geocore.tools.geoid_check import geoid_check
from geocore.tools.job import Job

HEIGHTS = ("height", "ellipsoidal", "orthometric", "geoid")
# For a tool with one role for a height. Of several columns, that of the earlier quantity is taken.
ANY_HEIGHT = dict.fromkeys(("orthometric", "elevation", "z", "up", "ellipsoidal"), "height")
_COARSE_STEPS = 1e-3, 1 / 3600, 1e-4, 0.1 / 3600, 1e-5, 0.01 / 3600, 1e-6  # degrees
_DEGREE = 111_000  # metres


def system_layout(system: System) -> Layout:
    """The columns of points in one system. The third coordinate may be left out where that makes sense."""
    axes = system.axes
    if system.on_ellipsoid:
        two = axes[:2]
        positional = (two, axes, (*two, "orthometric", "geoid"))
        return Layout(
            (*two, *HEIGHTS),
            ((two,),),
            positional,
            aliases=dict.fromkeys(("elevation", "z"), "height"),
            fallbacks={} if system.projection else {"x": "lon", "y": "lat"},
            plane=("",) if system.projection else (),
        )
    if system.kind == "enu":
        return Layout(
            axes, ((axes,),), (axes,), aliases=dict.fromkeys(("z", "elevation", *HEIGHTS[:3]), "up"), plane=("",)
        )
    least = axes[:2] if system.kind in ("cartesian", "polar") else axes
    aliases = {"length": axes[0], "height": "z"} if axes[0] != "x" else {}
    return Layout(
        axes, ((least,),), (least, axes), aliases={key: role for key, role in aliases.items() if role in axes}
    )


def ellipsoidal_heights(table: Table) -> Array:
    """h as given or as H + N; NaN where the table has none."""
    given = dict(zip(HEIGHTS, table.stack(*HEIGHTS, blank=np.nan).T, strict=True))
    if (huge := np.abs(given["geoid"]) > LARGEST_GEOID).any():
        raise table.error("error.geoid_size", int(huge.argmax()))
    lone = np.where(np.isnan(given["orthometric"]), given["height"], given["orthometric"])
    if (
        table.has("geoid")
        and (gap := np.isnan(given["ellipsoidal"]) & np.isnan(given["geoid"]) & ~np.isnan(lone)).any()
    ):
        raise table.error("error.blank", int(gap.argmax()), column=Message("role.geoid"))
    return np.where(np.isnan(given["ellipsoidal"]), lone + np.nan_to_num(given["geoid"]), given["ellipsoidal"])


def read_positions(job: Job, table: Table, system: System, heights_matter: bool) -> Array:
    """Rows in the system's own axes. A missing height is zero, with a warning if that matters."""
    if not system.on_ellipsoid:
        third = table.column(
            system.axes[2], blank=None if table.has(system.axes[2]) else np.pi / 2 * (system.kind == "polar")
        )
        points = np.column_stack([table.stack(*system.axes[:2]), third])
        if system.axes[0] in ("distance", "radius") and (negative := points[:, 0] < 0).any():
            raise table.error("error.negative_distance", int(negative.argmax()))
        if system.kind == "geocentric":
            system.to_geodetic(points)  # refuses what is nowhere near the Earth's surface
        return points
    heights = ellipsoidal_heights(table)
    if (lofty := np.abs(heights) > HIGHEST).any():
        job.warnings.append(Message("warning.height_size", names=pick(table.names, lofty)))
    if heights_matter and (missing := np.isnan(heights)).any():
        job.warnings.append(Message("warning.no_height", names=pick(table.names, missing)))
    if heights_matter and table.has("orthometric") and not (table.has("geoid") or table.has("ellipsoidal")):
        job.warnings.append(Message("warning.no_geoid"))
    points = np.column_stack([table.stack(*system.axes[:2]), np.nan_to_num(heights)])
    if table.has("meridian"):
        points = _from_own_zones(job, table, points, system)
    elif system.projection:
        _check_grid(table, points, system)
    elif (beyond := np.abs(points[:, 1]) > 2 * np.pi).any():
        raise table.error("error.longitude", int(beyond.argmax()))
    geodetic = system.to_geodetic(points)
    if not table.has("meridian"):
        job.checks += doubts("zone", area_warnings(table.names, geodetic, system, system.kind == "geodetic"))
    if system.is_global and table.has("geoid"):
        job.checks.append(geoid_check(table.names, geodetic, table.values["geoid"]))
    elif system.is_global and table.has("ellipsoidal", "orthometric"):
        differences = table.values["ellipsoidal"] - table.values["orthometric"]
        job.checks.append(geoid_check(table.names, geodetic, differences, local_heights=True))
    return points


def _from_own_zones(job: Job, table: Table, points: Array, system: System) -> Array:
    """Rows that each name their zone, brought into that of the system."""
    assert system.projection
    meridians, geodetic = table.column("meridian"), np.empty(points.shape)
    for meridian in np.unique(meridians).tolist():
        rows, false_east = np.flatnonzero(meridians == meridian), system.projection.false_east
        if false_east > 1e6:  # the zone's number stands before the easting
            false_east = meridian / 3 * 1e6 + 5e5
        projection = replace(system.projection, central_meridian=radians(meridian), false_east=false_east)
        own, part = replace(system, projection=projection, area=None), table.take(rows.tolist())
        _check_grid(part, points[rows], own)
        geodetic[rows] = own.to_geodetic(points[rows])
        job.checks += doubts("zone", area_warnings(part.names, geodetic[rows], own, maybe_swapped=False))
    return system.from_geodetic(geodetic)


def _check_grid(table: Table, points: Array, system: System) -> None:
    false_east = system.projection.false_east if system.projection else 0
    written = points / LENGTHS[system.unit]
    if np.abs(written[:, :2]).max() <= 360 < abs(false_east) or looks_like_degrees(written):
        raise GeocoreError("error.degrees")
    is_zone = isinstance(system.projection, TransverseMercator) and false_east >= 5e5
    if is_zone and (far := np.abs(points[:, 0] - false_east) > 3e6).any():
        row = int(far.argmax())
        raise table.error("error.swapped_axes" if abs(points[row, 1] - false_east) < 5e5 else "error.zone_prefix", row)


def looks_like_degrees(points: Array) -> bool:
    """Small numbers, close together, with more decimals than a length in metres has."""
    fine = not np.allclose(points[:, :2], points[:, :2].round(4), rtol=0, atol=1e-9)
    size = np.abs(points[:, :2]).max()
    return bool(fine and size <= 180 and spreads(points[:, :2])[0] < size / 20)


def ask_if_rounded(job: Job, key: str, table: Table) -> None:
    """A spreadsheet saves only the decimals that it shows, and no expected error knows of that."""
    if not table.has("lat", "lon") or len(table.names) < 3:
        return
    degrees = np.degrees(table.stack("lat", "lon", blank=0))
    for step in _COARSE_STEPS:
        if np.abs(degrees / step - (degrees / step).round()).max() < 1e-4:
            job.inquiry(key).confirm("rounded", Message("question.rounded", size=length_text(step * _DEGREE)))
            return


def looks_swapped(points: Array) -> bool:
    """An "east" with a northing's seven digits beside a "north" with an easting's six."""
    east, north = points[:, :2].mean(axis=0)
    return has_zone_digits(north, east)


def far_warning(points: Array, common: Array) -> list[Message]:
    """Points in another part of the world than the fitted ones are in another system or column order."""
    centre, reach = common.mean(axis=0), max(20 * float(np.ptp(common, axis=0).max()), 1e5)
    far = points[np.linalg.norm(points - centre, axis=1) > reach]
    if not len(far):
        return []
    swapped = np.linalg.norm(far[:, 1::-1] - centre[:2], axis=1).max() < reach
    return [Message("warning.apply_swapped" if swapped else "warning.apply_far")]


def axis_label(job: Job, axis: str, system: System | None = None) -> Message:
    """East and north are headed with the letter that the user's convention, or else a published grid, gives them."""
    if axis not in ("east", "north"):
        return Message(f"column.{axis}")
    at, letters, directions = axis == "north", job.dialect.axes, ("east", "north")
    if system and system.projection:
        directions = system.projection.directions
    if letters == "auto":
        letters = (system.letters or "en") if system and system.projection and not system.zoned else "yx"
    return Message(f"column.{directions[at]}", letter=letters[at].upper())


def grid_unit(system: System | None) -> Unit:
    """In which its east and north are shown, to a tenth of a millimetre or better."""
    if system is None or system.unit == "m":
        return METRE
    return Unit(SYMBOLS[system.unit], 1 / LENGTHS[system.unit], 4 + max(0, round(log10(LENGTHS[system.unit]))))


def height_unit(system: System | None) -> Unit:
    """A grid in feet has its heights in feet too."""
    return grid_unit(system) if system and system.unit in FEET else METRE


def coordinate_columns(
    job: Job, system: System | None, axes: tuple[str, ...], points: Array, angle: Unit = ANGLE_UNITS["deg"]
) -> list[Column]:
    angle = replace(angle, digits=9) if angle.symbol == "gon" else angle  # 0.1 mm on the ground
    units = dict.fromkeys(ANGLES, angle) | dict.fromkeys(("east", "north"), grid_unit(system))
    units["height"] = height_unit(system)
    return [
        Column(axis, axis_label(job, axis, system), points[:, at], units.get(axis, METRE))
        for at, axis in enumerate(axes)
    ]


def height_heading(table: Table) -> str:
    """What to call a height that was only passed on, so that the next tool knows as much as this one."""
    source = table.source("height")
    return source.quantity if source and source.quantity in ("elevation", *HEIGHT_KINDS) else "height"


def point_headings(axes: tuple[str, ...]) -> dict[str, str]:
    """For a handover: every column under its own name, and angles marked as degrees."""
    return {key: f"{key} (deg)" if key in ANGLES else key for key in ("id", *axes)}


AS_EPOCH = Handover("", "deform", "epoch", {}, whole=True)


def point_handovers(system: str, axes: tuple[str, ...], third: str | None, on_ellipsoid: bool) -> list[Handover]:
    """Of the table "points", to Conversion first. `third` is the heading of the third coordinate, if it has one."""
    headings = point_headings(axes if third else axes[:2])
    if third and on_ellipsoid:
        headings["height"] = third
    handovers = [
        Handover("points", "convert", "points", headings, {"from": system}),
        Handover("points", "transform", "common", headings, {"source_system": system, "mode": "fit"}),
        Handover("points", "transform", "target", headings, {"target_system": system, "mode": "fit"}),
        Handover("points", "transform", "apply", headings, system=system),
    ]
    if on_ellipsoid and third:
        headings = headings | {"height": "ellipsoidal" if third == "height" else third}
        handovers += [
            Handover("points", "geoid", "control", headings | {"orthometric": "orthometric"}, {"system": system}),
            Handover("points", "geoid", "apply", headings, system=system),
        ]
    return handovers
