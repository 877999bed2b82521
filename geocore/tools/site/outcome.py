"""A site calibration as a report."""

import re
from dataclasses import replace
from functools import partial
from math import degrees
from typing import Any

import numpy as np

from geocore.adjustment.distributions import f_critical
from geocore.arrays import Array, pick
from geocore.coordinates.projections.base import Projection
from geocore.messages import GeocoreError, Message
from geocore.report.cells import length_text
from geocore.report.checks import Check, State
from geocore.report.model import (
    COUNT,
    FINE_RATIO,
    MILLIMETRE,
    RATIO,
    Chart,
    Column,
    Figure,
    Paper,
    Report,
    Table,
    Toggle,
    column,
)
from geocore.tools import charts, maps
from geocore.tools.geoid.base import Base, Spots, read_base
from geocore.tools.geoid_check import geoid_check
from geocore.tools.job import Job
from geocore.tools.paper import headed, only
from geocore.tools.positions import HEIGHTS, axis_label
from geocore.tools.provenance import code_columns, placed
from geocore.tools.site.applied import apply_site, gnss_columns, site_columns
from geocore.tools.site.control import GRID, Control, gnss_system, read_control, site_system
from geocore.tools.site.parts import HEIGHT, PLAN, Part, exclusion_keys, fit_part
from geocore.tools.statistics import Standing, add_left_out, add_test_figures, add_unmatched, present, without
from geocore.tools.transform.parameters import entered, headline_figures, parameter_table
from geocore.tools.transform.pipelines import pipeline, proj_step, undone, unit_steps
from geocore.tools.transform.settings import TransformSettings
from geocore.transform.site import Site, SiteCalibration, site_projection


def compute_site(job: Job) -> Report:
    settings = TransformSettings(job)
    if not settings.fits:
        raise job.error("mode", GeocoreError("error.site_known"))
    control, base = read_control(job), read_base(job, gnss_system(job))
    if base and not base.grid.geographic:
        raise job.error("base", GeocoreError("error.site_geoid"))
    site, parts = _calibrate(job, control, base)
    report = Report(_headline(parts), _geoid_checks(job, control, base, site))
    report.checks += [check for part in parts for check in part.checks()]
    report.fingerprint = np.concatenate([part.fit.residuals.ravel() for part in parts])
    report.summary = _summary(job, parts) + _pipelines(job, report, site, base)
    _add_remarks(job, report, control, parts, base)
    report.tables = [_points_table(control, parts), _parameters(job, site, parts), *(part.table() for part in parts)]
    report.tables.append(_coordinates_table(job, control))
    further, printed = apply_site(job, report, site, base) or (None, None)
    report.charts = [Chart("residual_map", partial(_map, job, control, site, parts, further), essential=True)]
    report.paper = lambda report: _paper(job, report, printed)
    return report


def _projection(job: Job, control: Control) -> Projection:
    """That of the site's system, or else of the GNSS list, or else one of its own."""
    gnss, grid = gnss_system(job), site_system(job)
    if grid and grid.projection:
        return replace(grid.projection, ellipsoid=gnss.ellipsoid)
    return gnss.projection or site_projection(gnss.ellipsoid, control.geodetic)


def _calibrate(job: Job, control: Control, base: Base | None) -> tuple[SiteCalibration, list[Part]]:
    settings, projection = TransformSettings(job), _projection(job, control)
    hold, off = entered(job, "hold", settings.hold, Site()), present(job, "exclude", exclusion_keys(control))
    with job.naming("common", control.tables[0]):
        pair = projection.forward(control.geodetic[:, :2]), control.site[:, :2]
    plan = fit_part(job, control, PLAN, control.in_plan, pair, hold, off)
    geoid = (lambda geodetic: base.heights(Spots(geodetic, None))) if base else None
    site = SiteCalibration(projection, plan.fit, None, geoid, settings.spreading)
    reduced = site.on_site(control.geodetic)
    if not (rows := control.in_height & np.isfinite(reduced[:, 2])).any():
        return site, [plan]
    pair = reduced, np.column_stack([reduced[:, :2], control.site[:, 2]])
    heights = fit_part(job, control, HEIGHT, rows, pair, hold, off)
    return replace(site, heights=heights.fit), [plan, heights]


def _geoid_checks(job: Job, control: Control, base: Base | None, site: SiteCalibration) -> list[Check]:
    checks, rows = [], control.in_height
    if base:
        spots = Spots(control.geodetic, None)
        checks.append(geoid_check(control.names, control.geodetic, base.heights(spots)))
        if rows.any():
            checks.append(base.coverage(pick(control.names, rows), Spots(control.geodetic[rows], None)))
        if site.heights is None:
            checks.append(Check("height_control", State.DOUBT, Message("doubt.site_geoid_alone")))
    if rows.any() and gnss_system(job).is_global:
        differences = control.geodetic[:, 2] - control.site[:, 2]
        checks.append(geoid_check(control.names, control.geodetic, differences, local_heights=True))
    return checks


def _headline(parts: list[Part]) -> Message:
    def clause(part: Part) -> Message:
        fit = part.fit
        facts = {"count": int(fit.used.sum()), "scatter": length_text(part.examination.scatter)}
        return without(Message("site.agree" if fit.dof else "site.unchecked", **facts), pick(fit.names, ~fit.used))

    plan, *heights = map(clause, parts)
    return Message("verdict.site", plan=plan, height=heights[0] if heights else Message("site.no_heights"))


