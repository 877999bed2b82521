"""A fitted geoid as a report."""

from dataclasses import replace

import numpy as np

from geocore.arrays import Array, rms, spread
from geocore.geoid.choice import SURFACES, testable
from geocore.geoid.fitting import GeoidFit, fit_geoid
from geocore.geoid.polynomial import DEGREES, Polynomial, powers
from geocore.geoid.screening import identical_groups
from geocore.messages import Message
from geocore.report.model import Column, Export, Figure, Paper, Report, Table, Toggle, column
from geocore.report.units import COUNT, METRE, MILLIMETRE, RATIO, Unit
from geocore.tools.checks import blamed
from geocore.tools.geoid.alone import convert_heights
from geocore.tools.geoid.applied import add_applied
from geocore.tools.geoid.base import read_base
from geocore.tools.geoid.checks import MOST_COMPARED, geoid_checks, global_test, headline
from geocore.tools.geoid.contours import contour_layer
from geocore.tools.geoid.figures import GeoidCharts
from geocore.tools.geoid.grids import grid_table, gtx_cautions, gtx_grid
from geocore.tools.geoid.plausible import model_check
from geocore.tools.geoid.points import ControlPoints, geoid_system, lacks_control, read_control
from geocore.tools.geoid.settings import GeoidSettings
from geocore.tools.job import Job
from geocore.tools.located import located
from geocore.tools.maps import point_groups
from geocore.tools.paper import only, system_title
from geocore.tools.positions import coordinate_columns
from geocore.tools.provenance import CODES, code_columns, placed, titles
from geocore.tools.statistics import (
    Standing,
    add_left_out,
    add_test_figures,
    add_unmatched,
    breakdown_note,
    external_figure,
    present,
    status_columns,
)


def compute(job: Job) -> Report:
    base = read_base(job, geoid_system(job))
    if base and job.text("apply") and not job.text("control"):
        return convert_heights(job, base, "apply")
    if base and lacks_control(job):
        return convert_heights(job, base, "control")
    return _fitted(job, read_control(job, base))


def _fitted(job: Job, control: ControlPoints) -> Report:
    settings = GeoidSettings(job)
    names = control.table.names
    with job.blaming("control"):
        sigmas = control.table.column("sigma") if control.table.has("sigma") else None
    test = settings.testing.outlier_test(sigma0=None if sigmas is None else rms(sigmas))
    with job.blaming("control"):
        fit = fit_geoid(
            control.places,
            control.geoid - control.base_heights(control.places),
            settings.model,
            names=names,
            sigmas=sigmas,
            estimator=settings.estimator,
            exclude=present(job, "exclude", names),
            test=test,
        )
    fit = replace(fit, base=control.base_heights) if control.base else fit
    used = np.where(fit.used, control.geoid, np.nan)
    checks = [model_check(job, "control", control.table, control.plane.spots(control.places), used)]
    report = Report(headline(fit), checks + geoid_checks(job, fit), route=[_route(job, control)])
    if control.base and control.coverage:
        report.checks.append(control.coverage)
        report.route.append(Message("route.base", name=control.base.name))
    suspect = fit.rejected | np.isin(names, list(blamed(report.checks)))
    standing = _standing(control, fit)
    report.fingerprint = np.nan_to_num(np.append(fit.residuals, fit.leave_one_out))
    report.summary = [
        Figure("model", Message(f"surface.{fit.model}"), topic="surface_model"),
        Figure("mean", float(control.geoid[fit.used].mean()), Unit("m", 1, 3), "mean_geoid"),
        Figure("m0", fit.m0, MILLIMETRE, "m0_geoid"),
        Figure("loo_rms", fit.loo_rms, MILLIMETRE),
        external_figure(fit.external_reliability),
        Figure("dof", fit.surface.dof, COUNT),
    ]
    if control.base:
        report.summary.insert(2, Figure("correction", float(fit.points.values[fit.used].mean()), Unit("m", 1, 3)))
    add_test_figures(report, test, fit.tested, global_test(fit))
    points = _points_table(control, fit, standing, suspect)
    points = located(points, control.plane.system, [*_places(job, control), *points.pick("orthometric")])
    report.tables = [points, _models_table(job, fit), *_surface_tables(fit)]
    if len(fit.hull) > 2:
        report.layers["contours"] = contour_layer(job, fit, control.plane)
    report.exports["gtx"] = Export(lambda: gtx_grid(job, fit, control.plane), lambda: gtx_cautions(control.plane))
    report.grid = lambda: grid_table(job, fit, control.plane)
    _add_remarks(report, control, fit, standing)
    further = add_applied(job, report, control, fit)
    report.charts = GeoidCharts(job, control, fit, point_groups(standing, fit.outlier, suspect), further).all()
    report.paper = lambda report: _paper(job, report, control)
    return report


def _standing(control: ControlPoints, fit: GeoidFit) -> Standing:
    def shares(rows: Array) -> Array:
        return (fit.residuals[rows] / fit.expected_errors(control.places[rows]))[:, None]

    return Standing.judged(fit.used, fit.rejected, shares, fit.test.alpha, fit.surface.dof)


