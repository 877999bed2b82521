"""Known parameters applied to points, as a report."""

import numpy as np

from geocore.arrays import Array, pick
from geocore.formats.tables.table import Table
from geocore.messages import GeocoreError, Message
from geocore.report.checks import Check, State
from geocore.report.model import Report
from geocore.tools.job import Job
from geocore.tools.transform.applied import Applied, add_applied, printed_points
from geocore.tools.transform.pairing import direction, make_sides, proj_figures
from geocore.tools.transform.paper import transformation_paper
from geocore.tools.transform.parameters import entered, entered_pivot, equation, parameter_table
from geocore.tools.transform.settings import TransformSettings
from geocore.transform.known import known_transformation
from geocore.transform.mapping import Transformation
from geocore.transform.models import Model
from geocore.transform.proj import helmert_terms
from geocore.transform.result import Parameter


def compute_known(job: Job) -> Report:
    settings = TransformSettings(job)
    table, inverse = job.table("apply"), settings.inverse
    sides = make_sides(job, (None, table) if inverse else (table, None))
    start, end = direction(job, sides)
    model = start.model
    values = entered(job, "parameters", settings.parameters, model)
    rates, pivot = entered(job, "rates", settings.rates, model), entered_pivot(job, sides[0])
    if not (values or rates):
        raise job.error("parameters", GeocoreError("error.no_parameters"))
    if len(model.shifts) == 3 and (start.system is None) != (end.system is None):
        job.warnings.append(Message("warning.one_system"))

    def after(years: float) -> Transformation:
        convention, exact = settings.convention or None, settings.matrix == "exact"
        try:
            return known_transformation(
                values, model.name, convention=convention, exact=exact, pivot=pivot, rates=rates, years=years
            )
        except GeocoreError as error:
            fields = {"error.convention": "convention", "error.pivot_needed": "pivot", "error.small_angle": "matrix"}
            raise job.error(fields.get(error.message.key, "parameters"), error) from None

    years = _years(job, table) if rates else np.zeros(len(table.lines))
    spans, group = np.unique(years, return_inverse=True)
    with job.naming("apply", table):
        given = start.read(job, table)
    points = np.empty(given.shape)
    for rows, span in zip(
        np.split(np.argsort(group, kind="stable"), np.cumsum(np.bincount(group))), spans, strict=False
    ):
        points[rows] = after(span).apply(given[rows], inverse=inverse)

    operations = after(spans[0]).proj, after(spans[0]).proj_inverse
    if len(spans) > 1:
        operations = _timed(after(0), model, rates, settings), None
    unchecked = Check("common_points", State.DOUBT, Message("doubt.published", count=len(points)))
    report = Report(Message("verdict.applied", count=len(points)), [unchecked], proj_figures(*sides, *operations))
    if operations[0] and not operations[1]:
        report.notes.append(Message("note.timed_inverse"))
    arrival = end.system.name if end.system else Message("word.src_system" if inverse else "word.dst_system")
    report.route.append(Message("route.applied", source=start.described(table), target=arrival))
    caption = Message(
        "equation.known",
        text=equation(model, np.zeros(3) if pivot is None else pivot),
        convention=Message(f"convention.{settings.convention or 'none'}"),
    )
    if settings.convention == "coordinate_frame" and not model.turns:
        caption = Message("equation.opposite", text=caption)
    applied, lists = Applied(table, start, end, given, points), (None, table) if inverse else (table, None)
    add_applied(job, report, applied, [], None)
    report.paper = lambda report: transformation_paper(job, report, sides, lists, printed_points(job, report, applied))
    suffixes = (
        dict.fromkeys(list(model.shape)[:3], "_frame")
        if model.turns and settings.convention == "coordinate_frame"
        else {}
    )
    parameters = {
        name + suffixes.get(name, ""): Parameter(value, np.nan, model.kinds[name]) for name, value in values.items()
    }
    report.tables.append(parameter_table(job, model, parameters, caption))
    return report


def _timed(
    at_reference: Transformation, model: Model, rates: dict[str, float], settings: TransformSettings
) -> str | None:
    """PROJ takes each point's epoch as a fourth coordinate, in this one operation."""
    if not (at_reference.proj or "").startswith("+proj=helmert"):
        return None
    return f"{at_reference.proj} {helmert_terms(model, rates, 'd')} +t_epoch={settings.reference_epoch}"


def _years(job: Job, table: Table) -> Array:
    """From the parameters' reference epoch to each point's."""
    settings = TransformSettings(job)
    if (reference := settings.reference_epoch) is None:
        raise job.error("reference_epoch", GeocoreError("error.reference_epoch"))
    epochs = table.column("epoch", blank=settings.epoch or np.nan)
    if (missing := np.isnan(epochs)).any():
        raise job.error("epoch", GeocoreError("error.epoch_needed", names=pick(table.names, missing)))
    if (given := settings.epoch) and (own := epochs != given).any():
        job.warnings.append(Message("warning.own_epochs", names=pick(table.names, own), option=job.label("epoch")))
    return epochs - reference
