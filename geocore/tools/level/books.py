"""A level book or a digital level's file as a survey, and the reduced book for the report."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from statistics import median_low

import numpy as np

from geocore.formats.instruments.fieldbook import Fieldbook
from geocore.formats.instruments.legs import Leg, make_legs
from geocore.formats.instruments.visits import Visits, identify
from geocore.formats.tables import table as reader
from geocore.levelling.adjusting import Levelling
from geocore.levelling.network import Known
from geocore.messages import GeocoreError, Message
from geocore.report.model import Column, Table, Toggle, column
from geocore.report.units import COUNT, METRE, MILLIMETRE
from geocore.tools.job import Job
from geocore.tools.level.recorded import starting_heights
from geocore.tools.level.survey import Survey, from_table
from geocore.tools.statistics import present

_LONGEST_SETUP, _TIMES_USUAL = 250.0, 4  # metres, and times the median; a set-up may exceed one of these
_READING = replace(METRE, digits=5)


@dataclass(frozen=True)
class _Row:
    """One point of the reduced book."""

    name: str
    line: int
    reduced: float
    back: float = np.nan
    intermediate: float = np.nan
    fore: float = np.nan
    rise: float = np.nan


def from_fieldbook(job: Job, book: Fieldbook, known: Known) -> Survey:
    points = sorted(book.points() - {""})
    benchmarks, turning = present(job, "benchmarks", points), present(job, "turning_points", points)
    visits = identify(book, known.heights, benchmarks, turning, job.inquiry("observations"))
    kept = {point for point in points if any(one.kept and one.name == point for one in visits.by_point[point])}
    if passed := [name for name in known.heights if name in points and name not in kept]:
        raise job.error("benchmarks", GeocoreError("error.known_turning", names=passed))
    legs = make_legs(book, visits)
    job.warnings += [*book.warnings, *_long_setups(book)]
    job.remarks += book.remarks + _joined_numbers(book, visits)
    job.notes += book.notes

    survey = from_table(job, _leg_table(job, legs))
    survey.network, survey.book, survey.visits = replace(survey.network, readings=2), book, visits
    survey.sides = np.array([leg.is_side for leg in legs])
    survey.benchmarks = _benchmark_table(visits, points, kept)
    survey.codes = {one.name: one.code for own in visits.by_point.values() for one in reversed(own) if one.code}
    survey.known = starting_heights(job, book, visits, survey.network, known)
    return survey


def _long_setups(book: Fieldbook) -> Iterator[Message]:
    """A distance that lost its decimal sign takes the line's weight away, and widens its tolerance."""
    lengths = [(setup.end.length, setup.line) for run in book.runs for setup in run.setups if setup.end.length]
    usual = median_low([length for length, _ in lengths] or [0])
    for length, line in lengths:
        if length > max(_LONGEST_SETUP, _TIMES_USUAL * usual):
            yield Message("warning.long_setup", line=line, length=length, usual=usual)


def _joined_numbers(book: Fieldbook, visits: Visits) -> list[Message]:
    """A level numbers its turning points anew in each line, so one number in two lines may be two points."""
    joined = [
        point
        for point, own in visits.by_point.items()
        if point.isdigit() and not book.handwritten and len({one.run for one in own if one.name == point}) > 1
    ]
    return [Message("warning.numbers_joined", names=sorted(joined))] if joined else []


def _leg_table(job: Job, legs: list[Leg]) -> reader.Table:
    table = reader.Table([f"{leg.start}→{leg.end}" for leg in legs], [leg.line for leg in legs])
    table.texts = {"from": [leg.start for leg in legs], "to": [leg.end for leg in legs]}
    table.values = {"dh": np.array([leg.rise for leg in legs]), "setups": np.array([float(leg.setups) for leg in legs])}
    per_setup = [leg.length / leg.setups for leg in legs if leg.length]
    if not per_setup:
        return table
    if missing := [leg.line for leg in legs if not (leg.length or leg.is_side)]:
        job.remarks.append(Message("warning.lengths_incomplete", lines=missing))
    else:  # an intermediate sight is often not measured, and its length changes no height
        table.values["length"] = np.array([leg.length or np.median(per_setup) for leg in legs])
    return table


def _benchmark_table(visits: Visits, points: list[str], kept: set[str]) -> Table:
    names = sorted(points, key=lambda name: (name not in kept, len(name), name))
    is_end = np.array([any(one.is_end for one in visits.by_point[name]) for name in names], dtype=bool)
    checked = np.array([name in kept for name in names], dtype=bool)
    columns = [
        column("id", names),
        column("visits", [len(visits.by_point[name]) for name in names], COUNT),
        column("line_end", is_end),
        Column("benchmark", None, checked),
    ]
    toggle = Toggle(Message("column.benchmark"), names, checked, is_end, "turning_points", "benchmarks")
    return Table("benchmarks", "benchmarks", columns, toggle=toggle)


def _rows(book: Fieldbook, visits: Visits, heights: dict[str, float]) -> list[_Row]:
    """Each run is reduced from the adjusted height of its start."""
    rows: list[_Row] = []
    for run, start in zip(book.runs, visits.starts, strict=True):
        base = heights.get(start.name, np.nan)
        rows.append(_Row(start.name, start.line, base))
        for setup in run.setups:
            rows[-1] = replace(rows[-1], back=setup.back)
            for target in (*setup.sides, setup.end):
                visit, kind = visits.sighted[target], "fore" if target is setup.end else "intermediate"
                row = _Row(visit.name, target.line, base + visit.rise, rise=setup.rise(target))
                reading = {kind if setup.has_foresight else "intermediate": target.reading}
                rows.append(replace(row, **reading))  # type: ignore[arg-type]
    return rows


def reduced_book(book: Fieldbook, visits: Visits, result: Levelling) -> Table:
    heights = dict(zip(result.names, result.heights.tolist(), strict=True))
    rows = _rows(book, visits, heights)
    reduced = np.array([row.reduced for row in rows])
    adjusted = np.array([heights.get(row.name, np.nan) for row in rows])
    unit = METRE if book.handwritten else _READING
    columns = [
        column("id", [row.name for row in rows]),
        *(column(key, np.array([getattr(row, key) for row in rows]), unit) for key in ("back", "intermediate", "fore")),
        column("dh", np.array([row.rise for row in rows]), unit),
        column("reduced", reduced, METRE),
        column("correction", adjusted - reduced, MILLIMETRE),
        column("height", adjusted, METRE),
        column("line", np.array([row.line for row in rows]), COUNT),
    ]
    setups = [setup for run in book.runs for setup in run.setups]
    backs, fores = sum(setup.back for setup in setups), sum(setup.end.reading for setup in setups)
    climb = sum(visits.sighted[run.setups[-1].end].rise for run in book.runs)
    caption = Message("note.arithmetic_check", backs=backs, fores=fores, difference=backs - fores, climb=climb)
    return Table("book", "book", columns, caption=caption, folded=not book.handwritten)
