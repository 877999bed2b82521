"""A site calibration as a report."""

import re
from dataclasses import replace
from functools import partial

import numpy as np

from geocore.arrays import pick
from geocore.coordinates.projections.base import Projection
from geocore.messages import GeocoreError, Message
from geocore.report.cells import length_text
from geocore.report.model import Chart, Figure, Paper, Report, Table
from geocore.report.units import COUNT, FINE_RATIO, MILLIMETRE
from geocore.tools.drawings.entry import carry, has_cargo
from geocore.tools.geoid.base import Base, Spots, read_base
from geocore.tools.job import Job
from geocore.tools.located import located
from geocore.tools.paper import only
from geocore.tools.positions import HEIGHTS
from geocore.tools.provenance import placed
from geocore.tools.recurring import Landmarks, ask_about_height_side
from geocore.tools.site.applied import apply_site, site_columns
from geocore.tools.site.checks import refuse_swapped_angles, site_checks
from geocore.tools.site.control import GRID, Control, gnss_system, read_control, site_system
from geocore.tools.site.parts import HEIGHT, PLAN, Part, exclusion_keys, fit_part
from geocore.tools.site.tables import coordinates_table, parameters_table, points_table, residual_map
from geocore.tools.site.way import site_way
from geocore.tools.statistics import add_left_out, add_test_figures, add_unmatched, present, without
from geocore.tools.transform.paper import direction_text
from geocore.tools.transform.parameters import entered, headline_figures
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
    report = Report(_headline(parts), [check for part in parts for check in part.checks()])
    report.checks += site_checks(job, control, base, site, parts)
    report.fingerprint = np.concatenate([part.fit.residuals.ravel() for part in parts])
    report.summary = _summary(job, parts) + _pipelines(job, report, site, base)
    _add_remarks(job, report, control, parts, base)
    report.tables = [
        located(points_table(control, parts), site_system(job), site_columns(job, control.site)),
        parameters_table(job, site, parts),
        *(part.table() for part in parts),
    ]
    report.tables.append(coordinates_table(job, control))
    further, printed, listed = apply_site(job, report, site, base) or (None, None, None)
    if listed:
        report.checks += _landmarks(job, control, parts).revisited(listed.names, listed.before, listed.after)
        sides = [control.geodetic[:, 2], control.site[:, 2]][:: -1 if settings.inverse else 1]
        if gnss_system(job).on_ellipsoid:
            ask_about_height_side(job.inquiry("apply"), listed.before[:, 2], *sides)
    report.charts = [Chart("residual_map", partial(residual_map, job, control, site, parts, further), essential=True)]
    report.paper = lambda report: _paper(job, report, printed)
    if has_cargo(job, job.tables.get("apply")):
        carry(job, report, site_way(job, site), listed)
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
        refuse_swapped_angles(control, projection.ellipsoid)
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


def _landmarks(job: Job, control: Control, parts: list[Part]) -> Landmarks:
    """Control that is measured again as a check. Only its site coordinates are compared."""
    known = np.full(control.site.shape, np.nan)
    for part, axes in zip(parts, (slice(2), slice(2, 3)), strict=False):
        known[part.mask(part.fit.used), axes] = control.site[part.mask(part.fit.used), axes]
    scatter = max(part.examination.scatter for part in parts)
    if TransformSettings(job).inverse:
        return Landmarks(control.names, known, None, scatter, True)
    return Landmarks(control.names, None, known, scatter, False)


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


def _paper(job: Job, report: Report, applied: Table | None) -> Paper:
    settings, points = TransformSettings(job), report.table("points")
    source = settings.source_name or job.system_name("source_system") or "GNSS"
    target = settings.target_name or job.system_name("target_system") or Message("word.site")
    direction = direction_text(job, source, target)
    lead = only(report.table("parameters"), "name", "value", "sigma", "unit")
    return Paper(
        direction,
        [lead],
        [report.table("coordinates"), points],
        [applied] if applied else [],
        ("applied", "coordinates", "points"),
    )
