"""Parameters as the user enters them and as the report shows them."""

import re
from dataclasses import replace

import numpy as np

from geocore.adjustment.distributions import f_critical
from geocore.arrays import Array
from geocore.coordinates.rotation import small_angle_matrix
from geocore.messages import GeocoreError, Message
from geocore.report.cells import length_text
from geocore.report.model import Column, Figure, Table, column
from geocore.report.units import ANGLE_UNITS, FACTOR, METRE, PPM, RATIO, Unit
from geocore.tools.job import Job
from geocore.tools.transform.settings import TransformSettings
from geocore.tools.transform.sides import Side
from geocore.transform.models import MODELS, Model, check_parameters
from geocore.transform.result import Parameter, TransformationFit

INPUT_UNITS = {
    "length": METRE,
    "angle": ANGLE_UNITS["arcsec"],
    "scale": PPM,
    "slope": Unit("mm/km", 1e6, 3),
    "factor": FACTOR,
}
_UNITY = ("a", "a11", "a22", "a33")  # coefficients that are one when nothing changes


def entered(job: Job, key: str, texts: dict[str, str], model: Model) -> dict[str, float]:
    """The filled-in values of a "parameters" option, in metres and radians."""
    # Those of another model stay in the form, so that trying it loses nothing.
    if unused := [name for name in texts if name not in model.kinds and any(name in m.kinds for m in MODELS.values())]:
        job.warnings.append(job.about(key, Message("warning.unused", names=unused)))
        texts = {name: text for name, text in texts.items() if name not in unused}
    with job.blaming(key):
        check_parameters(model, dict.fromkeys(texts, 0.0))
    numbers = zip(texts, job.numbers(key, list(texts.values())), strict=True)
    return {name: value / INPUT_UNITS[model.kinds[name]].factor for name, value in numbers}


def entered_pivot(job: Job, side: Side) -> Array | None:
    """x₀ in the model's own coordinates; for heights, east and north."""
    if not (text := TransformSettings(job).pivot):
        return None
    parts = re.split(r"[;\s]+|,\s+", text)
    values = job.numbers("pivot", parts if len(parts) > 1 else parts[0].split(","))
    size = side.pivot_size
    if len(values) != size:
        raise job.error("pivot", GeocoreError("error.count", expected=size, found=len(values)))
    return np.pad(values, (0, side.model.width - size))


def units_for(job: Job, model: Model) -> dict[str, Unit]:
    angles = TransformSettings(job).angles
    if angles == "auto":
        angles = "gon" if model.width == 2 else "arcsec"
    return INPUT_UNITS | {"angle": ANGLE_UNITS[angles]}


def parameter_table(
    job: Job, model: Model, parameters: dict[str, Parameter], caption: Message, limit: Array | float | None = None
) -> Table:
    """`limit` is the critical value of the t-test, or one for each; without one, only the values are listed."""
    units = [units_for(job, model)[one.kind] for one in parameters.values()]
    values, sigmas = np.array([(one.value, one.sigma) for one in parameters.values()]).reshape(-1, 2).T
    columns = [
        Column("name", Message("column.parameter"), list(parameters), terms="parameter."),
        column("value", values, units),
        Column("", Message("column.unit"), [unit.symbol for unit in units]),
    ]
    if limit is not None:
        ratios = np.abs(values - [name in _UNITY for name in parameters]) / np.where(sigmas > 0, sigmas, np.nan)
        significant = [None if np.isnan(excess) else bool(excess > 0) for excess in ratios - limit]
        columns.insert(2, column("sigma", sigmas, units))
        columns += [column("t", ratios, RATIO), column("significant", significant)]
    return Table("parameters", "parameters", columns, caption=caption)


def equation(model: Model, origin: Array) -> Message:
    coordinates = origin[: 3 if len(model.shifts) == 3 else 2]
    return Message(f"equation.{model.name}", origin=[f"{value:.4f}" for value in coordinates])


def fitted_tables(job: Job, fit: TransformationFit) -> list[Table]:
    model = fit.problem.model
    limit = np.sqrt(f_critical(fit.test.alpha, 1, fit.dof)) if fit.dof else np.nan
    tables = [parameter_table(job, model, fit.parameters, equation(model, fit.problem.origin), limit)]
    names, matrix = fit.correlations()
    if len(names) > 1:
        columns = [
            Column(name, Message(f"symbol.{name}"), values, replace(RATIO, digits=3))
            for name, values in zip(names, matrix, strict=True)
        ]
        tables.append(
            Table(
                "correlations",
                "correlations",
                [Column("name", Message("column.parameter"), names, terms="symbol."), *columns],
                folded=True,
            )
        )
    return tables


def headline_figures(job: Job, fit: TransformationFit) -> list[Figure]:
    model, parameters = fit.problem.model, fit.parameters
    figures = []
    if "scale" in parameters:
        figures += [
            Figure("scale", parameters["scale"].value, PPM),
            Figure("scale_factor", 1 + parameters["scale"].value, FACTOR),
        ]
    units = units_for(job, model)
    return figures + [
        Figure(name, parameters[name].value, units[parameters[name].kind])
        for name in ("rotation", "skew", "shift")
        if name in parameters
    ]


def parameter_remarks(fit: TransformationFit) -> tuple[list[Message], list[Message]]:
    """Warnings and notes on what the numbers are good for."""
    problem, model, parameters = fit.problem, fit.problem.model, fit.parameters
    warnings, notes = [], []
    matrix = fit.transformation.matrices[0]
    radius = float(np.sqrt(((problem.source - problem.centroid) ** 2).sum(axis=1).mean()))
    names, correlations = fit.correlations()
    shifts = [name for name in names if name in model.shifts]
    if (
        len(model.shifts) == 3
        and 0 < len(shifts) < len(names)
        and np.linalg.norm(problem.centroid - problem.pivot) > 100 * radius
    ):
        largest = float(np.abs(correlations - np.eye(len(names))).max())
        warnings.append(Message("warning.small_area", radius=radius / 1000, correlation=largest))
    if model.turns:
        angles = [parameters[name] for name in list(model.shape)[:3]]
        if fit.dof and any(np.isnan(one.sigma) for name, one in parameters.items() if one.kind == "angle"):
            warnings.append(Message("warning.gimbal_lock"))
        if model.conformal and "rx" in parameters:
            linear = (1 + parameters["scale"].value) * small_angle_matrix(np.array([angle.value for angle in angles]))
            gap = float(np.linalg.norm((problem.source - problem.pivot) @ (linear - matrix).T, axis=1).max())
            if gap > 1e-4:
                notes.append(Message("note.small_angle", gap=length_text(gap)))
    return warnings, notes