def _summary(job: Job, parts: list[Part]) -> list[Figure]:
    figures = []
    for part, key in zip(parts, ("m0", "m0_height"), strict=False):
        figures.append(Figure(key, part.fit.m0, FINE_RATIO if part.weighted else MILLIMETRE, f"site_{key}"))
    figures += [
        Figure("dof", sum(part.fit.dof for part in parts), COUNT),
        *(
            Figure(key, part.fit.loo_rms, MILLIMETRE)
            for part, key in zip(parts, ("loo_rms", "loo_height"), strict=False)
        ),
    ]
    return figures + [figure for part in parts for figure in headline_figures(job, part.fit)]


def _pipelines(job: Job, report: Report, site: SiteCalibration, base: Base | None) -> list[Figure]:
    gnss, grid = gnss_system(job), site_system(job)
    steps = undone([proj_step(gnss), *unit_steps(gnss)])
    if base and base.grid.format not in ("GTX", "GeoTIFF"):
        report.notes.append(Message("note.site_no_proj"))
        return [Figure("proj", None), Figure("proj_inverse", None)]
    if base:
        name = base.name.replace('"', '""')
        steps.append(
            "+proj=vgridshift +multiplier=-1 +grids=" + (name if re.fullmatch(r"[\w.-]+", name) else f'"{name}"')
        )
    steps += [site.projection.proj, *(str(fit.proj) for fit in (site.plan, site.heights) if fit)]
    steps += unit_steps(grid) if grid else []
    return [Figure("proj", pipeline(steps)), Figure("proj_inverse", pipeline(undone(steps)))]


def _add_remarks(job: Job, report: Report, control: Control, parts: list[Part], base: Base | None) -> None:
    settings, (gnss, grid) = TransformSettings(job), control.tables
    source = placed(gnss, job.system_name("source_system"), *gnss_system(job).axes, *HEIGHTS)
    report.route = [
        Message("route.fitted", source=source, target=placed(grid, job.system_name("target_system"), *GRID))
    ]
    if base:
        report.route.append(Message("route.site_geoid", name=base.name))
    if settings.exchange_axes:
        report.route.append(Message("route.site_exchanged"))
    report.notes.append(Message(f"note.estimator_{settings.estimator}"))
    if settings.distribute:
        report.notes.append(Message(f"note.distributed_{settings.spreading}"))
    add_unmatched(report, control.unmatched)
    for part in parts:
        fit, own = part.fit, Report(report.headline)
        add_test_figures(own, fit.test, fit.tested, fit.overall)
        add_left_out(own, fit.names.__getitem__, fit.residuals, ~fit.used, part.standing)
        report.notes += [Message(f"site.{part.kind}", text=text) for text in own.notes]
        report.left_out += [Message(f"site.{part.kind}", text=text) for text in own.left_out]


def _standing(parts: list[Part]) -> tuple[Standing, Array, Array]:
    """Of whole points, with the outliers and the suspects: a point is what either of its parts is."""

    def either(values: list[Array]) -> Array:
        return np.any([part.mask(own) for part, own in zip(parts, values, strict=True)], axis=0)

    standings = [part.standing for part in parts]
    standing = Standing(*(either([getattr(one, key) for one in standings]) for key in ("used", "removed", "misfit")))
    return standing, either([part.fit.tested.outlier for part in parts]), either([part.suspect for part in parts])


def _residuals(parts: list[Part]) -> Array:
    """East, north and up for every control point."""
    found = np.hstack([part.spread(part.fit.residuals) for part in parts])
    return np.pad(found, ((0, 0), (0, 3 - found.shape[1])), constant_values=np.nan)


def _points_table(control: Control, parts: list[Part]) -> Table:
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


def _parameters(job: Job, site: SiteCalibration, parts: list[Part]) -> Table:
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


def _coordinates_table(job: Job, control: Control) -> Table:
    sides = {"src": gnss_columns(job, control.geodetic), "dst": site_columns(job, control.site)}
    columns = [
        replace(one, key=f"{side}_{one.key}") for side, own in sides.items() for one in headed(f"side.{side}", own)
    ]
    return Table("coordinates", "coordinates", [column("id", control.names), *columns], folded=True)


def _map(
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


def _paper(job: Job, report: Report, applied: Table | None) -> Paper:
    settings, points = TransformSettings(job), report.table("points")
    source = settings.source_name or job.system_name("source_system") or "GNSS"
    target = settings.target_name or job.system_name("target_system") or Message("word.site")
    key = "direction.inverse" if settings.inverse and applied else "direction.model"
    direction = Message(key, source=source, target=target, model=Message("model.site"))
    if settings.distribute:
        method = Message(f"distribution.{settings.distribution}")
        direction = Message("direction.distributed", text=direction, method=method)
    lead = only(report.table("parameters"), "name", "value", "sigma", "unit")
    return Paper(
        direction,
        [lead],
        [report.table("coordinates"), points],
        [applied] if applied else [],
        ("applied", "coordinates", "points"),
    )
