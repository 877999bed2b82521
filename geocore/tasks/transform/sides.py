"""One side of a transformation: from the user's columns to the model's coordinates, and back."""

from dataclasses import dataclass, replace
from math import degrees, radians

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.ellipsoid import looks_geocentric
from geocore.coordinates.mercator import TransverseMercator
from geocore.coordinates.systems import System, convert_points
from geocore.formats.tables.layout import Layout
from geocore.formats.tables.table import Table
from geocore.messages import GeocoreError, Message
from geocore.tasks.job import Job
from geocore.tasks.positions import HEIGHTS, read_positions, system_layout
from geocore.transform.models import MODELS, Model

_PLANE, _XYZ = ("east", "north"), ("x", "y", "z")
_LOCAL_SIGMAS, _XYZ_SIGMAS = ("sigma_east", "sigma_north", "sigma_up"), ("sigma_x", "sigma_y", "sigma_z")


def side_layout(job: Job, key: str) -> Layout:
    """The columns of a list on the side whose system is the option `key`."""
    model, system = MODELS[job["model"]], _system(job, key)
    size = len(model.shifts)
    sigmas = ("sigma", *{1: (), 2: _LOCAL_SIGMAS[:2], 3: _XYZ_SIGMAS + _LOCAL_SIGMAS}[size])
    heights = dict.fromkeys(("z", "up", *HEIGHTS[1:3]), "height") | (
        {"sigma_up": "sigma", "sigma_z": "sigma"} if size == 1 else {}
    )
    if system and (size == 3 or not system.on_ellipsoid):
        layout = system_layout(system)
        positional = tuple(group for group in layout.positional if len(group) > 2)
        return replace(layout, roles=layout.roles + sigmas, positional=((*system.axes, "sigma"), *positional))
    # Latitude and longitude are read even with no system, so that the error can say what is missing.
    two = system.axes[:2] if system else _PLANE
    roles, three = (*_PLANE, "lat", "lon", "height", *sigmas), (*two, "height")
    if size == 1:
        return Layout(roles, ((("height",),),), (("height",), three, (*three, "sigma")), aliases=heights, plane=("",))
    if size == 2:
        return Layout(roles, ((two,) if system else (two, ("lat", "lon")),), (two, three), aliases=heights, plane=("",))
    needs = (_XYZ, three, ("x", "y", "height"), (*two, "z"), ("lat", "lon"))
    return Layout(_XYZ + roles, (needs,), (_XYZ, (*_XYZ, "sigma")), aliases=heights, plane=("",))


def common_layout(job: Job) -> Layout:
    """Both sides in one table, unless a separate target list is given."""
    source, target = side_layout(job, "source_system"), side_layout(job, "target_system")
    if job.text("target"):
        return source

    def both(first: tuple[str, ...], second: tuple[str, ...]) -> tuple[str, ...]:
        return (*(f"src_{role}" for role in first), *(f"dst_{role}" for role in second))

    def shapes(layout: Layout) -> list[tuple[str, ...]]:
        return [group for group in layout.positional if "sigma" not in group]

    # Later entries win where two have the same count.
    pairs = [both(first, second) for first in shapes(source) for second in shapes(target)]
    even = [both(first, second) for first in shapes(source) for second in shapes(target) if len(first) == len(second)]
    size = len(MODELS[job["model"]].shifts)
    weighted = [(*group, "sigma") for group in even]
    positional = [*weighted, *pairs, *even] if size != 2 else [*pairs, *weighted, *even]
    sided = (("src_", source), ("dst_", target))
    return Layout(
        (*both(source.roles, target.roles), "sigma"),
        tuple(
            tuple(tuple(prefix + role for role in group) for group in need)
            for prefix, side in sided
            for need in side.needs
        ),
        tuple(positional),
        aliases={prefix + old: prefix + new for prefix, side in sided for old, new in side.aliases.items()},
        plane=tuple(prefix for prefix, side in sided if side.plane),
    )


def _system(job: Job, key: str) -> System | None:
    system = job.system(key)
    if system and not (system.on_ellipsoid or system.kind == "geocentric"):
        raise job.error(key, GeocoreError("error.system_kind"))
    return system


