"""Known parameters applied to points and drawings, as a report."""

from functools import partial

import numpy as np

from geocore.arrays import Array, pick
from geocore.formats.tables import table as reader
from geocore.messages import GeocoreError, Message
from geocore.report.checks import Check, State
from geocore.report.model import Report, Table
from geocore.tools.declarations import DRAWING
from geocore.tools.drawings.entry import carry, has_cargo
from geocore.tools.job import Job
from geocore.tools.transform.applied import Applied, add_applied, printed_points
from geocore.tools.transform.pairing import direction, make_sides, proj_figures
from geocore.tools.transform.paper import transformation_paper
from geocore.tools.transform.parameters import entered, entered_pivot, equation, parameter_table
from geocore.tools.transform.settings import TransformSettings
from geocore.tools.transform.sides import Side
from geocore.tools.transform.way import known_way
from geocore.transform.known import known_transformation
from geocore.transform.mapping import Transformation
from geocore.transform.models import Model
from geocore.transform.proj import helmert_terms
from geocore.transform.result import Parameter


def compute_known(job: Job) -> Report:
    settings = TransformSettings(job)
    table, inverse = job.optional_table("apply") if job.text(DRAWING) else job.table("apply"), settings.inverse
    lists = (None, table) if inverse else (table, None)
    sides = make_sides(job, lists)
    start, end = direction(job, sides)
    known = _Known(job, sides[0])
    if len(start.model.shifts) == 3 and (start.system is None) != (end.system is None):
        job.warnings.append(Message("warning.one_system"))
    years = _years(job, table) if known.rates else np.zeros(len(table.lines) if table else 0)
    first = known.after(float(years[-1]) if len(years) else 0.0)  # the drawing's, if there is one

    operations = first.proj, first.proj_inverse
    if len(np.unique(years)) > 1:
        operations = _timed(known.after(0), start.model, known.rates, settings), None
    count = len(table.lines) if table else 0
    unchecked = Check("common_points", State.DOUBT, Message("doubt.published", count=count or 1))
    headline = Message("verdict.applied", count=count) if table else Message("verdict.drawing_applied")
    report, applied = Report(headline, [unchecked], proj_figures(*sides, *operations)), None
    if operations[0] and not operations[1]:
        report.notes.append(Message("note.timed_inverse"))
    if table:
        arrival = end.system.name if end.system else Message("word.src_system" if inverse else "word.dst_system")
        report.route.append(Message("route.applied", source=start.described(table), target=arrival))
        with job.naming("apply", table):
            given = start.read(job, table)
        applied = Applied(table, start, end, given, known.apply(given, years[:count]))
        add_applied(job, report, applied, [], None)
    report.tables.append(known.table())
    report.paper = lambda report: transformation_paper(
        job, report, sides, lists, printed_points(job, report, applied) if applied else None
    )
    if has_cargo(job, table):
        way = known_way(job, start, end, partial(first.apply, inverse=inverse))
        carry(job, report, way, applied.listed() if applied else None)
    return report


class _Known:
    """The parameters as they were entered."""

    def __init__(self, job: Job, source: Side) -> None:
        self._job, self._settings, self._model = job, TransformSettings(job), source.model
        self.values = entered(job, "parameters", self._settings.parameters, source.model)
        self.rates, self._pivot = entered(job, "rates", self._settings.rates, source.model), entered_pivot(job, source)
        if not (self.values or self.rates):
            raise job.error("parameters", GeocoreError("error.no_parameters"))

    def after(self, years: float) -> Transformation:
        convention, exact = self._settings.convention or None, self._settings.matrix == "exact"
        try:
            return known_transformation(
                self.values,
                self._model.name,
                convention=convention,
                exact=exact,
                pivot=self._pivot,
                rates=self.rates,
                years=years,
            )
        except GeocoreError as error:
            fields = {"error.convention": "convention", "error.pivot_needed": "pivot", "error.small_angle": "matrix"}
            raise self._job.error(fields.get(error.message.key, "parameters"), error) from None

    def apply(self, given: Array, years: Array) -> Array:
        points, (spans, group) = np.empty(given.shape), np.unique(years, return_inverse=True)
        for rows, span in zip(
            np.split(np.argsort(group, kind="stable"), np.cumsum(np.bincount(group))), spans, strict=False
        ):
            points[rows] = self.after(span).apply(given[rows], inverse=self._settings.inverse)
        return points

    def table(self) -> Table:
        model, convention = self._model, self._settings.convention
        caption = Message(
            "equation.known",
            text=equation(model, np.zeros(3) if self._pivot is None else self._pivot),
            convention=Message(f"convention.{convention or 'none'}"),
        )
        suffixes = {}
        if convention == "coordinate_frame" and model.turns:
            suffixes = dict.fromkeys(list(model.shape)[:3], "_frame")
        elif convention == "coordinate_frame":
            caption = Message("equation.opposite", text=caption)
        parameters = {
            name + suffixes.get(name, ""): Parameter(value, np.nan, model.kinds[name])
            for name, value in self.values.items()
        }
        return parameter_table(self._job, model, parameters, caption)


def _timed(
    at_reference: Transformation, model: Model, rates: dict[str, float], settings: TransformSettings
) -> str | None:
    """PROJ takes each point's epoch as a fourth coordinate, in this one operation."""
    if not (at_reference.proj or "").startswith("+proj=helmert"):
        return None
    return f"{at_reference.proj} {helmert_terms(model, rates, 'd')} +t_epoch={settings.reference_epoch}"


def _years(job: Job, table: reader.Table | None) -> Array:
    """From the parameters' reference epoch to each point's, and last to the drawing's."""
    settings = TransformSettings(job)
    if (reference := settings.reference_epoch) is None:
        raise job.error("reference_epoch", GeocoreError("error.reference_epoch"))
    given, names = settings.epoch, table.names if table else []
    epochs = table.column("epoch", blank=given or np.nan) if table else np.zeros(0)
    if file := job.file(DRAWING):
        epochs, names = np.append(epochs, given or np.nan), [*names, file.name]
    if (missing := np.isnan(epochs)).any():
        raise job.error("epoch", GeocoreError("error.epoch_needed", names=pick(names, missing)))
    if given and (own := epochs != given).any():
        job.warnings.append(Message("warning.own_epochs", names=pick(names, own), option=job.label("epoch")))
    return epochs - reference
