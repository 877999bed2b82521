"""The geoid tool's inputs: places in the plane or on the ellipsoid, and their heights."""

from dataclasses import dataclass, replace

import numpy as np

from geocore.arrays import Array, pick
from geocore.coordinates.ellipsoid import GRS80
from geocore.coordinates.projections.base import Projection
from geocore.coordinates.projections.transverse import TransverseMercator
from geocore.coordinates.systems import System
from geocore.formats.limits import LARGEST_GEOID
from geocore.formats.tables.frames import Frame
from geocore.formats.tables.layout import Layout
from geocore.formats.tables.table import Table
from geocore.messages import GeocoreError, Message
from geocore.report.checks import Check
from geocore.tools.attachments import grid_summary
from geocore.tools.geoid.base import Base, Spots
from geocore.tools.geoid.settings import GeoidSettings
from geocore.tools.job import Job
from geocore.tools.level.settings import WEIGHTINGS
from geocore.tools.level.survey import DIFFERENCES
from geocore.tools.positions import looks_like_degrees, read_positions

_PLANE, _GEODETIC = ("east", "north"), ("lat", "lon")
_THREE = ("ellipsoidal", "orthometric", "geoid")
HEIGHT_LIST = Layout(
    ("orthometric",),
    ((("orthometric",),),),
    (("orthometric",), ("orthometric", ""), ("", "", "orthometric")),
    aliases=dict.fromkeys(("elevation", "height", "z"), "orthometric"),
    fallbacks={"ellipsoidal": "orthometric"},
)
LINES = replace(DIFFERENCES, idle=WEIGHTINGS)


def _layout(
    job: Job, roles: tuple[str, ...], positional: tuple[tuple[str, ...], ...], aliases: dict[str, str]
) -> Layout:
    system = GeoidSettings(job).system
    two = _GEODETIC if system and system.kind == "geodetic" else _PLANE
    aliases = aliases | {"sigma_up": "sigma", "sigma_z": "sigma"}
    return Layout(
        _PLANE + _GEODETIC + roles,
        ((_PLANE, _GEODETIC),),
        tuple(two + rest for rest in positional),
        aliases=aliases,
        plane=("",),
        expected={"": job.expected("system")},
    )


def lacks_control(job: Job) -> bool:
    """Whether the only list beside a grid has one height, and so holds points to compute and no control."""
    if not job.text("base") or job.text("apply") or job.text("heights"):
        return False
    first_lines = job.state["inputs"]["control"] | {"text": "\n".join(job.text("control").split("\n", 50)[:50])}
    try:
        table = Job(job.tool, {"inputs": {"control": first_lines}, "options": job.state["options"]}).table("control")
    except GeocoreError:
        return "height" in (first_lines["columns"] or ())
    sources = [one for one in table.sources if one.role in _THREE]
    return len(sources) < 2 and not any(
        one.role == "geoid" and (one.title or first_lines["columns"]) for one in sources
    )


def control_layout(job: Job) -> Layout:
    if lacks_control(job):
        return apply_layout(job)
    lone = "ellipsoidal" if job.text("heights") else "orthometric"  # what a plain "height" must be
    first = ("ellipsoidal",) if job.text("heights") else ("geoid",)
    positional = (first, _THREE[1::-1], _THREE[:2], _THREE)
    layout = _layout(job, (*_THREE, "sigma"), positional, dict.fromkeys(("height", "z", "elevation"), lone))
    return replace(layout, wanted=(("ellipsoidal",),) if job.text("heights") else (("orthometric",), ("ellipsoidal",)))


def apply_layout(job: Job) -> Layout:
    positional = ((), ("height",), ("height", "sigma"))
    layout = _layout(job, ("height", *_THREE[:2], "sigma"), positional, dict.fromkeys(("elevation", "z"), "height"))
    expected = replace(layout.expects(""), height_matters=GeoidSettings(job).given == "auto", either_height=True)
    if control := job.tables.get("control"):
        expected = replace(expected, headed=control.frames.get("", Frame()))
        if not control.has(*_PLANE):
            layout = replace(layout, needs=((_GEODETIC, _PLANE),))
    wanted = (("ellipsoidal", "orthometric", "height"),)
    return replace(layout, wanted=wanted, may_be_zero=("sigma",), expected={"": expected})


@dataclass(frozen=True)
class Plane:
    """Where the surface is fitted: the user's grid, or for latitude and longitude a projection about the points."""

    projection: Projection | None
    geodetic: bool  # the control points came as latitude and longitude
    system: System | None

    @property
    def own_system(self) -> System | None:
        """That of the control points' coordinates, with longitudes from Greenwich."""
        if self.geodetic:
            return self.system.as_geodetic() if self.system else System("", "geodetic")
        return self.system if self.system and self.system.projection else None

    def places(self, job: Job, table: Table) -> Array:
        geodetic = not table.has(*_PLANE)
        if geodetic != self.geodetic and not (self.system and self.system.projection):
            raise GeocoreError("error.mixed_coordinates")
        if geodetic and self.projection:
            return self.projection.forward(read_geodetic(job, table, self.system))
        return read_plane(job, table, self.system)

    def spots(self, places: Array) -> Spots:
        on_own_grid = not self.geodetic or bool(self.system and self.system.projection)
        return Spots(self.projection.inverse(places) if self.projection else None, places if on_own_grid else None)

    def shown(self, places: Array) -> Array:
        """Map coordinates: east and north, or longitude and latitude in degrees."""
        return np.degrees(self.projection.inverse(places)[:, ::-1]) if self.geodetic and self.projection else places

    def from_shown(self, shown: Array) -> Array:
        return self.projection.forward(np.radians(shown[:, ::-1])) if self.geodetic and self.projection else shown