@dataclass(frozen=True)
class Side:
    """`working` is the system in which the model sees this side: geocentric, or a grid for plane models."""

    model: Model
    system: System | None
    working: System | None
    axes: tuple[str, ...]  # in which results are given

    def read(self, job: Job, table: Table) -> Array:
        size = len(self.model.shifts)
        if self.system and self.working:
            if size == 1 and not table.has(*self.system.axes[:2]):
                return np.column_stack([np.zeros((len(table.lines), 2)), table.column("height")])
            if size != 2 and self.system.on_ellipsoid and not any(map(table.has, HEIGHTS[:3])):
                table.column("height")  # names the first point that lacks one
            given = read_positions(job, table, self.system, heights_matter=size != 2)
            return (given if self.system == self.working else convert_points(given, self.system, self.working))[
                :, : self.model.width
            ]
        if table.has("lat", "lon") and not table.has(*_PLANE):
            raise GeocoreError("error.degrees")
        if size == 3:
            return table.stack(*(_XYZ[:2] if table.has("x", "y") else _PLANE), "z" if table.has("z") else "height")
        if looks_geocentric(table.stack(*_PLANE, "height", blank=0.0).mean(axis=0)) and table.has("height"):
            raise GeocoreError("error.geocentric")
        if size == 1 and not (table.has("east") or table.has("north")):
            return np.column_stack([np.zeros((len(table.lines), 2)), table.column("height")])
        return table.stack(*(*_PLANE, "height")[: self.model.width])

    def covariances(self, table: Table, frames: Array | None) -> Array | None:
        """Of the observed coordinates, if the table has sigmas. `frames` turn east, north, up into the model's axes."""
        size = len(self.model.shifts)
        for roles in (_XYZ_SIGMAS, _LOCAL_SIGMAS[:size]) if size > 1 else ():
            if any(map(table.has, roles)):
                matrices = table.stack(*roles)[:, :, None] ** 2 * np.eye(size)
                return matrices if frames is None or roles == _XYZ_SIGMAS else frames.mT @ matrices @ frames
        return table.column("sigma")[:, None, None] ** 2 * np.eye(size) if table.has("sigma") else None

    def write(self, points: Array) -> Array:
        """From the model's coordinates to `axes`."""
        if not (self.system and self.working and self.system.on_ellipsoid) or self.system == self.working:
            return points
        padded = np.pad(points, ((0, 0), (0, 3 - points.shape[1])))
        return convert_points(padded, self.working, self.system)[:, : points.shape[1]]

    def proj_steps(self) -> list[str]:
        """The PROJ steps from the model's coordinates to the system, longitude first and in degrees."""
        if not (self.system and self.working) or self.system == self.working:
            return []

        def step(system: System) -> str:
            if system.kind == "geodetic":
                return "+proj=unitconvert +xy_in=rad +xy_out=deg"
            return system.projection.proj if system.projection else f"+proj=cart {system.ellipsoid.proj}"

        return [f"+inv {step(self.working)}", step(self.system)]


def make_sides(job: Job, tables: tuple[Table | None, Table | None]) -> tuple[Side, Side]:
    """A plane model sees a geodetic or geocentric side through the other side's projection, on its own ellipsoid."""
    model = MODELS[job["model"]]
    systems = _system(job, "source_system"), _system(job, "target_system")
    size, sides = len(model.shifts), []
    for system, table in zip(systems, tables, strict=True):
        working, axes = system, (*_PLANE, "height")
        if system is None:
            shown = table or tables[0] or tables[1]
            axes = _XYZ if size == 3 and shown and shown.has("x") else axes
        elif size == 3:
            working, axes = (
                replace(system, kind="geocentric", projection=None) if system.on_ellipsoid else system,
                system.axes,
            )
        elif not system.projection:
            projection = replace(_projection(systems, tables), ellipsoid=system.ellipsoid)
            working, axes = (
                replace(system, kind="projected", projection=projection),
                system.axes if system.on_ellipsoid else axes,
            )
            job.notes.append(
                Message("note.projected", system=system.name, meridian=degrees(projection.central_meridian))
            )
        sides.append(Side(model, system, working, axes[: model.width]))
    return sides[0], sides[1]


def _projection(systems: tuple[System | None, ...], tables: tuple[Table | None, ...]) -> TransverseMercator:
    for system in systems:
        if system and system.projection:
            return system.projection
    for system, table in zip(systems, tables, strict=True):
        if system and table and table.has(*system.axes[:2]):
            first, second = table.stack(*system.axes[:2])[0]
            longitude = degrees(second if system.on_ellipsoid else np.arctan2(second, first))
            return TransverseMercator(system.ellipsoid, radians(3 * round(longitude / 3)))
    raise GeocoreError("error.system_needed")


def direction(job: Job, sides: tuple[Side, Side]) -> tuple[Side, Side]:
    """The sides that further points come from and go to. A height model leaves their positions where they are."""
    start, end = sides[::-1] if job["inverse"] else sides
    if len(start.model.shifts) > 1:
        return start, end
    if start.system and end.system and start.system != end.system:
        job.warnings.append(Message("warning.positions_stay", source=start.system.name, target=end.system.name))
    return start, start


def pipeline(source: Side, target: Side, operation: str | None) -> str | None:
    """The model's PROJ string, with the conversions on either side of it."""
    before = [
        step.removeprefix("+inv ") if step.startswith("+inv") else f"+inv {step}"
        for step in reversed(source.proj_steps())
    ]
    steps = [*before, operation, *(source if len(source.model.shifts) == 1 else target).proj_steps()]
    return (
        operation
        if operation is None or len(steps) == 1
        else "+proj=pipeline" + "".join(f" +step {step}" for step in steps)
    )
