"""A transformation fitted to common points, as a report."""

from dataclasses import replace
from typing import Any

import numpy as np

from geocore.arrays import Array
from geocore.messages import GeocoreError, Message
from geocore.report.model import Chart, Figure, Report
from geocore.report.units import COUNT, FINE_RATIO, MILLIMETRE, RATIO, Unit
from geocore.tools import charts, maps
from geocore.tools.checks import blamed
from geocore.tools.declarations import DRAWING
from geocore.tools.drawings.entry import carry, has_cargo
from geocore.tools.job import Job
from geocore.tools.located import located
from geocore.tools.positions import axis_label, coordinate_columns
from geocore.tools.statistics import (
    add_left_out,
    add_removals,
    add_test_figures,
    add_unmatched,
    breakdown_note,
    external_figure,
    present,
)
from geocore.tools.transform.applied import Applied, apply_fit, printed_points
from geocore.tools.transform.checks import Examination
from geocore.tools.transform.common import Common, read_common
from geocore.tools.transform.distribution import add_distribution
from geocore.tools.transform.handedness import offer_exchange
from geocore.tools.transform.pairing import direction, proj_figures
from geocore.tools.transform.paper import transformation_paper
from geocore.tools.transform.parameters import (
    entered,
    entered_pivot,
    fitted_tables,
    headline_figures,
    parameter_remarks,
)
from geocore.tools.transform.settings import TransformSettings
from geocore.tools.transform.shifting import add_shift
from geocore.tools.transform.side_checks import side_checks
from geocore.tools.transform.tables import (
    coordinates_table,
    corrections_table,
    local_residuals,
    models_table,
    points_table,
    standing_of,
)
from geocore.tools.transform.way import fitted_way, landmarks
from geocore.transform.comparison import compare_models
from geocore.transform.fitting import fit_transformation
from geocore.transform.reliability import external_reliability
from geocore.transform.result import TransformationFit


def compute_fit(job: Job) -> Report:
    settings, common = TransformSettings(job), read_common(job)
    fit = _fit(job, common)
    comparison = compare_models(fit)
    examination = Examination(job, fit, comparison, common.weighted, common.tables)
    report = Report(examination.headline(), examination.checks(), fingerprint=fit.residuals.ravel())
    report.checks += side_checks(job, common, fit, examination.scatter)
    suspect, external = np.isin(fit.names, list(blamed(report.checks))), external_reliability(fit)

    source, target = (side.described(table) for side, table in zip(common.sides, common.tables, strict=True))
    report.route.append(Message("route.fitted", source=source, target=target))
    if settings.exchange_axes:
        report.route.append(Message("route.exchanged"))
    _add_summary(report, common, examination, external)
    report.warnings, notes = parameter_remarks(fit)
    report.notes += [*notes, Message(f"note.estimator_{settings.estimator}")]
    if settings.estimator == "robust":
        report.notes.append(breakdown_note(int((fit.used | fit.rejected).sum()), fit.problem.least))

    parameters, *correlations = fitted_tables(job, fit)
    standing = standing_of(fit)
    points = points_table(fit, standing, suspect, external, *common.tables)
    if fit.points.target[:, :2].any():
        side = common.sides[1]
        points = located(
            points, side.system, coordinate_columns(job, side.system, side.axes, side.write(common.points[1]))
        )
    report.tables = [points, parameters, models_table(comparison, common.weighted)]
    add_distribution(job, report, fit)
    report.tables += [*correlations, coordinates_table(job, common)]
    if fit.problem.total:
        report.tables.append(corrections_table(fit))
    add_unmatched(report, common.unmatched)
    removed = np.isin(np.arange(len(fit.names)), [one.index for one in fit.removals])
    add_left_out(report, fit.names.__getitem__, fit.residuals, ~fit.used & ~removed, standing)
    add_removals(report, fit.removals, fit.names.__getitem__, _m0_unit(common))
    ends = direction(job, common.sides) if job.text("apply") or has_cargo(job, None) else common.sides
    applied = apply_fit(job, report, common, fit, *ends)
    marks = landmarks(job, common, fit, examination.scatter) if applied or job.text(DRAWING) else None
    listed = applied.listed() if applied else None
    if marks and listed:
        arrived = marks.arrived(listed.before, listed.names)
        report.checks += arrived or marks.revisited(listed.names, listed.before, listed.after)
        if not arrived:
            marks.ask_about_heights(job.inquiry("apply"), listed.before)
    add_shift(job, report, common, fit)
    if fit.points.target[:, :2].any():  # heights may come without positions
        groups = maps.point_groups(standing, fit.outlier, suspect)
        report.charts.append(Chart("residual_map", lambda: _residual_map(job, fit, groups, applied), essential=True))
    if fit.tested.critical is not None:
        what = Message("column.id")
        report.charts.append(Chart("tests", lambda: charts.test_chart(fit.names, fit.tested, suspect, what)))
    report.paper = lambda report: transformation_paper(
        job, report, common.sides, common.tables, printed_points(job, report, applied) if applied else None
    )
    if has_cargo(job, applied.table if applied else None):
        way, frames = fitted_way(job, *ends, fit, report.shift), common.frames[:: -1 if settings.inverse else 1]
        start, end = (
            one if isinstance(one, str) else frame.name or one for one, frame in zip(way.titles, frames, strict=True)
        )
        carry(job, report, replace(way, landmarks=marks, titles=(start, end)), listed)
    return report


