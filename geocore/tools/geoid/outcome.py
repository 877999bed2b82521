"""A fitted geoid as a report."""

import numpy as np

from geocore.arrays import pick, spread
from geocore.geoid.choice import SURFACES, is_narrow
from geocore.geoid.fitting import GeoidFit, fit_geoid
from geocore.geoid.polynomial import DEGREES, Polynomial, powers
from geocore.geoid.screening import identical_groups
from geocore.messages import Message
from geocore.report.cells import length_text
from geocore.report.model import COUNT, METRE, MILLIMETRE, RATIO, Column, Figure, Report, Table, Toggle, Unit, column
from geocore.tools.geoid.applied import add_applied
from geocore.tools.geoid.figures import GeoidCharts
from geocore.tools.geoid.grids import grid_table, gtx_grid
from geocore.tools.geoid.points import ControlPoints, read_control
from geocore.tools.geoid.settings import GeoidSettings
from geocore.tools.job import Job
from geocore.tools.provenance import code_columns, placed, titles
from geocore.tools.statistics import (
    add_left_out,
    add_test_figures,
    add_unmatched,
    breakdown_note,
    outlier_verdict,
    present,
    status_columns,
    without,
)

_POOR = 0.1  # metres of leave-one-out error
_ALL_COMPARED = 300  # up to this many points, a named surface is also compared with the dense ones


def compute(job: Job) -> Report:
    control = read_control(job)
    names, test = control.table.names, GeoidSettings(job).testing.outlier_test()
    with job.blaming("control"):
        sigmas = control.table.column("sigma") if control.table.has("sigma") else None
        excluded = present(job, "exclude", names)
        fit = fit_geoid(
            control.places,
            control.geoid,
            GeoidSettings(job).model,
            names=names,
            sigmas=sigmas,
            estimator=GeoidSettings(job).estimator,
            exclude=excluded,
            test=test,
        )
    surface = fit.surface
    report = Report(*_verdict(fit), charts=GeoidCharts(job, control, fit).all())
    report.route.append(_route(job, control))
    report.fingerprint = np.nan_to_num(np.append(fit.residuals, fit.leave_one_out))
    report.summary = [
        Figure("model", Message(f"surface.{fit.model}"), topic="surface_model"),
        Figure("mean", float(control.geoid[fit.used].mean()), Unit("m", 1, 3), "mean_geoid"),
        Figure("m0", fit.m0, MILLIMETRE, "m0_geoid"),
        Figure("loo_rms", fit.loo_rms, MILLIMETRE),
        Figure("dof", surface.dof, COUNT),
    ]
    add_test_figures(report, test, fit.tested, np.nan_to_num(surface.scatter) ** 2 * surface.dof, surface.dof)
    report.tables = [_points_table(control, fit), _models_table(job, fit), *_surface_tables(fit)]
    report.gtx, report.grid = lambda: gtx_grid(job, fit, control.plane), lambda: grid_table(job, fit, control.plane)
    _add_remarks(report, control, fit)
    add_applied(job, report, control, fit)
    if report.level == "good" and job.warnings:
        report.level = "doubt"
    return report


def _route(job: Job, control: ControlPoints) -> Message:
    table = control.table
    place = placed(table, job.system_name("system"), "east", "north", "lat", "lon")
    levelled = titles(table, "orthometric")
    if job.text("heights"):
        levelled = [job.label("heights"), *levelled]
    if levelled and titles(table, "ellipsoidal"):
        return Message("route.geoid", ellipsoidal=titles(table, "ellipsoidal"), orthometric=levelled, place=place)
    return Message("route.geoid_given", geoid=titles(table, "geoid"), place=place)


def _verdict(fit: GeoidFit) -> tuple[Message, str]:
    count = int(fit.used.sum())
    if fit.loo_rms is None:
        return Message("verdict.unchecked", count=count), "doubt"
    if (fit.suspect & ~fit.outlier).any():
        return Message("verdict.masked", names=pick(fit.names, fit.suspect)), "bad"
    if (worst := fit.tested.worst) is not None:
        return outlier_verdict(fit.names, fit.tested, worst)
    text = Message("verdict.geoid", count=count, surface=Message(f"family.{fit.model}"), error=length_text(fit.loo_rms))
    text = without(text, pick(fit.names, ~fit.used))
    if fit.loo_rms > _POOR:
        return Message("verdict.geoid_poor", text=text), "doubt"
    return (
        (Message("verdict.untested", text=text), "doubt")
        if fit.tested.critical is None
        else (Message("verdict.plain", text=text), "good")
    )


def _points_table(control: ControlPoints, fit: GeoidFit) -> Table:
    columns = [
        column("id", fit.names),
        column("ellipsoidal", control.ellipsoidal, METRE),
        column("orthometric", control.orthometric, METRE),
        column("geoid_height", control.geoid, METRE),
        column("residual", fit.residuals, MILLIMETRE),
        column("loo", fit.leave_one_out, MILLIMETRE),
        *status_columns(fit.used, fit.rejected, fit.tested, np.isfinite(fit.leave_one_out)),
        column("suspect", fit.suspect),
        column("redundancy", spread(fit.surface.redundancy, fit.used), RATIO),
        *code_columns(fit.names, control.table),
    ]
    toggle = Toggle(
        Message("column.use"),
        fit.names,
        fit.used,
        fit.rejected,
        "exclude",
        suspects=pick(fit.names, fit.suspect & fit.used),
    )
    return Table("points", "control_points", columns, fit.outlier | fit.suspect, toggle)


def _models_table(job: Job, fit: GeoidFit) -> Table:
    every = GeoidSettings(job).model == "auto" or fit.used.sum() <= _ALL_COMPARED
    errors = fit.trials.errors(tuple(name for name in SURFACES if every or name in DEGREES or name == fit.model))
    columns = [
        Column("model", Message("option.surface"), list(errors), terms="surface."),
        column("m0", [fit.trials.surface(name).m0 for name in errors], MILLIMETRE),
        column("loo_rms", list(errors.values()), MILLIMETRE),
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
        columns = [column("term", terms), column("value", values, unit), column("sigma", sigmas, unit)]
        return [
            Table(
                "coefficients",
                "coefficients",
                columns,
                caption=Message("equation.polynomial", origin=centre),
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


def _add_remarks(report: Report, control: ControlPoints, fit: GeoidFit) -> None:
    if (fit.suspect & ~fit.outlier).any():
        report.warnings.append(Message("warning.robust_disagrees", names=pick(fit.names, fit.suspect)))
    elif not fit.suspect.any() and not fit.outlier.any():
        report.notes.append(Message("note.robust_agrees"))
    if fit.model in DEGREES:
        report.notes.append(breakdown_note(int((fit.used | fit.rejected).sum()), SURFACES[fit.model]))
    for rows in identical_groups(control.geoid):
        report.warnings.append(
            Message("warning.identical", names=[fit.names[row] for row in rows], value=control.geoid[rows[0]])
        )
    if fit.used.sum() > 2 and is_narrow(fit.surface.control):
        report.warnings.append(Message("warning.narrow"))
    add_unmatched(report, control.unmatched)
    add_left_out(report, fit.names.__getitem__, fit.residuals, ~fit.used, fit.rejected)
