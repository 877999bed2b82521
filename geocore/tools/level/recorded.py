"""The heights that a level or a book recorded at the ends of its lines: as a check, and in place of known heights."""

from collections.abc import Iterable
from dataclasses import dataclass
from math import sqrt

import numpy as np

from geocore.arrays import pick
from geocore.formats.instruments.fieldbook import Fieldbook
from geocore.formats.instruments.visits import PLACEHOLDERS, Visit, Visits, is_placeholder
from geocore.levelling.network import Known, Network
from geocore.messages import Message
from geocore.report.cells import length_text
from geocore.tools.job import Job
from geocore.tools.level.settings import LevelSettings
from geocore.tools.level.survey import HELD

_LEAST_CONFLICT = 0.005  # metres
_NEAR = 2.0  # metres
_CARRIED = 2e-4  # metres within which a start height is the one that the level had computed for that point


@dataclass(frozen=True)
class _Recorded:
    visit: Visit
    height: float
    closes: bool = False


def _listed(heights: dict[str, float]) -> list[str]:
    return [f"{name} = {height:.4f} m" for name, height in heights.items()]


def _is_carried(book: Fieldbook, visits: Visits, start: Visit, height: float) -> bool:
    for visit in visits.by_point[start.point]:
        base = book.runs[visit.run].start_height
        if visit.run < start.run and base is not None and abs(base + visit.rise - height) < _CARRIED:
            return True
    return False


def _entered(book: Fieldbook, visits: Visits) -> list[_Recorded]:
    """The heights that someone typed because they were known."""
    found = []
    for run, start in zip(book.runs, visits.starts, strict=True):
        end = visits.sighted[run.setups[-1].end]
        closing = run.closing if end.name != start.name else None
        if closing and closing.value in PLACEHOLDERS:
            closing = None
        if run.start_height is not None and (closing or not is_placeholder(run)):
            if not _is_carried(book, visits, start, run.start_height):
                found.append(_Recorded(start, run.start_height))
            if closing:
                found.append(_Recorded(end, closing.value, closes=True))
    return found


def _conflict(job: Job, book: Fieldbook, visits: Visits, starts: list[_Recorded]) -> Message | None:
    """The first start height that the levelling does not lead to from an earlier one."""
    kilometres = sum(run.length or 0 for run in book.runs) / 1000
    limit = max((LevelSettings(job).loop_tolerance or 0.015) * sqrt(kilometres), _LEAST_CONFLICT)
    references: dict[int, tuple[_Recorded, float]] = {}
    for one in starts:
        group, level = visits.level(one.visit)
        reference, its_level = references.setdefault(group, (one, level))
        levelled = reference.height + level - its_level
        if abs(one.height - levelled) > limit:
            return Message(
                "question.recorded_conflict",
                line=one.visit.line,
                name=one.visit.name,
                recorded=one.height,
                levelled=levelled,
                reference=_listed({reference.visit.name: reference.height}),
                size=length_text(abs(one.height - levelled)),
            )
    return None


def starting_heights(job: Job, book: Fieldbook, visits: Visits, network: Network, known: Known) -> Known:
    """The user's known heights; and for each connected part that has none, the file's."""
    parts = network.parts(np.ones(len(network.start), dtype=bool))
    part_of = dict(zip(network.names, parts.tolist(), strict=True))
    entered = [one for one in _entered(book, visits) if one.visit.name in part_of]
    tied = {part_of.get(name) for name in known.heights}
    loose = [one for one in entered if part_of[one.visit.name] not in tied]
    started = (_Recorded(start, run.start_height or 0.0) for run, start in zip(book.runs, visits.starts, strict=True))
    firsts = _one_for_each_part(loose if known.heights else started, part_of)
    conflict = _conflict(job, book, visits, [*firsts, *(one for one in entered if not one.closes)])
    if known.heights:
        if conflict:
            job.inquiry("observations").confirm("recorded", conflict)
        return _completed(job, known, entered + _nearly_known(book, visits, known), _by_name(firsts))

    heights, every = _by_name(firsts), _by_name(entered)
    held = {part_of[name] for name in every}
    every |= {name: height for name, height in heights.items() if part_of[name] not in held}
    choices = {"first": Message("choice.start_from", heights=_listed(heights))}
    if every != heights:
        choices["all"] = Message("choice.hold", heights=_listed(every))
    if conflict or every != heights:
        text = conflict or Message("question.recorded_offer")
        if job.inquiry("observations").ask("recorded", text, choices, offer=not conflict) == "all":
            heights = every
    job.remarks.append(Message("warning.recorded_datum", heights=_listed(heights)))
    for one in firsts[1:]:
        job.warnings.append(
            Message("warning.separate_part", names=pick(network.names, parts == part_of[one.visit.name]))
        )
    return Known(heights)


def _nearly_known(book: Fieldbook, visits: Visits, known: Known) -> list[_Recorded]:
    """A start of 100.000 is no placeholder where the known height is 100.900: one of them is mistyped."""
    return [
        _Recorded(start, run.start_height)
        for run, start in zip(book.runs, visits.starts, strict=True)
        if run.start_height in PLACEHOLDERS[2:] and abs(known.heights.get(start.name, 0) - run.start_height) < _NEAR
    ]


def _one_for_each_part(recorded: Iterable[_Recorded], part_of: dict[str, int]) -> list[_Recorded]:
    firsts: dict[int, _Recorded] = {}
    for one in recorded:
        if one.visit.name in part_of:
            firsts.setdefault(part_of[one.visit.name], one)
    return list(firsts.values())


def _by_name(recorded: list[_Recorded]) -> dict[str, float]:
    heights: dict[str, float] = {}
    for one in recorded:
        heights.setdefault(one.visit.name, one.height)
    return heights


def _completed(job: Job, known: Known, entered: list[_Recorded], added: dict[str, float]) -> Known:
    replaced = [
        name for name, height in _by_name(entered).items() if abs(known.heights.get(name, height) - height) > _CARRIED
    ]
    if replaced and len(known.heights) == 1:  # then nothing else would show a mistyped one
        facts = {"name": replaced[0], "known": known.heights[replaced[0]], "recorded": _by_name(entered)[replaced[0]]}
        job.inquiry("known").confirm("replaced", Message("question.lone_known", **facts))
    if replaced:
        job.remarks.append(Message("warning.recorded_replaced", names=replaced))
    if not added:
        return known
    job.inquiry("observations").confirm("detached", Message("question.detached", heights=_listed(added)))
    variances = None if known.covariance is None else np.append(known.covariance, [HELD] * len(added))
    return Known(known.heights | added, variances)
