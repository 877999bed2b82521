"""From a job's inputs and options to the problem that is adjusted."""

from dataclasses import dataclass, replace

import numpy as np

from geocore.arrays import Array, any_of, pick
from geocore.formats.surveys.survey import Survey
from geocore.messages import GeocoreError, Message
from geocore.network.kinds import COORDINATE, DISTANCE, GEOCENTRIC, SLOPE, VECTOR, Instrument
from geocore.network.model import LOCAL, XYZ, Builder, Network
from geocore.network.plane import in_plan
from geocore.network.problem import PARTS, Problem
from geocore.network.spaces import Earth
from geocore.network.vectors import in_local_axes
from geocore.tools.job import Job
from geocore.tools.namesakes import ask_about_namesakes
from geocore.tools.network import points as lists
from geocore.tools.network.assembly import assemble
from geocore.tools.network.fieldwork.edits import Edits
from geocore.tools.network.fieldwork.reducing import Fieldwork
from geocore.tools.network.naming import Naming, part_key
from geocore.tools.network.place import Place, find_place
from geocore.tools.network.reading import open_files, read_observations
from geocore.tools.network.settings import KEY, NetworkSettings
from geocore.tools.statistics import present


@dataclass(frozen=True)
class Posed:
    survey: Survey
    place: Place
    problem: Problem
    tied: Problem  # with its control, also where the datum is free
    offered: Array  # the coordinates that were given as control, released or not
    naming: Naming
    locked: Array  # rows that are out with their point
    edits: Edits
    fieldwork: Fieldwork | None  # if a total station's file was read

    @property
    def is_free(self) -> bool:
        return not self.problem.control.any()


def _instrument(settings: NetworkSettings) -> Instrument:
    direction = settings.sigma_direction or Instrument.direction
    return Instrument(
        *(direction, settings.sigma_zenith or direction, settings.sigma_distance or Instrument.distance, settings.ppm),
        *(settings.centring, settings.sigma_levelling, settings.sigma_vector, settings.vector_ppm, settings.antenna),
    )


def pose(job: Job, with_details: bool = True) -> Posed:
    """Without details, every point of a raw file is in the network, and the instrument orients nothing."""
    settings = NetworkSettings(job)
    open_files(job)
    job.optional_table("points")  # if it is in feet, pasted observations may be too
    found = read_observations(job)
    has_vectors = any(one.network.has(VECTOR).any() for one in found.surveys)
    control, approximate = (lists.read_points(job, key, has_vectors) for key in ("points", "approximate"))
    survey, edits, fieldwork = assemble(job, found, control, with_details)
    job.notes += [job.about(KEY, note) for note in survey.notes]
    job.remarks += [job.about(KEY, remark) for remark in survey.remarks]
    job.warnings += [job.about(KEY, warning) for warning in survey.warnings]
    place = find_place(job, survey, [one for one in (control, approximate) if one])
    problem = _with_points(job, survey, place, control, approximate)
    problem = replace(problem, network=_as_planned(job, problem.network))
    if settings.plan_only:
        problem, dropped = in_plan(
            problem, settings.refraction if settings.earth == "round" and survey.axes is None else None
        )
        job.notes.append(Message("note.plan_only", count=dropped))
    problem = in_local_axes(problem)
    _check_height(job, place, problem)
    if (settings.geoid_east or settings.geoid_north) and not (
        isinstance(place.space, Earth) and any(place.space.geoid_slope)
    ):
        raise job.error("geoid_east", GeocoreError("error.geoid_slope"))
    naming = Naming(problem.network, survey.angle_unit, found.files)
    problem, locked = _without_excluded(job, problem, naming)
    offered, tied = problem.control, _released(job, _in_datum(job, problem))
    return Posed(survey, place, _with_datum_points(job, tied), tied, offered, naming, locked, edits, fieldwork)


def _with_points(
    job: Job, survey: Survey, place: Place, control: lists.PointList | None, approximate: lists.PointList | None
) -> Problem:
    network, settings = survey.network, NetworkSettings(job)
    given, (held, chosen) = np.full((len(network.names), 3), np.nan), np.zeros((2, len(network.names), 3), dtype=bool)

    def take(names: list[str], chart: Array) -> tuple[Array, Array]:
        """The rows of the list that the network has, and their points."""
        points = np.array([network.index.get(name, -1) for name in names], dtype=int)
        rows = np.flatnonzero(points >= 0)
        given[points[rows]] = np.where(np.isnan(chart[rows]), given[points[rows]], chart[rows])
        return rows, points[rows]

    for marks in sorted(survey.marks, key=lambda one: bool(one.held.any())):
        rows, points = take(marks.names, place.chart(marks.coordinates, lists.XYZ if marks.geocentric else lists.PLANE))
        held[points] |= marks.held[rows]
        chosen[points] |= marks.chosen[rows]
    if approximate:
        with job.blaming("approximate"):
            kept = given.copy()
            take(approximate.table.names, place.chart(approximate.coordinates, approximate.form))
            given[held] = kept[held]
    if control:
        if (replaced := any_of(held | network.observed(network.trait("position")))).any():
            job.warnings.append(Message("warning.control_replaced", names=pick(network.names, replaced)))
            network, held = network.take(~network.trait("position")), held & False
        with job.blaming("points"):
            rows, points = take(control.table.names, place.chart(control.coordinates, control.form))
            _check_names(job, control.table.names, network, len(rows))
            held[points] = control.fixed[rows] & network.observed(np.ones(len(network), dtype=bool))[points].any(
                axis=1, keepdims=True
            )
            network = _with_weighted(job, network, control, rows, given, held)
    heights = given[np.isfinite(given[:, 2]), 2]
    height = settings.mean_height if job.options["mean_height"].strip() or not heights.size else float(heights.mean())
    return Problem(
        network, np.ones(len(network), dtype=bool), given, held, chosen, place.space, _instrument(settings), height
    )


