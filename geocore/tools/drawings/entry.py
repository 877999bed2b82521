"""What the tools declare and call. The rest is loaded only for a job that needs it."""

from collections.abc import Callable
from dataclasses import replace

from geocore.coordinates.systems import System
from geocore.formats.tables import table as reader
from geocore.messages import Message
from geocore.report.model import Paper, Report, Table
from geocore.tools.declarations import DRAWING, Input
from geocore.tools.drawings.way import Listed, Way
from geocore.tools.job import Job
from geocore.tools.settings import Flag, Names, Settings


class DrawingSettings(Settings):
    drawing_heights = Flag(advanced=True)
    between = Names(advanced=True)


def drawing_input(source_of: Callable[[Job], System | None], needs_system: bool = False) -> Input:
    def describe(job: Job) -> Message:
        from geocore.tools.drawings.reading import opened, read_drawings, summary

        if (source := source_of(job)) is None and needs_system and (file := job.file(DRAWING)):
            return summary(opened(file.data))  # which tells the user what to choose
        return summary(read_drawings(job, source))

    return Input(DRAWING, folded=True, describe=describe, binary=True, names=("between",))


def has_cargo(job: Job, table: reader.Table | None) -> bool:
    """Whether there is anything to `carry`."""
    return bool(job.text(DRAWING) or DrawingSettings(job).between or (table and "parcel" in table.texts))


def carry(job: Job, report: Report, way: Way, listed: Listed | None) -> None:
    """Add to a finished report its drawings, its parcels, and the distances that were asked for."""
    from geocore.tools.drawings.outcome import add_tables

    tables, paper = add_tables(job, report, way, listed), report.paper
    at = sum(one.key in ("points", "applied") for one in report.tables[:2])
    report.tables[at:at] = tables
    if paper:
        report.paper = lambda report: _printed(paper(report), tables)


def _printed(paper: Paper, tables: list[Table]) -> Paper:
    shown = [one for one in tables if one.key != "vertices"]
    covered = (*paper.covered, *(one.key for one in tables))
    return replace(paper, lead=paper.lead or shown[:1], results=paper.results + shown, covered=covered)
