"""The user's further points, transformed."""

from dataclasses import dataclass, replace

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.plane import HULL_TOLERANCE, inverse_distance
from geocore.formats.tables import table as reader
from geocore.messages import GeocoreError, Message
from geocore.report.model import Column, Handover, Report, Table, column
from geocore.report.units import METRE, MILLIMETRE
from geocore.tools.drawings.way import Listed
from geocore.tools.extrapolation import add_extrapolation, largest_error
from geocore.tools.job import Job
from geocore.tools.located import located
from geocore.tools.paper import old_beside_new, single_answer
from geocore.tools.positions import ask_if_rounded, coordinate_columns, height_heading, height_unit, point_headings
from geocore.tools.provenance import with_codes
from geocore.tools.transform.common import Common
from geocore.tools.transform.settings import TransformSettings
from geocore.tools.transform.sides import Side
from geocore.tools.transform.way import leaving
from geocore.transform.residuals import frames_of
from geocore.transform.result import TransformationFit

_ERRORS = tuple(f"error{axis}" for axis in ("", "_east", "_north", "_up", "_x", "_y", "_z"))


@dataclass(frozen=True)
class Applied:
    """Further points, as each side's model sees them."""

    table: reader.Table
    start: Side
    end: Side
    given: Array
    points: Array

    def listed(self) -> Listed:
        sides = (leaving(self.start, self.given), leaving(self.end, self.points))
        return Listed.of(self.table, *(points[:, : self.start.model.width] for points in sides))


def _written(job: Job, table: reader.Table, side: Side, points: Array) -> list[Column]:
    with job.naming("apply", table):
        columns = coordinate_columns(job, side.system, side.axes, side.write(points))
    return columns if side.moves_positions or points[:, :2].any() else columns[2:]


def printed_points(job: Job, report: Report, applied: Applied) -> Table:
    """Old beside new. What the model leaves as it is stands once."""
    old = _written(job, applied.table, applied.start, applied.given)
    new = _written(job, applied.table, applied.end, applied.points)
    same = ["height"] if len(applied.end.axes) == 2 else []
    if not applied.end.moves_positions:
        old, new, same = old[-1:], new[-1:], [one.key for one in new[:-1]]
    table = report.table("applied")
    if table.find("orthometric"):  # beside H, say what the other height is
        old, new = ([_as_ellipsoidal(one) for one in columns] for columns in (old, new))
    table = replace(table, topic=f"{table.topic}_printed")
    return old_beside_new(table, old, new, *same, "orthometric", *_ERRORS, "extrapolated")


def _as_ellipsoidal(one: Column) -> Column:
    return replace(one, label=Message("column.ellipsoidal")) if one.key == "height" else one


def add_applied(job: Job, report: Report, applied: Applied, more: list[Column], flagged: Array | None) -> None:
    """The table of transformed points, and where it can be sent."""
    table, side = applied.table, applied.end
    columns = _written(job, table, side, applied.points)
    if len(columns) == 2 and table.has("height"):  # a plane model leaves heights as they are
        columns.append(column("height", table.values["height"], height_unit(side.system)))
    axes = tuple(one.key for one in columns)
    topic = "applied_inverse" if TransformSettings(job).inverse else "applied"
    result = Table("applied", topic, [column("id", table.names), *columns, *more], flagged)
    report.tables.insert(min(len(report.tables), 1), located(with_codes(result, table), side.system))
    report.answer = single_answer(result, "id", *axes, "orthometric")
    if len(axes) > 1:
        headings = point_headings(axes)
        if len(side.axes) == 2 and "height" in axes:
            headings["height"] = height_heading(table)
        system = side.system.name if side.system and side.system.axes[0] == axes[0] else ""
        report.handovers.append(Handover("applied", "convert", "points", headings, {"from": system}))
        if "height" in axes:
            report.handovers.append(Handover("applied", "geoid", "apply", headings, system=system))