def _check_names(job: Job, names: list[str], network: Network, shared: int) -> None:
    if not shared:
        raise GeocoreError("error.no_control_used", names=names)
    if unused := [name for name in names if name not in network.index]:
        job.notes.append(Message("note.control_unused", names=unused))
        ask_about_namesakes(job.inquiry("points"), [*unused, *network.names], among=unused)


def _with_weighted(
    job: Job, network: Network, control: lists.PointList, rows: Array, given: Array, held: Array
) -> Network:
    """Control with sigmas becomes observations, and is no longer `held`. A sigma of zero still holds."""
    sigmas, geocentric = control.sigmas()
    if NetworkSettings(job).datum != "weighted":
        if np.isfinite(sigmas).any():
            job.notes.append(Message("note.control_sigmas_unused"))
        return network
    builder, observed = Builder(), network.observed(np.ones(len(network), dtype=bool))
    for row in rows.tolist():
        name, line = control.table.names[row], control.table.lines[row]
        point = network.index[name]
        own = held[point] & (observed[point] | geocentric)
        if np.isnan(sigmas[row, own]).any():
            raise control.table.error("error.blank", row, column=Message("role.sigma"))
        own &= sigmas[row] > 0
        if own[0] != own[1] or (geocentric and own.any() and not own.all()):
            raise control.table.error("error.partly_weighted", row)
        kind, values, axes = (
            (GEOCENTRIC, control.coordinates[row], XYZ) if geocentric else (COORDINATE, given[point], LOCAL)
        )
        for axis in np.flatnonzero(own).tolist():
            builder.add(kind, name, name, values[axis], sigmas[row, axis], line, axis=axes[axis])
        held[point] &= ~own
    return network.joined(builder.network())


def _as_planned(job: Job, network: Network) -> Network:
    planned = np.isnan(network.value)
    if NetworkSettings(job).planning or (planned.any() and planned[~network.trait("position")].all()):
        return replace(network, value=np.full(len(network), np.nan))
    if planned.any():
        raise job.error(KEY, GeocoreError("error.partly_planned", line=int(network.line[planned.argmax()])))
    return network


def _check_height(job: Job, place: Place, problem: Problem) -> None:
    """A kilometre of height is 157 ppm of every distance."""
    if (
        not (isinstance(place.space, Earth) and problem.network.has(DISTANCE, SLOPE, VECTOR).any())
        or problem.is_planned
    ):
        return
    heights = problem.given[np.isfinite(problem.given[:, 2]), 2]
    if not (heights.any() or job.options["mean_height"].strip()):
        job.warnings.append(Message("warning.no_mean_height"))
    elif (assumed := ~problem.observed[:, 2] & np.isnan(problem.given[:, 2])).any():
        job.notes.append(Message("note.mean_height", height=problem.height, names=pick(problem.network.names, assumed)))
        if heights.size and (spread := float(np.ptp(heights))) > 100:
            job.remarks.append(Message("warning.heights_vary", spread=spread, ppm=spread / 2 / 6.371))


def _without_excluded(job: Job, problem: Problem, naming: Naming) -> tuple[Problem, Array]:
    """The option names observations, or points with all of theirs."""
    network = problem.network
    if not NetworkSettings(job).exclude:
        return problem, np.zeros(len(network), dtype=bool)
    keys = list(map(naming.key, range(len(network))))
    off = set(present(job, "exclude", [*keys, *network.names]))
    locked = network.touching(np.array([name in off for name in network.names]))
    return replace(problem, used=~locked & np.array([key not in off for key in keys])), locked


def _in_datum(job: Job, problem: Problem) -> Problem:
    datum = NetworkSettings(job).datum
    if datum == "weighted" and not problem.weighted.any():
        raise job.error("datum", GeocoreError("error.control_sigmas"))
    if datum != "fixed":
        return problem
    if not problem.control.any():
        raise job.error("points", GeocoreError("error.no_control"))
    return replace(problem.releasing(problem.weighted), held=problem.held | problem.weighted)


def _released(job: Job, problem: Problem) -> Problem:
    names, mask = problem.network.names, np.zeros(problem.held.shape, dtype=bool)
    places = {}
    for point in np.flatnonzero(problem.control.any(axis=1)).tolist():
        places[names[point]] = point, slice(0, 3)
        places |= {part_key(names, (point, part)): (point, axes) for part, axes in PARTS.items()}
    for key in present(job, "release", list(places)):
        mask[places[key]] = True
    return problem.releasing(mask)


def _with_datum_points(job: Job, problem: Problem) -> Problem:
    settings, names = NetworkSettings(job), problem.network.names
    chosen = problem.chosen
    if settings.datum == "free":
        chosen = chosen | (problem.control & chosen.any())
        problem = problem.releasing(problem.control | problem.held)
    if settings.datum_points:
        listed = set(present(job, "datum_points", [*names, "*"]))
        chosen = np.outer([name in listed or "*" in listed for name in names], [True] * 3)
    return replace(problem, chosen=chosen & problem.observed)
