"""The epoch tool's inputs: stations in any system, and their vectors in geocentric axes."""

from dataclasses import dataclass, replace

import numpy as np

from geocore.arrays import Array, pick
from geocore.coordinates.catalogue import find_system
from geocore.coordinates.ellipsoid import GRS80, near_surface
from geocore.coordinates.systems import System
from geocore.formats.tables.layout import Group, Layout
from geocore.formats.tables.table import Table
from geocore.messages import GeocoreError, Message
from geocore.tools.epoch.settings import EpochSettings
from geocore.tools.job import Job
from geocore.tools.positions import ANY_HEIGHT, read_positions

XYZ, _GEODETIC, _PLANE = ("x", "y", "z"), ("lat", "lon"), ("east", "north")


def _triples(pattern: str) -> tuple[Group, Group]:
    """The roles of a vector in geocentric axes, and in east, north and up."""
    return tuple(map(pattern.format, "xyz")), tuple(map(pattern.format, "enu"))


VELOCITY, JUMP, AFTER, VELOCITY_SIGMA = map(_triples, ("v{}", "d{}", "v{}_after", "sigma_v{}"))
SIGMA = ("sigma_x", "sigma_y", "sigma_z"), ("sigma_east", "sigma_north", "sigma_up")
_SIGMAS = ("sigma", *sum(SIGMA + VELOCITY_SIGMA, ()))
_ROLES = (
    *(*XYZ, *_GEODETIC, *_PLANE, "height"),
    *sum(VELOCITY, ()),
    *("epoch", "quake"),
    *sum(JUMP + AFTER, ()),
    *_SIGMAS,
    *("valid_from", "valid_to"),
)


def _system(job: Job) -> System | None:
    system = EpochSettings(job).system
    if system and not (system.on_ellipsoid or system.kind == "geocentric"):
        raise job.error("system", GeocoreError("error.system_kind"))
    return system


def _positional(system: System | None, with_field: bool) -> tuple[Group, ...]:
    """Of two groups as long, the later is the likelier."""
    if system and system.on_ellipsoid:
        two, local = system.axes[:2], VELOCITY[1]
        groups = ((*two, *local[:2]), (*system.axes, *local[:2]), (*two, *local), (*system.axes, *local))
        return (two, system.axes) if with_field else (*groups, (*system.axes, *local, "epoch"))
    still, moving = (XYZ + SIGMA[0], (*XYZ, *SIGMA[0], "epoch")), (XYZ + VELOCITY[0], (*XYZ, *VELOCITY[0], "epoch"))
    return (*moving, *still, XYZ, (*XYZ, "epoch")) if with_field else (*still, *moving)


def station_layout(job: Job) -> Layout:
    system = _system(job)
    on_ellipsoid = system is not None and system.on_ellipsoid
    return Layout(
        tuple(role for role in _ROLES if not (on_ellipsoid and role in XYZ)),
        ((system.axes[:2],) if system and on_ellipsoid else (XYZ, _GEODETIC, _PLANE),),
        _positional(system, bool(job.text("velocities"))),
        aliases={"dh": "du"} | {quantity: role for quantity, role in ANY_HEIGHT.items() if quantity != "up"},
        wanted=(("epoch",),),
        wanted_beside={"ve": "vu"},
        may_be_zero=_SIGMAS,
        plane=("",),
        expected={"": job.expected("system")},
    )


def field_layout(job: Job) -> Layout:
    """Velocities with names, positions or both. They may be in another form of coordinates than the stations."""
    system, stations = _system(job), station_layout(job)
    projected = system is not None and system.projection is not None
    return replace(
        stations,
        roles=_ROLES,
        needs=((VELOCITY[0], VELOCITY[1][:2]),),
        positional=(VELOCITY[0], *_positional(system, with_field=False)),
        wanted=(),
        idle=("epoch", "quake", "sigma", *sum(JUMP + AFTER + SIGMA, ()), *(() if projected else _PLANE)),
        sparse=sum(VELOCITY, ()),
        repeats=True,
    )


@dataclass(frozen=True)
class Stations:
    table: Table
    system: System | None  # in which they are given, unless that is geocentric
    points: Array  # geocentric; with no height, on the ellipsoid
    frames: Array

    def vectors(self, roles: tuple[Group, Group], sigmas: bool = False) -> Array:
        """Geocentric rows from whichever triple each station has; NaN if it has neither."""
        table, blocks = self.table, []
        for triple in roles:
            block = table.stack(*triple, blank=np.nan)
            if triple is roles[1] and not table.has(triple[2]):  # many tables have no vertical
                block[np.isfinite(block[:, 0]), 2] = 0
            given = ~np.isnan(block)
            for row in np.flatnonzero(given.any(axis=1) & ~given.all(axis=1))[:1].tolist():
                raise table.error("error.blank", row, column=Message(f"role.{triple[given[row].argmin()]}"))
            blocks.append(block)
        local = blocks[1][..., None]
        turned = np.sqrt(self.frames.mT**2 @ local**2) if sigmas else self.frames.mT @ local
        return np.where(np.isnan(blocks[0]), turned[..., 0], blocks[0])


def is_placed(table: Table) -> bool:
    return any(table.has(*roles) for roles in (XYZ, _GEODETIC, _PLANE))


def place(job: Job, table: Table) -> Stations:
    system = _system(job)
    if table.has(*XYZ):
        points, system = table.stack(*XYZ), None
        if (far := ~near_surface(points)).any():
            raise GeocoreError("error.not_geocentric", rows=(np.flatnonzero(far) + 1).tolist())
    else:
        if not (system and system.on_ellipsoid and table.has(*system.axes[:2])):
            if not table.has(*_GEODETIC):
                raise job.error("system", GeocoreError("error.grid_needs_system"))
            system = system.as_geodetic() if system else find_system("GRS80/geodetic")
        points = system.to_cartesian(read_positions(job, table, system, heights_matter=False))
    return Stations(table, system, points, GRS80.frames_at(points))


def valid_at(job: Job, table: Table, epoch: float) -> Table:
    """Of each station's solutions, the one that holds at the epoch; or else, with a warning, the nearest in time."""
    if not (table.has("valid_from") or table.has("valid_to")):
        return table
    starts, ends = table.column("valid_from", blank=-np.inf), table.column("valid_to", blank=np.inf)
    gaps = np.maximum(np.maximum(starts - epoch, epoch - ends), 0)
    chosen: dict[str, int] = {}
    for row in np.lexsort((-starts, gaps)).tolist():  # on the boundary, the later solution holds
        chosen.setdefault(table.names[row], row)
    rows = sorted(chosen.values())
    if outside := pick([table.names[row] for row in rows], gaps[rows] > 0):
        job.warnings.append(Message("warning.no_valid_solution", names=outside, epoch=epoch))
    job.notes.append(Message("note.solutions", epoch=epoch))
    return table.take(rows)
