"""The tables of a fitted transformation."""

from dataclasses import replace

import numpy as np

from geocore.arrays import Array, pick
from geocore.formats.tables import table as reader
from geocore.formats.tables.layout import SIDES
from geocore.messages import Message
from geocore.report.model import Column, Table, Toggle, column
from geocore.report.units import COUNT, FINE_RATIO, MILLIMETRE, RATIO
from geocore.tools.job import Job
from geocore.tools.paper import headed
from geocore.tools.positions import coordinate_columns
from geocore.tools.provenance import code_columns
from geocore.tools.statistics import (
    Standing,
    status_columns,
)
from geocore.tools.transform.common import Common
from geocore.transform.comparison import ModelComparison
from geocore.transform.residuals import frames_of
from geocore.transform.result import TransformationFit


def standing_of(fit: TransformationFit) -> Standing:
    def shares(rows: Array) -> Array:
        return fit.residuals[rows] / fit.expected_errors(fit.points.source[rows])[:, fit.problem.model.observed]

    return Standing.judged(fit.used, fit.rejected, shares, fit.test.alpha, fit.dof)


def local_residuals(fit: TransformationFit) -> Array:
    frames = frames_of(fit.points.target)
    return fit.residuals if frames is None else (frames @ fit.residuals[..., None])[..., 0]


def points_table(
    fit: TransformationFit, standing: Standing, suspect: Array, external: Array, *lists: reader.Table
) -> Table:
    size, local = fit.residuals.shape[1], local_residuals(fit)
    keys = {1: ("residual",), 2: ("v_east", "v_north"), 3: ("v_x", "v_y", "v_z")}[size]
    pairs = list(zip(keys, fit.residuals.T, strict=True))
    if local is not fit.residuals:
        pairs += zip(("v_east", "v_north", "v_up"), local.T, strict=True)
    missed = np.linalg.norm(np.where(fit.used[:, None], fit.leave_one_out, fit.residuals), axis=1)
    columns = [
        column("id", fit.names),
        *(column(key, values, MILLIMETRE) for key, values in pairs),
        *status_columns(standing, fit.tested, suspect, np.isfinite(fit.leave_one_out[:, 0])),
        column("redundancy", fit.redundancy, RATIO),
        column("mdb", fit.detectable_bias, MILLIMETRE),
        column("external", external, MILLIMETRE),
        column("loo", missed, MILLIMETRE),
        *code_columns(fit.names, *lists),
    ]
    return Table(
        "points",
        "common_points",
        columns,
        fit.outlier | suspect | standing.misfit,
        Toggle(Message("column.use"), fit.names, fit.used, fit.rejected, "exclude"),
    )


def coordinates_table(job: Job, common: Common) -> Table:
    """The common points as they were read."""
    columns = [column("id", common.names)]
    for name, side, points in zip(SIDES, common.sides, common.points, strict=True):
        own = headed(f"side.{name}", coordinate_columns(job, side.system, side.axes, side.write(points)))
        columns += [replace(one, key=f"{name}_{one.key}") for one in own]
    return Table("coordinates", "coordinates", columns, folded=True)


def corrections_table(fit: TransformationFit) -> Table:
    """How total least squares shares each misclosure between the two systems."""
    problem, misclosures = fit.problem, fit.residuals[fit.used]
    observed = problem.model.observed
    source = problem.error_model(fit.unknowns, problem, misclosures)[1]
    target = (
        misclosures
        + (fit.transformation.apply(problem.source + source) - fit.transformation.apply(problem.source))[:, observed]
    )
    axes = {1: ("up",), 2: ("east", "north"), 3: ("x", "y", "z")}[misclosures.shape[1]]
    columns = [
        Column(f"{side}_v_{axis}", Message(f"side.{side}", role=Message(f"column.v_{axis}")), values, MILLIMETRE)
        for side, corrections in (("src", source[:, observed]), ("dst", target))
        for axis, values in zip(axes, corrections.T, strict=True)
    ]
    return Table("corrections", "corrections", [column("id", pick(fit.names, fit.used)), *columns], folded=True)


def models_table(comparison: ModelComparison, weighted: bool) -> Table:
    rows = comparison.candidates
    tests = [next(iter(one.gains.items()), ("", None)) for one in rows]
    columns = [
        Column("model", Message("option.model"), [one.name for one in rows], terms="model."),
        column("unknowns", [one.unknowns for one in rows], COUNT),
        column("dof", [one.fit.dof for one in rows], COUNT),
        column("m0", [one.fit.m0 for one in rows], FINE_RATIO if weighted else MILLIMETRE),
        column("loo_rms", [one.fit.loo_rms for one in rows], MILLIMETRE),
        Column("against", Message("column.against"), [name or None for name, _ in tests], terms="model."),
        column("f", [test and test.statistic for _, test in tests], RATIO),
        column("critical", [test and test.critical for _, test in tests], RATIO),
        column("recommended", [one.name == comparison.recommended for one in rows]),
    ]
    return Table("models", "models", columns)