def _m0_unit(common: Common) -> Unit:
    return FINE_RATIO if common.weighted else MILLIMETRE


def _add_summary(report: Report, common: Common, examination: Examination, external: Array) -> None:
    fit = examination.fit
    point_error = examination.scatter if common.weighted or fit.components else fit.m0 or 0.0
    report.summary = [
        Figure("m0", fit.m0, _m0_unit(common), "m0_ratio" if common.weighted else "m0"),
        Figure("mp", point_error * np.sqrt(len(fit.problem.model.shifts)) if fit.dof else None, MILLIMETRE),
        Figure("dof", fit.dof, COUNT),
        Figure("loo_rms", fit.loo_rms, MILLIMETRE),
        external_figure(external),
    ]
    if components := fit.components or fit.local.components:
        pairs = zip(("m0_plan", "m0_height"), components.sigmas.tolist(), strict=True)
        report.summary += [Figure(key, sigma, _m0_unit(common)) for key, sigma in pairs]
    report.summary += headline_figures(examination.job, fit)
    add_test_figures(report, fit.test, fit.tested, fit.overall)
    for one in examination.comparison.candidates:
        if gain := one.gains.get("helmert2d"):
            report.summary += [Figure("f_affine", gain.statistic, RATIO), Figure("f_critical", gain.critical, RATIO)]
    report.summary += proj_figures(*common.sides, fit.proj, fit.transformation.proj_inverse)


def _fit(job: Job, common: Common) -> TransformationFit:
    settings, model = TransformSettings(job), common.sides[0].model
    hold = entered(job, "hold", settings.hold, model)
    if not common.sides[0].moves_positions and not common.points[0][:, :2].any():
        hold = dict.fromkeys(model.shape, 0.0)
        job.notes.append(Message("note.shift_only"))
    try:
        return fit_transformation(
            *common.points,
            model.name,
            names=common.names,
            estimator=settings.estimator,
            source_sigma=common.covariances[0],
            target_sigma=common.covariances[1],
            hold=hold,
            pivot=entered_pivot(job, common.sides[0]),
            inner=settings.inner,
            exclude=present(job, "exclude", common.names),
            test=settings.testing.outlier_test(common.weighted),
            remove_outliers=settings.remove_outliers,
            variance_components=settings.variance_components,
        )
    except GeocoreError as error:
        offer_exchange(job, error, common.points)
        raise


def _residual_map(
    job: Job, fit: TransformationFit, groups: list[maps.Group], applied: Applied | None
) -> dict[str, Any]:
    local, vectors = local_residuals(fit), {}
    in_space = local is not fit.residuals
    places, titles = fit.points.target[:, :2], (axis_label(job, "east"), axis_label(job, "north"))
    if in_space:
        places, titles = fit.plan(fit.points.source), (Message("role.east"), Message("role.north"))
    further = None
    if applied:
        source, target = applied.given, applied.points
        if TransformSettings(job).inverse:
            source, target = target, source
        further = maps.Further(fit.plan(source) if in_space else target[:, :2], applied.table.names)
    if local.shape[1] > 1:
        vectors[Message("column.residual")] = local[:, :2]
    if local.shape[1] != 2:
        vectors[Message("plot.vertical")] = local[:, -1:] * [0, 1]
    return maps.vector_map(places, fit.names, vectors, groups, charts.map_axes(titles), fit.used, further)
