"""The user's further points, transformed."""

import numpy as np

from geocore.arrays import Array, pick
from geocore.coordinates.plane import inverse_distance
from geocore.formats.tables import table as reader
from geocore.messages import GeocoreError, Message
from geocore.report.model import METRE, MILLIMETRE, Column, Handover, Report, Table, column
from geocore.tools.job import Job
from geocore.tools.positions import coordinate_columns, far_warning, height_heading, point_headings
from geocore.tools.provenance import with_codes
from geocore.tools.transform.common import Common, frames_of
from geocore.tools.transform.pairing import direction
from geocore.tools.transform.settings import TransformSettings
from geocore.tools.transform.sides import Side
from geocore.transform.result import TransformationFit


def add_applied(
    job: Job, report: Report, table: reader.Table, side: Side, points: Array, more: list[Column], flagged: Array | None
) -> None:
    """The table of transformed points, given in the model's coordinates, and where it can be sent."""
    with job.naming("apply", table):
        columns = coordinate_columns(job, side.axes, side.write(points))
    axes, heights_only = side.axes, not side.moves_positions
    if heights_only and not points[:, :2].any():
        columns, axes = columns[2:], axes[2:]
    if len(axes) == 2 and table.has("height"):  # a plane model leaves heights as they are
        columns, axes = [*columns, column("height", table.values["height"], METRE)], (*axes, "height")
    topic = "applied_inverse" if TransformSettings(job).inverse else "applied"
    applied = Table("applied", topic, [column("id", table.names), *columns, *more], flagged)
    report.tables.insert(min(len(report.tables), 1), with_codes(applied, table))
    if len(axes) > 1:
        headings = point_headings(axes)
        if len(side.axes) == 2 and "height" in axes:
            headings["height"] = height_heading(table)
        system = side.system.name if side.system and side.system.axes[0] == axes[0] else ""
        report.handovers.append(Handover("applied", "convert", "points", headings, {"from": system}))
        if "height" in axes:
            report.handovers.append(Handover("applied", "geoid", "apply", headings, system=system))


def apply_fit(job: Job, report: Report, common: Common, fit: TransformationFit) -> None:
    if (table := job.optional_table("apply")) is None:
        return
    inverse, model = TransformSettings(job).inverse, fit.problem.model
    start, end = direction(job, common.sides)
    with job.naming("apply", table):
        given = start.read(job, table)
        kinds = [height_heading(one).replace("elevation", "orthometric") for one in (table, common.tables[inverse])]
        if not start.moves_positions and set(kinds) == {"ellipsoidal", "orthometric"}:
            raise GeocoreError(
                "error.height_kind", found=Message(f"role.{kinds[0]}"), wanted=Message(f"role.{kinds[1]}")
            )
        if not start.moves_positions and fit.problem.source[:, :2].any() and not given[:, :2].any():
            raise GeocoreError(
                "error.missing_columns",
                roles=[Message("role.east"), Message("role.north")],
                line=table.lines[0],
                count=len(table.values) + 1,
            )
        own = None
        if (covariances := start.covariances(table, frames_of(given), blank=0.0)) is not None:
            own = np.zeros((len(given), model.width, model.width))
            own[:, model.observed, model.observed] = covariances
        points = fit.apply(given, inverse=inverse, distribute=TransformSettings(job).distribute)
        covariances = fit.covariances(given, inverse=inverse, own=own)
        if end.axes[0] != "x" and (frames := frames_of(points)) is not None:
            covariances = frames @ covariances @ frames.mT
    keys = ("sigma_x", "sigma_y", "sigma_z") if end.axes[0] == "x" else ("sigma_east", "sigma_north", "sigma_up")
    sigmas = np.sqrt(np.abs(np.einsum("nii->in", covariances)))
    more = [column(key, values, MILLIMETRE) for key, values in zip(keys, sigmas, strict=False)]
    more = [column("sigma", sigmas[2], MILLIMETRE)] if not start.moves_positions else more

    landing = common.tables[0 if inverse else 1]
    if len(model.shifts) == 3 and landing.has("geoid"):
        geoid = inverse_distance(common.points[0 if inverse else 1], landing.stack("geoid"), points)[:, 0]
        more = [
            column("orthometric", end.write(points)[:, 2] - geoid, METRE),
            column("geoid_height", geoid, METRE),
            *more,
        ]
        report.notes.append(Message("note.geoid_interpolated"))
    outside = fit.outside(given, inverse=inverse)
    if outside.any():
        report.warnings.append(Message("warning.extrapolated", names=pick(table.names, outside)))
        job.warnings += far_warning(given, common.points[1 if inverse else 0])
    arrival = common.sides[not inverse].described(landing)
    report.route.append(Message("route.applied", source=start.described(table), target=arrival))
    add_applied(job, report, table, end, points, [*more, column("extrapolated", outside)], outside)
