"""Further points through a site calibration, in either direction."""

import numpy as np

from geocore.arrays import Array, pick
from geocore.coordinates.plane import HULL_TOLERANCE
from geocore.formats.tables import table as reader
from geocore.messages import Message
from geocore.report.model import Column, Handover, Report, Table, column
from geocore.report.units import MILLIMETRE
from geocore.tools.drawings.way import Listed
from geocore.tools.extrapolation import add_extrapolation, largest_error, reach_of
from geocore.tools.geoid.base import Base, Spots
from geocore.tools.job import Job
from geocore.tools.located import located
from geocore.tools.maps import Further
from geocore.tools.paper import old_beside_new, single_answer
from geocore.tools.positions import HEIGHTS, ask_if_rounded, coordinate_columns, point_headings
from geocore.tools.provenance import placed, with_codes
from geocore.tools.site.control import GRID, gnss_system, read_gnss, read_site, site_system, variances
from geocore.tools.site.way import gnss_points
from geocore.tools.transform.settings import TransformSettings
from geocore.transform.site import SiteCalibration

_AXES = ("east", "north", "up")


def gnss_columns(job: Job, geodetic: Array) -> list[Column]:
    """In the form in which the control points were given."""
    system, points = gnss_system(job), gnss_points(job, geodetic)
    if not system.on_ellipsoid:  # without a height, a point has no X, Y and Z
        points[np.isnan(geodetic[:, 2])] = np.nan
    return _with_height(coordinate_columns(job, system, system.axes, points), "column.ellipsoidal")


def site_columns(job: Job, points: Array) -> list[Column]:
    return _with_height(coordinate_columns(job, site_system(job), GRID, points), "column.site_height")


def _with_height(columns: list[Column], key: str) -> list[Column]:
    return [Column(one.key, Message(key), one.values, one.unit) if one.key == "height" else one for one in columns]


def apply_site(
    job: Job, report: Report, site: SiteCalibration, base: Base | None
) -> tuple[Further, Table, Listed] | None:
    """Returns the points for the map, their table for the printed report, and both their positions."""
    if (table := job.optional_table("apply")) is None:
        return None
    settings = TransformSettings(job)
    with job.naming("apply", table):
        if settings.inverse:
            points = read_site(job, table.with_axes_exchanged() if _is_exchanged(job) else table)
            geodetic = site.inverse(points)
        else:
            geodetic = read_gnss(job, table)
            points = site.forward(geodetic)
        old, new = gnss_columns(job, geodetic), site_columns(job, points)
    if settings.inverse:
        old, new = new, old
    ask_if_rounded(job, "apply", table)
    with_height = np.isfinite(points[:, 2] + geodetic[:, 2])
    if base:
        report.checks.append(base.coverage(table.names, Spots(geodetic, None)))
    if (zero := (points if settings.inverse else geodetic)[:, 2] == 0).any():  # as Netcad writes a missing height
        job.warnings.append(Message("warning.zero_height", names=pick(table.names, zero)))
    if blank := pick(table.names, np.isnan(np.asarray(new[0].values))):
        job.warnings.append(Message("warning.site_no_xyz", names=blank))
    precision = _precision(table, site, geodetic, points, with_height)
    report.summary.insert(0, largest_error(precision[:3]))
    outside = _add_extrapolation(report, table.names, site, geodetic, points, with_height)

    topic = "applied_inverse" if settings.inverse else "applied"
    columns = [column("id", table.names), *new, *precision, column("extrapolated", outside)]
    result = with_codes(Table("applied", topic, columns, outside), table)
    report.tables.insert(1, located(result, gnss_system(job) if settings.inverse else site_system(job)))
    axes = tuple(one.key for one in new)
    report.answer = single_answer(result, "id", *axes)
    _add_route(job, report, table, axes)
    printed = Table("applied", f"{topic}_printed", result.columns, outside)
    errors = (f"error_{axis}" for axis in _AXES)
    printed = old_beside_new(printed, old, new, *errors, "extrapolated")
    return Further(points[:, :2], table.names), printed, _listed(job, table, geodetic, points)


def _listed(job: Job, table: reader.Table, geodetic: Array, points: Array) -> Listed:
    gnss = gnss_points(job, geodetic)
    return Listed.of(table, points, gnss) if TransformSettings(job).inverse else Listed.of(table, gnss, points)


def _is_exchanged(job: Job) -> bool:
    """Site points may be written like the control points, or like the results, whose axes are put right."""
    if not TransformSettings(job).exchange_axes:
        return False
    choices = {"control": Message("choice.like_control"), "results": Message("choice.like_results")}
    return job.inquiry("apply").ask("exchanged", Message("question.site_exchanged"), choices) == "control"


def _add_route(job: Job, report: Report, table: reader.Table, axes: tuple[str, ...]) -> None:
    inverse, gnss, grid = TransformSettings(job).inverse, gnss_system(job), site_system(job)
    given = placed(table, job.system_name("target_system" if inverse else "source_system"), *gnss.axes, *GRID, *HEIGHTS)
    arrival = gnss if inverse else grid
    report.route.append(
        Message("route.applied", source=given, target=arrival.name if arrival else Message("word.site"))
    )
    if arrival:
        headings = point_headings(axes) | ({"height": "ellipsoidal" if inverse else "orthometric"})
        report.handovers.append(Handover("applied", "convert", "points", headings, {"from": arrival.name}))


def _precision(
    table: reader.Table, site: SiteCalibration, geodetic: Array, points: Array, with_height: Array
) -> list[Column]:
    """Expected errors, then sigmas. A similarity gives them alike in every direction, so they serve both ways."""
    everyone = np.ones(len(points), dtype=bool)
    own = np.zeros((len(points), 3))
    for axes, roles in ((slice(2), ("sigma_east", "sigma_north")), (slice(2, 3), ("sigma_up",))):
        if (given := variances(table, everyone, roles, blank=0.0)) is not None:
            own[:, axes] = given
    projected, found = site.projection.forward(geodetic[:, :2]), np.full((2, len(points), 3), np.nan)
    found[0, :, :2] = site.plan.expected_errors(projected, distribute=site.spreading)
    found[1, :, :2] = site.plan.sigmas(projected)
    if site.heights:
        places = np.pad(points[with_height, :2], ((0, 0), (0, 1)))
        found[0, with_height, 2] = site.heights.expected_errors(places, distribute=site.spreading)[:, 2]
        found[1, with_height, 2] = site.heights.sigmas(places)[:, 2]
    return [
        column(f"{kind}_{axis}", values, MILLIMETRE)
        for kind, block in zip(("error", "sigma"), np.sqrt(found**2 + own), strict=True)
        for axis, values in zip(_AXES, block.T, strict=True)
    ]


def _add_extrapolation(
    report: Report, names: list[str], site: SiteCalibration, geodetic: Array, points: Array, with_height: Array
) -> Array:
    """Beyond the plan points; and where a tilt was fitted, a height also beyond the height points."""
    distances, fitted = site.plan.distances_outside(site.projection.forward(geodetic[:, :2])), site.plan.problem.target
    if site.heights and len(site.heights.unknowns) > 1:
        beyond = site.heights.distances_outside(np.nan_to_num(points)) * with_height
        if (beyond / reach_of(site.heights.problem.source[:, :2])).max() * reach_of(fitted) > distances.max():
            fitted = site.heights.problem.source[:, :2]
        distances = np.maximum(distances, beyond)
    add_extrapolation(report, names, distances, points[:, :2], fitted)
    return distances > HULL_TOLERANCE
