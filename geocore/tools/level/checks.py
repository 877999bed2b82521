"""The checks before the adjustment, as tables and warnings."""

import numpy as np

from geocore.arrays import Array
from geocore.formats.instruments.fieldbook import USUAL_SETUP, Fieldbook
from geocore.formats.instruments.visits import Visits
from geocore.levelling.closures import find_loops, find_sections, find_ties, reversed_sections
from geocore.levelling.network import Known, Network
from geocore.messages import Message
from geocore.report.cells import length_text
from geocore.report.model import COUNT, KILOMETRE, METRE, MILLIMETRE, Column, Lazy, Report, Table, Unit, column
from geocore.tools.job import Job
from geocore.tools.level.settings import LevelSettings

PER_ROOT_KM = Unit("mm/√km", 1000, 1)


def _limit_columns(key: str, values: Array, lengths: Array, limits: Array) -> list[Column]:
    return [
        column("length", lengths * 1000, KILOMETRE),
        column(key, values, MILLIMETRE),
        column("tolerance", limits, MILLIMETRE),
        column("per_root_km", np.abs(values) / np.sqrt(lengths), PER_ROOT_KM),
        column("exceeded", np.abs(values) > limits),
    ]


def add_checks(job: Job, report: Report, network: Network, used: Array) -> Array:
    """Returns the first runs of the sections in which a sign seems to be wrong."""
    names, sections = network.names, find_sections(network, used)
    loops = find_loops(network, sections)
    section_limits = (LevelSettings(job).section_tolerance or np.nan) * np.sqrt(sections.length)
    loop_limits = (LevelSettings(job).loop_tolerance or np.nan) * np.sqrt(loops.length)
    if network.lengths is None:
        report.notes.append(Message("note.no_lengths"))

    rows = np.flatnonzero(sections.runs > 1)
    columns = [
        column("from", [names[point] for point in sections.start[rows].tolist()]),
        column("to", [names[point] for point in sections.end[rows].tolist()]),
        column("runs", sections.runs[rows], COUNT),
        column("mean", sections.mean[rows], METRE),
        *_limit_columns("difference", sections.discrepancy[rows], sections.length[rows], section_limits[rows]),
    ]
    beyond = np.abs(sections.discrepancy[rows]) > section_limits[rows]
    report.tables.append(Table("sections", "sections", columns, beyond, folded=True))
    if beyond.any():
        report.warnings.append(
            Message("warning.sections", names=list(map(network.label, sections.first[rows[beyond]].tolist())))
        )

    def route(loop: int) -> str:
        return " → ".join([names[point] for point in loops.points[loop]] + [names[loops.points[loop][0]]])

    beyond = np.abs(loops.closure) > loop_limits
    columns = [
        column("route", Lazy(len(beyond), route)),
        *_limit_columns("closure", loops.closure, loops.length, loop_limits),
    ]
    report.tables.append(Table("loops", "loops", columns, beyond, folded=True))
    if beyond.any():
        worst = int(np.nanargmax(np.abs(loops.closure) / loop_limits))
        points = [names[point] for point in loops.points[worst]]
        report.warnings.append(
            Message("warning.loops", count=int(beyond.sum()), names=points, closure=1000 * loops.closure[worst])
        )
    return sections.first[reversed_sections(sections, loops, section_limits, loop_limits)]


def add_ties(job: Job, report: Report, network: Network, used: Array, known: Known) -> None:
    """A single line between two benchmarks has no test of its own; only this tolerance judges it."""
    if network.lengths is None:
        return
    heights = {network.index[name]: height for name, height in known.heights.items()}
    paths, closures, lengths = find_ties(network, find_sections(network, used), heights)
    ends = [(network.names[path[0]], network.names[path[-1]]) for path in paths]
    _add_lines(job, report, "ties", "warning.tie", ends, closures, lengths)


def add_closings(job: Job, report: Report, book: Fieldbook, visits: Visits) -> None:
    """Each line against the height that was entered for its end, unless known heights have replaced both."""
    known = job.tables["known"].names if "known" in job.tables else []
    ends, closures, lengths = [], [], []
    for run, start in zip(book.runs, visits.starts, strict=True):
        names = start.name, visits.sighted[run.setups[-1].end].name
        if run.closing and run.start_height is not None and not all(name in known for name in names):
            ends.append(names)
            closures.append(run.start_height + run.rise - run.closing.value)
            lengths.append((run.length or USUAL_SETUP * len(run.setups)) / 1000)
    if not ends:
        return
    if report.verdict.key == "verdict.unchecked_heights":
        report.verdict = Message("verdict.closed", **report.verdict.facts)
    _add_lines(job, report, "closings", "warning.closing", ends, np.array(closures), np.array(lengths))


def _add_lines(
    job: Job, report: Report, key: str, warning: str, ends: list[tuple[str, str]], closures: Array, lengths: Array
) -> None:
    """Lines between two given heights. One beyond its tolerance makes the verdict."""
    limits = (LevelSettings(job).loop_tolerance or np.nan) * np.sqrt(lengths)
    beyond = np.abs(closures) > limits
    columns = [
        column("from", [start for start, _ in ends]),
        column("to", [end for _, end in ends]),
        *_limit_columns("closure", closures, lengths, limits),
    ]
    report.tables.append(Table(key, key, columns, beyond, folded=True))
    if beyond.any():
        worst = int(np.argmax(np.abs(closures) / limits))
        sizes = {"size": length_text(abs(closures[worst])), "limit": length_text(limits[worst])}
        report.warnings.append(Message(warning, name="→".join(ends[worst]), **sizes))
        if report.level != "bad":
            report.verdict, report.level = report.warnings[-1], "bad"