def _places(job: Job, control: ControlPoints) -> list[Column]:
    axes = ("lat", "lon") if control.plane.geodetic else ("east", "north")
    written = control.table.stack(*axes) if control.plane.geodetic else control.places
    return coordinate_columns(job, control.plane.system, axes, written)


def _paper(job: Job, report: Report, control: ControlPoints) -> Paper:
    tables, places = {table.key: table for table in report.tables}, _places(job, control)
    figures = tables["points"].pick("ellipsoidal", "orthometric", "geoid_height", "residual", "loo", "status")
    points = replace(
        tables["points"], topic="control_printed", columns=[*tables["points"].pick("id"), *places, *figures]
    )
    lead, results, back = [tables[key] for key in ("coefficients", "covariance") if key in tables], [], False
    if (applied := tables.get("applied")) is not None:
        heights = "ellipsoidal", "orthometric", "geoid_height", "height", "error", "extrapolated", *CODES
        results, back = (
            [only(applied, "id", "east", "north", "lat", "lon", *heights)],
            bool(applied.pick("orthometric")),
        )
    system = system_title(job, control.table)
    direction = Message("direction.geoid_back" if back else "direction.geoid", system=system)
    return Paper(direction, lead, [points], results, ("applied", "coefficients", "covariance"))


def _route(job: Job, control: ControlPoints) -> Message:
    table = control.table
    place = placed(table, job.system_name("system"), "east", "north", "lat", "lon")
    levelled = titles(table, "orthometric")
    if job.text("heights"):
        levelled = [job.label("heights"), *levelled]
    if levelled and titles(table, "ellipsoidal"):
        return Message("route.geoid", ellipsoidal=titles(table, "ellipsoidal"), orthometric=levelled, place=place)
    return Message("route.geoid_given", geoid=titles(table, "geoid"), place=place)


def _points_table(control: ControlPoints, fit: GeoidFit, standing: Standing, suspect: Array) -> Table:
    columns = [
        column("id", fit.names),
        column("ellipsoidal", control.ellipsoidal, METRE),
        column("orthometric", control.orthometric, METRE),
        column("geoid_height", control.geoid, METRE),
        column("residual", fit.residuals, MILLIMETRE),
        column("loo", fit.leave_one_out, MILLIMETRE),
        *status_columns(standing, fit.tested, suspect, np.isfinite(fit.leave_one_out)),
        column("redundancy", spread(fit.surface.redundancy, fit.used), RATIO),
        column("mdb", fit.detectable_bias, MILLIMETRE),
        column("external", fit.external_reliability, MILLIMETRE),
        *code_columns(fit.names, control.table),
    ]
    toggle = Toggle(Message("column.use"), fit.names, fit.used, fit.rejected, "exclude")
    return Table("points", "control_points", columns, fit.outlier | suspect | standing.misfit, toggle)


def _models_table(job: Job, fit: GeoidFit) -> Table:
    every = GeoidSettings(job).model == "auto" or fit.used.sum() <= MOST_COMPARED
    errors = fit.trials.errors(tuple(name for name in SURFACES if every or name in DEGREES or name == fit.model))
    columns = [
        Column("model", Message("option.surface"), list(errors), terms="surface."),
        column("m0", [fit.trials.surface(name).m0 for name in errors], MILLIMETRE),
        column("loo_rms", list(errors.values()), MILLIMETRE),
        column("testable", [name in testable(int(fit.used.sum())) for name in errors]),
        column("chosen", [name == fit.model for name in errors]),
    ]
    return Table("models", "surfaces", columns)


def _surface_tables(fit: GeoidFit) -> list[Table]:
    """What defines the surface: coefficients, or the fitted covariance function."""
    surface = fit.surface
    if isinstance(surface, Polynomial):
        values, sigmas = surface.coefficients()
        terms = ["·".join("e" * east + "n" * north) or "1" for east, north in powers(surface.degree)]
        unit, centre = Unit("m", 1, 6), [f"{value:.3f}" for value in surface.control.places.mean(axis=0)]
        caption = Message("equation.polynomial", origin=centre)
        columns = [column("term", terms), column("value", values, unit), column("sigma", sigmas, unit)]
        return [
            Table(
                "coefficients",
                "coefficients",
                columns,
                caption=Message("equation.on_base", text=caption) if fit.base else caption,
                folded=True,
            )
        ]
    from geocore.geoid.kriging import Kriging

    if not isinstance(surface, Kriging) or surface.covariance.reach is None:
        return []
    columns = [
        column("signal", [surface.signal], MILLIMETRE),
        column("reach", [surface.covariance.reach], Unit("m", 1, 1)),
        column("noise", [surface.scatter], MILLIMETRE),
    ]
    return [Table("covariance", "covariance", columns, folded=True)]


def _add_remarks(report: Report, control: ControlPoints, fit: GeoidFit, standing: Standing) -> None:
    if fit.model in DEGREES:
        report.notes.append(breakdown_note(int((fit.used | fit.rejected).sum()), SURFACES[fit.model]))
    for rows in identical_groups(control.geoid):
        report.warnings.append(
            Message("warning.identical", names=[fit.names[row] for row in rows], value=control.geoid[rows[0]])
        )
    add_unmatched(report, control.unmatched)
    add_left_out(report, fit.names.__getitem__, fit.residuals, ~fit.used, standing)
