"""A transformation on paper."""

from collections.abc import Sequence
from dataclasses import replace

from geocore.formats.tables import table as reader
from geocore.formats.tables.frames import Frame
from geocore.messages import Message
from geocore.report.model import Paper, Report, Table
from geocore.tools.declarations import DRAWING
from geocore.tools.job import Job
from geocore.tools.paper import only
from geocore.tools.transform.settings import TransformSettings
from geocore.tools.transform.sides import Side


def _system_title(name: str, side: Side, table: reader.Table | None, unnamed: str) -> Message | str:
    """What the user calls the system, with what the settings or else the list's headings say of it."""
    frame = table.frames.get("", Frame()) if table else Frame()
    stated = side.system.name if side.system else frame.name or frame.label
    if name and stated and name != stated:
        return f"{name} ({stated})"
    return name or stated or Message(unnamed)


def direction_text(job: Job, source: Message | str, target: Message | str) -> Message:
    settings = TransformSettings(job)
    key = "direction.inverse" if settings.inverse and (job.text("apply") or job.text(DRAWING)) else "direction.model"
    text = Message(key, source=source, target=target, model=Message(f"model.{settings.model_name}"))
    if settings.fits and settings.distribute:  # the parameters alone do not give the printed coordinates
        return Message("direction.distributed", text=text, method=Message(f"distribution.{settings.distribution}"))
    return text


def transformation_paper(
    job: Job, report: Report, sides: Sequence[Side], tables: Sequence[reader.Table | None], applied: Table | None
) -> Paper:
    """`tables` are the lists in the source and the target system."""
    settings = TransformSettings(job)
    names, unnamed = (settings.source_name, settings.target_name), ("direction.source", "direction.target")
    source, target = map(_system_title, names, sides, tables, unnamed)
    direction = direction_text(job, source, target)
    lead = only(report.table("parameters"), "name", "value", "sigma", "unit")
    basis = [_common_points(report)] if settings.fits else []
    covered = ("applied", "coordinates") if settings.fits else ("applied", "parameters")
    return Paper(direction, [lead], basis, [applied] if applied else [], covered)


def _common_points(report: Report) -> Table:
    """Both coordinates beside the residuals; in space, along east, north and up where there are such."""
    points = report.table("points")
    residuals = points.pick("residual", "v_east", "v_north", "v_up") or points.pick("v_x", "v_y", "v_z")
    tests = points.pick("statistic", "status") if len(residuals) < 3 else points.pick("status")
    columns = [*report.table("coordinates").columns, *residuals, *tests]
    return replace(points, topic="common_printed", columns=columns)
