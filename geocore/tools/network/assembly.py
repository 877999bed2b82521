"""The files of a network job as one survey."""

from collections.abc import Collection
from dataclasses import replace
from functools import reduce

import numpy as np

from geocore.formats.instruments.fieldbook import Fieldbook
from geocore.formats.instruments.legs import make_legs
from geocore.formats.instruments.visits import identify
from geocore.formats.joined import Part
from geocore.formats.surveys.survey import Survey
from geocore.messages import GeocoreError
from geocore.network.kinds import DH, VECTOR
from geocore.network.model import Builder, Network
from geocore.tools.job import Job
from geocore.tools.namesakes import ask_about_namesakes
from geocore.tools.network.fieldwork.edits import Edits
from geocore.tools.network.fieldwork.reducing import Fieldwork, reduce_book
from geocore.tools.network.points import PointList
from geocore.tools.network.reading import Observations, placed
from geocore.tools.network.settings import KEY, NetworkSettings


def assemble(
    job: Job, found: Observations, control: PointList | None, with_details: bool
) -> tuple[Survey, Edits, Fieldwork | None]:
    """The total stations' sets come first, so that each has the number of its set-up."""
    listed = {*(control.table.names if control else ()), *NetworkSettings(job).datum_points}
    edits = Edits(job, found, _zeros_restored(found, listed))
    with job.blaming(KEY):
        meant = {*listed, *(one.station for one in found.book.setups), *edits.points}
        meant.update(name for one in found.surveys for name in one.network.names)
        levelled = [_levelled(job, part, book, meant) for part, book in found.levels]
        surveys, fieldwork = [edits.renamed(one) for one in (*found.surveys, *levelled)], None
        if found.book.readings:
            firm = listed.union(*(one.network.names for one in surveys))
            survey, fieldwork = reduce_book(job, found, edits, firm, control, with_details)
            surveys.insert(0, survey)
        survey = _joined(surveys, control is not None)
    if job.options["rename"]:
        ask_about_namesakes(job.inquiry(KEY), survey.network.names)
    return survey, edits, fieldwork


def _zeros_restored(found: Observations, listed: set[str]) -> dict[str, str]:
    """GSI fills names with zeros, so it cannot tell 007 from 7."""
    padded = {name.lstrip("0"): name for name in listed if name.startswith("0")}
    if not (padded and "GSI" in found.book.format):
        return {}
    names = set(found.names)
    return {bare: name for bare, name in padded.items() if bare in names and bare not in listed and name not in names}


def _levelled(job: Job, part: Part, book: Fieldbook, meant: Collection[str]) -> Survey:
    """A turning point stays only if other work has its name, and the level does not use that name again."""
    book, builder = replace(book, notes=list(book.notes), warnings=list(book.warnings)), Builder()
    with part.reading(job.inquiry(KEY)) as inquiry:
        visits = [target.point for target in book.targets()]
        kept = {name for name in book.points() if name in meant and (not name.isdigit() or visits.count(name) < 2)}
        for leg in make_legs(book, identify(book, {}, kept, (), inquiry)):
            builder.add(DH, leg.start, leg.end, leg.rise, np.nan, leg.line, length=leg.length or np.nan)
        survey = Survey(builder.network(), angle_unit="", notes=book.notes, warnings=book.warnings)
    return placed(survey, part)


def _joined(surveys: list[Survey], has_list: bool) -> Survey:
    """A Gama file's own axes hold for all, so they cannot meet geocentric vectors."""
    network = reduce(Network.joined, (one.network for one in surveys))
    if not len(network):
        raise GeocoreError("error.no_network")
    own = next((one for one in surveys if one.has_own_axes), None)
    if own and any(one.network.has(VECTOR).any() and not one.has_own_axes for one in surveys):
        raise GeocoreError("error.gama_with_vectors")
    marks = [one for survey in surveys for one in survey.marks]
    if has_list or any(one.held.any() and not one.yields for one in marks):
        marks = [one for one in marks if one.held.any() or not one.yields]
    return Survey(
        network,
        angle_unit=next((one.angle_unit for one in surveys if one.angle_unit), "gon"),
        marks=tuple(marks),
        axes=next((one.axes for one in ([own] if own else surveys) if one.axes is not None), None),
        a_priori=any(one.a_priori for one in surveys),
        codes={name: code for one in surveys for name, code in one.codes.items()},
        notes=[note for one in surveys for note in one.notes],
        remarks=[remark for one in surveys for remark in one.remarks],
        warnings=[warning for one in surveys for warning in one.warnings],
    )
