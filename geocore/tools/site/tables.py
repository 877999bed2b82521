"""The tables and the map of a site calibration."""

from dataclasses import replace
from functools import partial
from math import degrees
from typing import Any

import numpy as np

from geocore.adjustment.distributions import f_critical
from geocore.arrays import Array, padded
from geocore.messages import Message
from geocore.report.model import Column, Table, Toggle, column
from geocore.report.units import MILLIMETRE, RATIO
from geocore.tools import charts, maps
from geocore.tools.job import Job
from geocore.tools.paper import headed
from geocore.tools.positions import axis_label
from geocore.tools.provenance import code_columns
from geocore.tools.site.applied import gnss_columns, site_columns
from geocore.tools.site.control import Control, gnss_system, site_system
from geocore.tools.site.parts import Part
from geocore.tools.statistics import Standing
from geocore.tools.transform.parameters import parameter_table
from geocore.tools.transform.settings import TransformSettings
from geocore.transform.site import Site, SiteCalibration


def _standing(parts: list[Part]) -> tuple[Standing, Array, Array]:
    """Of whole points, with the outliers and the suspects: a point is what either of its parts is."""

    def either(values: list[Array]) -> Array:
        return np.any([part.mask(own) for part, own in zip(parts, values, strict=True)], axis=0)

    standings = [part.standing for part in parts]
    standing = Standing(*(either([getattr(one, key) for one in standings]) for key in ("used", "removed", "misfit")))
    return standing, either([part.fit.tested.outlier for part in parts]), either([part.suspect for part in parts])


def _residuals(parts: list[Part]) -> Array:
    """East, north and up for every control point."""
    return padded(np.hstack([part.spread(part.fit.residuals) for part in parts]))


def points_table(control: Control, parts: list[Part]) -> Table:
    (standing, outlier, suspect), names = _standing(parts), control.names
    pairs = zip(("v_east", "v_north", "v_up"), _residuals(parts).T, strict=True)
    columns = [column("id", names), *(column(key, values, MILLIMETRE) for key, values in pairs)]
    for part, suffix in zip(parts, ("", "_height"), strict=False):
        table, statuses = part.table(), {key: np.full(len(names), None) for key in ("", "status")}
        for own in (one for one in table.columns if one.key in statuses):
            statuses[own.key][part.rows] = own.values
        label = partial(Message, f"site.of_{part.kind}")
        columns += [
            Column(
                f"statistic{suffix}",
                label(role=Message("column.statistic")),
                part.spread(part.fit.tested.statistic),
                RATIO,
            ),
            Column("", label(role=Message("column.status")), statuses[""], terms="status."),
            Column(f"status{suffix}", None, statuses["status"]),
        ]
    flags = {"suspect": suspect, "outlier": outlier | standing.removed, "used": standing.used}
    columns += [*(Column(key, None, values) for key, values in flags.items()), *code_columns(names, *control.tables)]
    off = TransformSettings(parts[0].job).testing.exclude
    toggle = Toggle(Message("column.use"), names, ~np.isin(names, off), np.zeros(len(names), dtype=bool), "exclude")
    return Table("points", "site_points", columns, outlier | suspect | standing.removed | standing.misfit, toggle)


def parameters_table(job: Job, site: SiteCalibration, parts: list[Part]) -> Table:
    fits, projection = [part.fit for part in parts], site.projection
    limits = [
        np.sqrt(f_critical(fit.test.alpha, 1, fit.dof)) if fit.dof else np.nan for fit in fits for _ in fit.parameters
    ]
    where: Message | str = job.system_name("target_system") or job.system_name("source_system")
    if not (site_system(job) or gnss_system(job).projection):
        origin = [f"{degrees(angle):.3f}°" for angle in (projection.origin_latitude, projection.central_meridian)]
        where = Message("site.projection", origin=origin)
    caption = Message("equation.site", projection=where)
    if site.heights:
        origin = [f"{value:.4f}" for value in site.heights.problem.origin[:2]]
        caption = Message("equation.site_heights", text=caption, origin=origin, reduced="h − N" if site.geoid else "h")
    parameters = {name: one for fit in fits for name, one in fit.parameters.items()}
    return parameter_table(job, Site(), parameters, caption, np.array(limits))


def coordinates_table(job: Job, control: Control) -> Table:
    sides = {"src": gnss_columns(job, control.geodetic), "dst": site_columns(job, control.site)}
    columns = [
        replace(one, key=f"{side}_{one.key}") for side, own in sides.items() for one in headed(f"side.{side}", own)
    ]
    return Table("coordinates", "coordinates", [column("id", control.names), *columns], folded=True)


def residual_map(
    job: Job, control: Control, site: SiteCalibration, parts: list[Part], further: maps.Further | None
) -> dict[str, Any]:
    (standing, outlier, suspect), residuals = _standing(parts), np.nan_to_num(_residuals(parts))
    places = np.where(control.in_plan[:, None], control.site[:, :2], site.on_site(control.geodetic)[:, :2])
    vectors = {Message("column.residual"): residuals[:, :2]}
    if site.heights:
        vectors[Message("plot.vertical")] = residuals[:, 2:] * [0, 1]
    counted = standing.used & ~(standing.removed | standing.misfit)
    axes = charts.map_axes((axis_label(job, "east", site_system(job)), axis_label(job, "north", site_system(job))))
    groups = maps.point_groups(standing, outlier, suspect)
    return maps.vector_map(places, control.names, vectors, groups, axes, counted if counted.any() else None, further)
