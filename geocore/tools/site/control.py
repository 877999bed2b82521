"""A site calibration's lists: GNSS positions on one side, and on the other a site's plan, its heights, or both."""

from dataclasses import dataclass, replace

import numpy as np

from geocore.arrays import Array, pick
from geocore.coordinates.catalogue import find_system
from geocore.coordinates.systems import System
from geocore.formats.tables.layout import Layout
from geocore.formats.tables.table import Table
from geocore.messages import GeocoreError, Message
from geocore.tools.job import Job
from geocore.tools.positions import ANY_HEIGHT, ellipsoidal_heights, read_positions
from geocore.tools.transform.common import paired_tables
from geocore.tools.transform.pairing import fitted_units, side_system, two_sided
from geocore.tools.transform.settings import TransformSettings
from geocore.tools.transform.sides import SpaceSide

PLANE, GRID = ("east", "north"), ("east", "north", "height")
_SIGMAS = ("sigma", "sigma_east", "sigma_north", "sigma_up", "sigma_plan")


def gnss_system(job: Job) -> System:
    """Which global datum it is does not matter: the fit takes up their difference."""
    return side_system(job, "source_system") or find_system("GRS80/geodetic")


def site_system(job: Job) -> System | None:
    system = side_system(job, "target_system")
    if system and not system.projection:
        raise job.error("target_system", GeocoreError("error.site_system"))
    return system


def gnss_layout(job: Job) -> Layout:
    system = gnss_system(job)
    expected = replace(job.expected("source_system"), system=system, side="src", height_matters=system.on_ellipsoid)
    layout = SpaceSide.layout(system)
    positional = (system.axes[:2], system.axes) if system.on_ellipsoid else (system.axes,)
    return replace(layout, positional=positional, expected={"": expected})


def site_layout(job: Job) -> Layout:
    site_system(job)
    return Layout(
        (*GRID, *_SIGMAS),
        ((PLANE,),),
        (PLANE, GRID),
        aliases=ANY_HEIGHT | {"sigma_z": "sigma_up"},
        wanted=(("height",),),
        sparse=PLANE,
        plane=("",),
        expected={"": replace(job.expected("target_system"), side="dst")},
    )


def control_layout(job: Job) -> Layout:
    return gnss_layout(job) if job.text("target") else two_sided(gnss_layout(job), site_layout(job))


def further_layout(job: Job) -> Layout:
    layout, side = (site_layout(job), "dst") if TransformSettings(job).inverse else (gnss_layout(job), "src")
    expected = replace(layout.expects(""), fitted_units=fitted_units(job, side))
    return replace(layout, may_be_zero=layout.roles, sparse=(), expected={"": expected})


def read_gnss(job: Job, table: Table) -> Array:
    """Latitude, longitude and h, which is NaN where it is not given."""
    system = gnss_system(job)
    geodetic = system.to_geodetic(read_positions(job, table, system, heights_matter=False))
    if not system.on_ellipsoid:
        return geodetic
    if table.has("orthometric") and not (table.has("geoid") or table.has("ellipsoidal")):
        job.warnings.append(Message("warning.no_geoid"))
    return np.column_stack([geodetic[:, :2], ellipsoidal_heights(table)])


def read_site(job: Job, table: Table) -> Array:
    """East, north and H. A point has both of the first two or neither."""
    points = table.stack(*GRID, blank=np.nan)
    in_plan = np.flatnonzero(np.isfinite(points[:, :2]).any(axis=1))
    part = table.take(in_plan.tolist())
    part.stack(*PLANE)  # names a point that has only one
    if (system := site_system(job)) and len(in_plan):
        points[in_plan, :2] = read_positions(job, part, system, heights_matter=False)[:, :2]
    return points


def variances(table: Table, rows: Array, roles: tuple[str, ...], blank: float | None = None) -> Array | None:
    """Of these rows along the axes of these sigmas, if the table has them or one sigma for all."""
    part = table.take(np.flatnonzero(rows).tolist())
    if any(map(table.has, roles)):
        return part.stack(*roles, blank=blank) ** 2
    return part.stack(*["sigma"] * len(roles), blank=blank) ** 2 if table.has("sigma") else None


@dataclass(frozen=True)
class Control:
    names: list[str]
    tables: tuple[Table, Table]
    geodetic: Array
    site: Array
    unmatched: list[str]

    @property
    def in_plan(self) -> Array:
        return np.isfinite(self.site[:, 0])

    @property
    def in_height(self) -> Array:
        return np.isfinite(self.site[:, 2] + self.geodetic[:, 2])


def read_control(job: Job) -> Control:
    (gnss, site), unmatched = paired_tables(job)
    if TransformSettings(job).exchange_axes:
        site = site.with_axes_exchanged()
    with job.naming("common", gnss):
        geodetic = read_gnss(job, gnss)
        if any(map(gnss.has, ("sigma_x", "sigma_y", "sigma_z"))):
            raise GeocoreError("error.site_sigmas")
    with job.naming("target" if job.text("target") else "common", site):
        points = read_site(job, site)
    if lacking := pick(gnss.names, np.isfinite(points[:, 2]) & np.isnan(geodetic[:, 2])):
        job.warnings.append(Message("warning.site_no_h", names=lacking))
    unmatched += pick(gnss.names, ~np.isfinite(points[:, 0]) & np.isnan(points[:, 2]))
    return Control(gnss.names, (gnss, site), geodetic, points, unmatched)
