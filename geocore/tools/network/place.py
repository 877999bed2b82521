"""Where a job's network lies: its space, and the chart coordinates of the points that are given."""

from dataclasses import dataclass, replace
from math import degrees

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.egm96 import global_geoid
from geocore.coordinates.ellipsoid import GRS80, Ellipsoid
from geocore.coordinates.projections.azimuthal import ObliqueStereographic
from geocore.coordinates.projections.base import Projection
from geocore.coordinates.projections.transverse import utm_zone
from geocore.coordinates.systems import System
from geocore.formats.questions import Remedy
from geocore.formats.surveys.survey import Survey
from geocore.messages import GeocoreError, Message
from geocore.network.kinds import DISTANCE, SLOPE, VECTOR, ZENITH
from geocore.network.spaces import Earth, Flat, LocalSphere, Space
from geocore.tools.job import Job
from geocore.tools.network.points import GEODETIC, PLANE, XYZ, PointList, named_system
from geocore.tools.network.settings import NetworkSettings

_WIDEST = 0.15  # radians of a network that one UTM zone can chart


@dataclass(frozen=True)
class Place:
    space: Space
    system: System | None  # of the chart
    height_kind: str = "height"
    geocentric: bool = False  # the control is not on a grid, and the results are given as X, Y and Z too

    @classmethod
    def flat(cls, system: System | None, height_kind: str = "height") -> "Place":
        return cls(Flat(), system if system and system.projection else None, height_kind)

    def chart(self, coordinates: Array, form: tuple[str, ...]) -> Array:
        if form == PLANE:
            return coordinates
        if not isinstance(self.space, Earth):
            raise GeocoreError("error.flat_geocentric")
        chart, placed = coordinates.copy(), np.isfinite(coordinates[:, 0])
        if form == XYZ:
            chart[placed] = self.space.to_chart(self.space.ellipsoid.to_geodetic(coordinates[placed]))
        else:
            chart[placed, :2] = self.space.projection.forward(np.nan_to_num(coordinates[placed]))[:, :2]
        return chart


def _own_grid(ellipsoid: Ellipsoid, geodetic: Array) -> tuple[Projection, str]:
    """For control that is on no grid: the UTM zone of its middle, or for a continent a stereographic projection."""
    latitude, longitude = float(geodetic[:, 0].mean()), float(np.angle(np.exp(1j * geodetic[:, 1]).mean()))
    if np.abs(np.angle(np.exp(1j * (geodetic[:, 1] - longitude)))).max() > _WIDEST:
        return ObliqueStereographic(ellipsoid, longitude, origin_latitude=latitude), ""
    zone = int((degrees(longitude) + 180) // 6) % 60 + 1
    return utm_zone(ellipsoid, zone, latitude < 0), f"UTM{zone}{'S' if latitude < 0 else 'N'}"


def _off_grid(
    system: System | None, rows: Array, form: tuple[str, ...], refraction: float
) -> tuple[System, Earth, Array]:
    """A chart for these points, and their geodetic coordinates."""
    base = system.as_geodetic() if system else System("", "geodetic", ellipsoid=GRS80)
    geodetic = base.ellipsoid.to_geodetic(rows) if form == XYZ else rows
    projection, zone = _own_grid(base.ellipsoid, geodetic)
    name = zone and f"{base.datum or 'GRS80'}/{zone}"
    own = replace(base, name=name, kind="projected", projection=projection, area=None)
    return own, Earth(projection, refraction, true_north=True), geodetic


def place_off_grid(system: System | None, coordinates: Array, form: tuple[str, ...]) -> Place:
    own, earth, _ = _off_grid(system, coordinates[np.isfinite(coordinates[:, 0])], form, 0.0)
    return Place(earth, own, geocentric=True)


def find_place(job: Job, survey: Survey, lists: list[PointList]) -> Place:
    settings, system, network = NetworkSettings(job), named_system(job), survey.network
    given = [(one.coordinates, one.form) for one in lists]
    given += [(one.coordinates, XYZ if one.geocentric else PLANE) for one in survey.marks]
    given = [(rows, form) for coordinates, form in given if len(rows := coordinates[np.isfinite(coordinates[:, 0])])]
    kind = next((one.height_kind for one in lists if np.isfinite(one.coordinates[:, 2]).any()), "height")
    off_grid = next(((rows, form) for rows, form in given if form != PLANE), None)
    if survey.has_own_axes or (settings.earth == "flat" and not network.has(VECTOR).any() and not off_grid):
        return Place.flat(system, kind)
    if settings.earth == "flat":
        raise job.error("earth", GeocoreError("error.flat_geocentric"))
    if not (system or off_grid):
        return _local(job, survey, given, kind)
    if not given:
        raise job.error("points", GeocoreError("error.system_needs_point"))

    if system and system.projection:
        rows, form = given[0]
        earth = Earth(system.projection, settings.refraction)
        first = earth.to_geodetic(np.nan_to_num(Place(earth, system).chart(rows, form)))
    else:
        if not off_grid or any(form == PLANE for _, form in given):
            raise job.error("system", GeocoreError("error.grid_needs_system"))
        system, earth, first = _off_grid(system, *off_grid, settings.refraction)
    kind = "ellipsoidal" if any(form == XYZ for _, form in given) else kind
    if {one.height_kind for one in lists if np.isfinite(one.coordinates[:, 2]).any()} >= {"ellipsoidal", "orthometric"}:
        raise job.error("approximate", GeocoreError("error.height_kinds"))
    if kind != "ellipsoidal" and system.is_global and (kind == "orthometric" or job.options["mean_height"].strip()):
        earth = replace(earth, lift=float(global_geoid(np.nan_to_num(first[:100])).mean()))
    if kind != "orthometric":
        earth = replace(earth, geoid_slope=(settings.geoid_east, settings.geoid_north))
    return Place(earth, system, kind, off_grid is not None and (earth.true_north or off_grid[1] != GEODETIC))


def _local(job: Job, survey: Survey, given: list[tuple[Array, tuple[str, ...]]], kind: str) -> Place:
    settings, network = NetworkSettings(job), survey.network
    if network.has(VECTOR).any():
        raise job.error("system" if given else "points", GeocoreError("error.vectors_need_place"))
    on_grid = bool(given) and np.abs(given[0][0][0, :2]).min() > 1e5 and np.abs(given[0][0][0, :2]).max() > 1e6
    if on_grid and network.has(DISTANCE, SLOPE).any() and not settings.planning:
        remedy = Remedy(Message("action.flat_earth"), {"earth": "flat"})
        job.inquiry("points").ask(
            "grid", Message("question.unnamed_grid"), {"local": Message("choice.local_grid")}, (remedy,)
        )
    if not network.has(SLOPE, ZENITH).any() or settings.plan_only:
        return Place(Flat(), None, kind)
    heights = np.concatenate([rows[:, 2] for rows, _ in given] + [[np.nan]])
    level = (
        settings.mean_height if job.options["mean_height"].strip() or np.isnan(heights).all() else np.nanmean(heights)
    )
    return Place(LocalSphere(settings.refraction, float(level)), None, kind)
