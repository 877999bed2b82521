"""Runs, loops and lines between known heights against their tolerances, as tables and checks."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geocore.arrays import Array
from geocore.formats.instruments.fieldbook import USUAL_SETUP, Fieldbook
from geocore.formats.instruments.visits import Visits
from geocore.formats.questions import Remedy
from geocore.levelling.closures import (
    Loops,
    Sections,
    find_loops,
    find_sections,
    find_ties,
    reversed_sections,
    through_runs,
)
from geocore.levelling.network import Network
from geocore.messages import Message
from geocore.report.cells import length_text
from geocore.report.checks import Check, State
from geocore.report.model import Column, Lazy, Report, Table, column
from geocore.report.units import COUNT, KILOMETRE, METRE, MILLIMETRE, Unit
from geocore.tools.job import Job
from geocore.tools.level.settings import LevelSettings
from geocore.tools.level.survey import Survey

_PER_ROOT_KM = Unit("mm/√km", 1000, 1)
_FAR_BEYOND = 1.5  # times the tolerance; among many good sections, one will exceed it a little
_LONG_SECTION = 4.0  # km, for a line of which nothing tells the length
_USUAL_SIGMA = 0.003  # metres for one km, by which a sigma stands for a length


def release(job: Job, name: str) -> Remedy:
    return Remedy(Message("action.release", name=name), {"release": [*LevelSettings(job).release, name]})


def _with_lengths(survey: Survey) -> Network:
    """Without lengths, the tolerances take generous ones."""
    network = survey.network
    if network.lengths is not None:
        return network
    lengths = np.full(len(network.start), _LONG_SECTION)
    if survey.setups is not None:
        lengths = survey.setups * USUAL_SETUP / 1000
    if survey.weighting == "sigma":
        lengths = np.maximum(lengths, network.cofactors / _USUAL_SIGMA**2)
    return replace(network, lengths=lengths)


@dataclass(frozen=True)
class _Misclosures:
    values: Array
    lengths: Array  # km
    tolerance: float | None  # for one km

    @property
    def limits(self) -> Array:
        return (self.tolerance or np.nan) * np.sqrt(self.lengths)

    @property
    def beyond(self) -> Array:
        return np.abs(self.values) > self.limits

    @cached_property
    def worst(self) -> int:
        return int(np.argmax(np.abs(self.values) / self.limits))

    @property
    def figures(self) -> tuple[float, float]:
        return float(abs(self.values[self.worst])), float(self.limits[self.worst])

    @property
    def sizes(self) -> dict[str, str]:
        return dict(zip(("size", "limit"), map(length_text, self.figures), strict=True))

    @property
    def severity(self) -> State:
        size, limit = self.figures
        return State.FAILED if size > _FAR_BEYOND * limit else State.DOUBT

    def columns(self, key: str, measured: bool) -> list[Column]:
        lengths = self.lengths if measured else np.full(len(self.lengths), np.nan)
        return [
            column("length", lengths * 1000, KILOMETRE),
            column(key, self.values, MILLIMETRE),
            column("tolerance", self.limits, MILLIMETRE),
            column("per_root_km", np.abs(self.values) / np.sqrt(lengths), _PER_ROOT_KM),
            column("exceeded", self.beyond),
        ]

    def unless_beyond(self, name: str) -> Check | None:
        """The check, if it has no objection."""
        if not len(self.values):
            return Check(name, State.NOT_MADE, Message(f"not_made.{name}"))
        if self.tolerance is None:
            return Check(name, State.NOT_MADE, Message("not_made.tolerance"))
        if self.beyond.any():
            return None
        return Check(name, State.PASSED, Message("passed.tolerance", **self.sizes), *self.figures)


class Tolerances:
    def __init__(self, job: Job, survey: Survey, used: Array) -> None:
        self._job, self._settings, self._survey = job, LevelSettings(job), survey
        self._network, self._measured = _with_lengths(survey), survey.network.lengths is not None
        self._used = used
        self._sections: Sections = find_sections(self._network, used)
        self._loops: Loops = find_loops(self._network, self._sections)
        self._runs = _Misclosures(self._sections.discrepancy, self._sections.length, self._settings.section_tolerance)
        self._closures = _Misclosures(self._loops.closure, self._loops.length, self._settings.loop_tolerance)

    def turned(self) -> Array:
        """The first runs of the sections in which a sign seems to be wrong."""
        mask = reversed_sections(self._sections, self._loops, self._runs.limits, self._closures.limits)
        return self._sections.first[mask]

    def misclosures(self) -> list[tuple[Table, Check]]:
        return [self._of_sections(), self._of_loops()]

    def notes(self) -> list[Message]:
        if self._measured:
            return []
        key = "note.lengths_assumed" if self._survey.setups is None else "note.lengths_by_setups"
        return [Message(key, km=_LONG_SECTION, metres=USUAL_SETUP)]

    def _between_benchmarks(self) -> tuple[Network, Sections]:
        """In a book, the way out and the way back have turning points of their own."""
        survey, network = self._survey, self._network
        if survey.visits is None or survey.sides is None:
            return network, self._sections
        meant = {*survey.known.heights, *self._job.options["benchmarks"]}
        names = {*survey.visits.turned_on(), *survey.visits.unkept()} - meant
        passed = {network.index[name] for name in names if name in network.index}
        whole = through_runs(network, self._used, passed, survey.sides)
        return whole, find_sections(whole, np.ones(len(whole.start), dtype=bool))

    def _of_sections(self) -> tuple[Table, Check]:
        (network, sections), names = self._between_benchmarks(), self._network.names
        rows = np.flatnonzero(sections.runs > 1)
        runs = replace(self._runs, values=sections.discrepancy[rows], lengths=sections.length[rows])
        columns = [
            column("from", [names[point] for point in sections.start[rows].tolist()]),
            column("to", [names[point] for point in sections.end[rows].tolist()]),
            column("runs", sections.runs[rows], COUNT),
            column("mean", sections.mean[rows], METRE),
            *runs.columns("difference", self._measured),
        ]
        if not (check := runs.unless_beyond("sections")):
            labels = list(map(network.label, sections.first[rows[runs.beyond]].tolist()))
            text = Message("warning.sections", names=labels, **runs.sizes)
            check = Check("sections", runs.severity, text, *runs.figures, labels)
        return Table("sections", "sections", columns, runs.beyond, folded=True), check

    def _of_loops(self) -> tuple[Table, Check]:
        closures = self._closures

        def points(loop: int) -> list[str]:
            return [self._network.names[point] for point in self._loops.points[loop]]

        routes = Lazy(len(closures.values), lambda loop: " → ".join(points(loop) + points(loop)[:1]))
        columns = [column("route", routes), *closures.columns("closure", self._measured)]
        if not (check := closures.unless_beyond("loops")):
            names = points(closures.worst)
            text = Message("warning.loops", count=int(closures.beyond.sum()), names=names, **closures.sizes)
            check = Check("loops", closures.severity, text, *closures.figures, names)
        return Table("loops", "loops", columns, closures.beyond, folded=True), check

    def add_ties(self, report: Report) -> None:
        """A single line between two benchmarks has no test of its own; only this tolerance judges it."""
        network = self._network
        heights = {network.index[name]: height for name, height in self._survey.known.heights.items()}
        paths, closures, lengths = find_ties(network, self._sections, heights)
        ends = [(network.names[path[0]], network.names[path[-1]]) for path in paths]
        check = self._add_lines(report, "ties", ends, closures, lengths, self._measured)
        report.checks.append(replace(check, actions=tuple(release(self._job, name) for name in check.points)))

    def add_closings(self, report: Report, book: Fieldbook, visits: Visits) -> None:
        """Each line against the height that was entered for its end, unless known heights have replaced both."""
        known = self._job.tables["known"].names if "known" in self._job.tables else []
        ends, closures, lengths = [], [], []
        for run, start in zip(book.runs, visits.starts, strict=True):
            names = start.name, visits.sighted[run.setups[-1].end].name
            if run.closing and run.start_height is not None and not all(name in known for name in names):
                ends.append(names)
                closures.append(run.start_height + run.rise - run.closing.value)
                lengths.append((run.length or USUAL_SETUP * len(run.setups)) / 1000)
        if ends:
            report.checks.append(self._add_lines(report, "closings", ends, np.array(closures), np.array(lengths), True))

    def _add_lines(
        self, report: Report, key: str, ends: list[tuple[str, str]], closures: Array, lengths: Array, measured: bool
    ) -> Check:
        lines = _Misclosures(closures, lengths, self._settings.loop_tolerance)
        columns = [
            column("from", [start for start, _ in ends]),
            column("to", [end for _, end in ends]),
            *lines.columns("closure", measured),
        ]
        report.tables.append(Table(key, key, columns, lines.beyond, folded=True))
        if check := lines.unless_beyond(key):
            return check
        text = Message(f"failed.{key}", name="→".join(ends[lines.worst]), **lines.sizes)
        return Check(key, State.FAILED, text, *lines.figures, ends[lines.worst])