def apply_fit(
    job: Job, report: Report, common: Common, fit: TransformationFit, start: Side, end: Side
) -> Applied | None:
    if (table := job.optional_table("apply")) is None:
        return None
    settings = TransformSettings(job)
    inverse, spreading = settings.inverse, settings.spreading
    if settings.exchange_axes and not inverse:
        table = table.with_axes_exchanged()
    departure, landing = (1, 0) if inverse else (0, 1)
    with job.naming("apply", table):
        given = start.read(job, table)
        if not start.moves_positions:
            _check_heights(table, given, common.tables[departure], fit)
        own = _own_covariances(start, table, given)
        points = fit.apply(given, inverse=inverse, distribute=spreading)
        errors = fit.error_covariances(given, inverse=inverse, own=own, distribute=spreading)
        covariances = fit.covariances(given, inverse=inverse, own=own)
    if start.moves_positions:
        ask_if_rounded(job, "apply", table)
    more = _sigma_columns("error", errors, end, points)
    report.summary.insert(0, largest_error(more))
    more += _sigma_columns("sigma", covariances, end, points)

    if len(fit.problem.model.shifts) == 3 and common.tables[landing].has("geoid"):
        geoid = inverse_distance(common.points[landing], common.tables[landing].stack("geoid"), points)[:, 0]
        heights = column("orthometric", end.write(points)[:, 2] - geoid, METRE), column("geoid_height", geoid, METRE)
        more = [*heights, *more]
        report.notes.append(Message("note.geoid_interpolated"))
    distances = fit.distances_outside(given, inverse=inverse)
    if fit.problem.source[:, :2].any():  # heights may come without positions
        axes = slice(None) if start.moves_positions else slice(2)
        add_extrapolation(report, table.names, distances, given[:, axes], common.points[departure][fit.used, axes])
    arrival = common.sides[landing].described(common.tables[landing])
    report.route.append(Message("route.applied", source=start.described(table), target=arrival))
    outside = distances > HULL_TOLERANCE
    applied = Applied(table, start, end, given, points)
    add_applied(job, report, applied, [*more, column("extrapolated", outside)], outside)
    return applied


def _check_heights(table: reader.Table, given: Array, fitted: reader.Table, fit: TransformationFit) -> None:
    """Further heights must be of the kind of the fitted ones, and have positions if those have."""
    kinds = [height_heading(one).replace("elevation", "orthometric") for one in (table, fitted)]
    if set(kinds) == {"ellipsoidal", "orthometric"}:
        raise GeocoreError("error.height_kind", found=Message(f"role.{kinds[0]}"), wanted=Message(f"role.{kinds[1]}"))
    if fit.problem.source[:, :2].any() and not given[:, :2].any():
        roles = [Message("role.east"), Message("role.north")]
        raise GeocoreError("error.missing_columns", roles=roles, line=table.lines[0], count=len(table.values) + 1)


def _own_covariances(side: Side, table: reader.Table, given: Array) -> Array | None:
    if (covariances := side.covariances(table, frames_of(given), blank=0.0)) is None:
        return None
    own = np.zeros((len(given), side.model.width, side.model.width))
    own[:, side.model.observed, side.model.observed] = covariances
    return own


def _sigma_columns(kind: str, covariances: Array, side: Side, points: Array) -> list[Column]:
    """Along the axes in which the points are written."""
    columns = sigma_columns(kind, covariances, points, cartesian=side.axes[0] == "x")
    return columns if side.moves_positions else [column(kind, columns[2].values, MILLIMETRE)]


def sigma_columns(kind: str, covariances: Array, points: Array, cartesian: bool) -> list[Column]:
    """Along x, y and z, or else along east, north and up at the points."""
    if not cartesian and (frames := frames_of(points)) is not None:
        covariances = frames @ covariances @ frames.mT
    sigmas = np.sqrt(np.abs(np.einsum("nii->in", covariances)))
    axes = ("x", "y", "z") if cartesian else ("east", "north", "up")
    return [column(f"{kind}_{axis}", values, MILLIMETRE) for axis, values in zip(axes, sigmas, strict=False)]
