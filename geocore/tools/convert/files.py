"""A datum shift from a file: a grid, or a saved transformation."""

import re
from contextlib import suppress

import numpy as np

from geocore.arrays import Array, padded
from geocore.coordinates.catalogue import find_system
from geocore.coordinates.rasters import Declared, Grid
from geocore.coordinates.systems import System
from geocore.messages import GeocoreError, Message
from geocore.tools.attachments import Attachment, grid_summary
from geocore.tools.convert.fits import by_fit, is_saved_fit, saved_job
from geocore.tools.convert.shift import Arrival, Journey
from geocore.tools.coverage import coverage_check
from geocore.tools.job import Job

_KEY = "shift_file"
_SAME_SHAPE = 1.0  # metres by which the axes that a grid states may differ from the ellipsoid's


def _file(job: Job) -> Attachment:
    if (file := job.file(_KEY)) is None:
        raise GeocoreError("error.no_shift_file")
    return file


def describe_file(job: Job) -> Message:
    if is_saved_fit(file := _file(job)):
        fit = saved_job(file)[0]
        source, target = (fit.system_name(key) or "?" for key in ("source_system", "target_system"))
        return Message("direction.systems", source=source, target=target)
    return grid_summary(_shift_grid(file))


def _shift_grid(file: Attachment) -> Grid:
    if file.grid.is_geoid:
        raise GeocoreError("error.geoid_as_shift")
    return file.grid


def by_file(journey: Journey) -> Arrival:
    job = journey.job
    job.ask_if_detached(_KEY)
    with job.blaming(_KEY):
        if is_saved_fit(file := _file(job)):
            return by_fit(journey, file)
        inverse = _is_backwards(journey, _shift_grid(file))

    def move(geodetic: Array) -> Array:
        return padded(file.grid.shifted(geodetic, inverse))

    moved = move(journey.geodetic)
    north, east = np.degrees((np.nan_to_num(moved) if inverse else journey.geodetic)[:, :2]).T
    journey.report.checks.append(coverage_check(journey.names, file.grid, north, east, np.isfinite(moved[:, 0])))
    journey.report.notes.append(Message("note.grid_accuracy"))
    way = Message("shift.grid_reversed" if inverse else "shift.grid", name=file.name)
    return Arrival(moved, way, move)


def _resolved(declared: Declared) -> Declared:
    """With the name and the ellipsoid that its code stands for."""
    with suppress(GeocoreError):
        if declared.code:
            system = find_system(str(declared.code))
            return Declared(system.datum or "", system.ellipsoid, declared.code)
    return declared


def _is_named(declared: Declared, system: System) -> bool:
    """NTv2 has eight letters for a name, and may add a year or drop a version: DHDN90, RGF93."""
    if declared.code:
        return declared.name == system.datum
    stated, own = (re.sub(r"[^A-Z\d+]", "", name.upper()) for name in (declared.name, system.datum or ""))
    with_year = re.fullmatch(rf"{re.escape(own)}\d\d", stated) or re.fullmatch(rf"{re.escape(stated)}V\d", own)
    return bool(stated and own and (stated == own or with_year))


def _is_shaped(declared: Declared, system: System) -> bool:
    return declared.ellipsoid is None or declared.ellipsoid.is_like(system.ellipsoid, _SAME_SHAPE)


def _is_backwards(journey: Journey, grid: Grid) -> bool:
    """The ellipsoids that the grid states rule a direction out, and its names make one certain."""
    stated, systems = (_resolved(grid.source), _resolved(grid.target)), (journey.source, journey.target)
    ways = {"forward": systems, "backward": systems[::-1]}
    possible = [way for way, pair in ways.items() if all(map(_is_shaped, stated, pair))]
    named = {way: sum(map(_is_named, stated, ways[way])) for way in possible}
    if len(certain := [way for way, count in named.items() if count == 2]) == 1:
        return certain == ["backward"]
    labels = {
        way: Message("choice.grid_leads", source=one.name, target=other.name) for way, (one, other) in ways.items()
    }
    facts = {"source": stated[0].name or "?", "target": stated[1].name or "?"}
    inquiry = journey.job.inquiry(_KEY)
    # The key names the datums, so that an answer does not outlast a change of the systems.
    key = "_to_".join(re.sub(r"\W", "", system.datum or "").lower() for system in systems)
    if not possible:
        return inquiry.insist(key, Message("question.grid_differs", **facts), labels) == "backward"
    choices = {way: labels[way] for way in sorted(possible, key=lambda way: -named[way])}
    return inquiry.ask(key, Message("question.grid_direction", **facts), choices) == "backward"