def geoid_system(job: Job) -> System | None:
    system = GeoidSettings(job).system
    if system and not system.on_ellipsoid:
        raise job.error("system", GeocoreError("error.system_plane"))
    return system


def read_geodetic(job: Job, table: Table, system: System | None) -> Array:
    """Latitude, and longitude from Greenwich."""
    if system is None or system.projection:
        system = system.as_geodetic() if system else System("", "geodetic")
    return system.to_geodetic(read_positions(job, _only(table, _GEODETIC), system, heights_matter=False))[:, :2]


def read_plane(job: Job, table: Table, system: System | None) -> Array:
    if system and system.projection:
        return read_positions(job, _only(table, _PLANE), system, heights_matter=False)[:, :2]
    return table.stack(*_PLANE)


def _only(table: Table, roles: tuple[str, ...]) -> Table:
    return Table(
        table.names, table.lines, values={role: table.values[role] for role in (*roles, "meridian") if table.has(role)}
    )


@dataclass(frozen=True)
class ControlPoints:
    table: Table
    plane: Plane
    places: Array
    ellipsoidal: Array
    orthometric: Array
    geoid: Array
    unmatched: list[str]
    base: Base | None = None
    coverage: Check | None = None  # by the base; points outside it are not among these

    def base_heights(self, places: Array) -> Array:
        return self.base.heights(self.plane.spots(places)) if self.base else np.zeros(len(places))


def read_control(job: Job, base: Base | None) -> ControlPoints:
    table, system, unmatched = job.table("control"), geoid_system(job), []
    if levelled := job.optional_table("heights"):
        heights = dict(zip(levelled.names, levelled.column("orthometric").tolist(), strict=True))
        found = np.array([heights.get(name, np.nan) for name in table.names])
        if np.isnan(found).all():
            raise job.error("heights", GeocoreError("error.no_match", first=table.names[:3], second=levelled.names[:3]))
        own = table.column("orthometric", blank=np.nan)
        if (changed := np.abs(found - own) > 0.02).any():
            job.warnings.append(Message("warning.heights_replaced", names=pick(table.names, changed)))
        table.values["orthometric"] = np.where(np.isnan(found), own, found)
        if table.has("geoid", "ellipsoidal"):  # N followed from the heights that were just replaced
            table.values["geoid"] = np.where(np.isnan(found), table.values["geoid"], np.nan)
        job.notes.append(Message("note.heights_taken", count=int(np.isfinite(found).sum())))
        lacking = np.isnan(table.values["orthometric"]) & np.isnan(table.column("geoid", blank=np.nan))
        unmatched, table = pick(table.names, lacking), table.take(np.flatnonzero(~lacking).tolist())
    with job.naming("control", table):
        plane = _plane(table, system)
        places = plane.places(job, table)
        if not plane.geodetic and len(places) > 1 and looks_like_degrees(places):
            raise GeocoreError("error.degrees")
        coverage = None
        if base:
            spots = plane.spots(places)
            coverage, inside = base.coverage(table.names, spots), np.isfinite(base.heights(spots))
            if not inside.any():
                raise GeocoreError("error.control_off_grid", grid=grid_summary(base.grid))
            table, places = table.take(np.flatnonzero(inside).tolist()), places[inside]
        return ControlPoints(table, plane, places, *_complete(table), unmatched, base, coverage)


def _plane(table: Table, system: System | None) -> Plane:
    geodetic, projection = not table.has(*_PLANE), system.projection if system else None
    if geodetic and projection is None:
        longitude = float(np.angle(np.exp(1j * table.column("lon")).mean())) + (system.prime_meridian if system else 0)
        projection = TransverseMercator(system.ellipsoid if system else GRS80, longitude)
    return Plane(projection, geodetic, system)


def _complete(table: Table) -> tuple[Array, Array, Array]:
    """h, H and N from any two of them, or N alone."""
    ellipsoidal, orthometric, given = table.stack(*_THREE, blank=np.nan).T
    geoid = np.where(np.isnan(ellipsoidal - orthometric), given, ellipsoidal - orthometric)
    for key, bad in (
        ("error.two_heights", np.isnan(geoid)),
        ("error.heights_disagree", np.abs(geoid - given) > 0.0105),
        ("error.geoid_size", np.abs(geoid) > LARGEST_GEOID),
    ):
        if bad.any():
            raise table.error(key, int(bad.argmax()))
    return (
        np.where(np.isnan(ellipsoidal), orthometric + geoid, ellipsoidal),
        np.where(np.isnan(orthometric), ellipsoidal - geoid, orthometric),
        geoid,
    )
