"""From a total station's readings to a network's observations and its detail points."""

from collections.abc import Collection
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from geocore.arrays import Array, pick
from geocore.formats.joined import Files
from geocore.formats.questions import Question, Remedy, UnansweredError
from geocore.formats.stations.book import Book
from geocore.formats.surveys.survey import Marks, Survey
from geocore.messages import GeocoreError, Message
from geocore.network.sets.means import Sets
from geocore.network.sets.readings import V, on_one_circle, other_spots
from geocore.network.sets.sights import Sights
from geocore.network.sets.spots import shared_names
from geocore.tools.job import Job
from geocore.tools.network.fieldwork.edits import Edits
from geocore.tools.network.fieldwork.orienting import Orienting, orient
from geocore.tools.network.fieldwork.recorded import Recorded, plan_of
from geocore.tools.network.fieldwork.spots import Parting
from geocore.tools.network.points import PLANE, PointList
from geocore.tools.network.reading import Observations
from geocore.tools.network.settings import KEY, NetworkSettings

_TALL = 2.5, 8.0  # metres, of an instrument and of a target


@dataclass(frozen=True)
class Fieldwork:
    book: Book
    files: Files
    edits: Edits
    sets: Sets  # of the readings that are used
    sights: Sights  # their means
    in_network: Array
    tolerances: tuple[float, float, float]
    idle_zeniths: list[int]  # the lines of those that are left out

    @cached_property
    def rows(self) -> Array:
        """The book's row for each reading of the sets."""
        return np.flatnonzero(self.edits.used)

    @cached_property
    def detail_rows(self) -> Array:
        """One sight for each point that is not in the network."""
        firsts: dict[str, int] = {}
        for row in np.flatnonzero(~self.in_network).tolist():
            firsts.setdefault(self.sights.target[row], row)
        return np.array(list(firsts.values()), dtype=int)

    @cached_property
    def limits(self) -> Array:
        return self.sets.limits(self.tolerances)

    @cached_property
    def excesses(self) -> Array:
        """Each spread as a share of its limit."""
        return np.nan_to_num(self.sets.spreads / self.limits)

    def renames(self, means: Array) -> dict[str, str]:
        """For the keys of these means, names that no other point has."""
        found: dict[str, str] = {}
        for mean in means.tolist():
            name = f"{self.sights.target[mean]}~{self.sights.line[mean]}"
            found |= dict.fromkeys(self.edits.keys.naming(self.rows[self.sets.group == mean].tolist()), name)
        return found


def reduce_book(
    job: Job, found: Observations, edits: Edits, firm: Collection[str], control: PointList | None, with_details: bool
) -> tuple[Survey, Fieldwork]:
    """The `firm` points are no details."""
    book, inquiry, settings = found.book, job.inquiry(KEY), NetworkSettings(job)
    parting = Parting(inquiry, found.files, [*edits.stations, *edits.targets, *firm])
    sets, notes = _sets(job, found, edits, parting)
    sights = _sights(sets, edits.stations)
    setup_lines, recorded = [one.line for one in book.setups], Recorded(book, sights, edits.points)
    sights = sights.with_stations(parting.apart(sights.stations, recorded.moved_stations(firm), setup_lines))

    recorded, known = replace(recorded, sights=sights), _listed(control)
    use = "ignore" if control else recorded.use(inquiry)
    if use != "ignore":
        known = {name: plan_of(own[-1]) for name, own in recorded.given.items() if np.isfinite(own[-1].place[0])}
        firm = {*firm, *recorded.given}
    known = {name: known[name] for name in {*sights.station, *sights.target}.intersection(known)}
    on_plane = {name: place for name, place in known.items() if np.isfinite(place)}
    zeros = recorded.zeros(known if control else None)
    if control and control.form == PLANE:
        recorded.compare(control.table.names, control.coordinates, inquiry)
    setups, targets = shared_names(sights, firm, on_plane, zeros)
    sights = replace(
        sights,
        stations=parting.apart(sights.stations, setups, setup_lines),
        target=parting.apart(sights.target, targets, sights.line),
    )
    parting.ask()

    marks = (recorded.marks(use == "hold", inquiry, found.files),) if use != "ignore" else tuple[Marks, ...]()
    notes += _on_recorded(recorded, control is not None)
    in_network = sights.in_network(firm)
    orienting = orient(sights, in_network, known, zeros) if with_details else Orienting(in_network | sights.is_polar)
    sights, idle = _without_loose_zeniths(job, found.files, sights, firm)
    fieldwork = Fieldwork(book, found.files, edits, sets, sights, orienting.in_network, settings.set_tolerances(), idle)
    _ask_about_orientations(job, fieldwork, orienting)
    _ask_about_heights(job, fieldwork)
    network = sights.network(np.flatnonzero(orienting.in_network), orienting.azimuths)
    survey = Survey(network, book.format, book.angle_unit, marks, codes=_codes(fieldwork), warnings=book.warnings)
    return replace(survey, notes=book.notes + notes, remarks=book.remarks), fieldwork


def _sets(job: Job, found: Observations, edits: Edits, parting: Parting) -> tuple[Sets, list[Message]]:
    if not edits.used.any():
        raise job.error("readings_off", GeocoreError("error.no_network"))
    readings, turns = on_one_circle(edits.readings().take(np.flatnonzero(edits.used)))
    for setup, target, line in zip(readings.setup.tolist(), readings.target, readings.line.tolist(), strict=True):
        if target == edits.stations[setup]:
            text = GeocoreError("error.same_point", line=found.files.line(line), name=f"{target}→{target}")
            raise job.error("rename", text)
    readings = replace(readings, target=parting.apart(readings.target, other_spots(readings), readings.line))
    lines, lone = (
        [found.files.line(int(readings.line[row])) for row, is_sure in turns.items() if is_sure == own]
        for own in (True, False)
    )
    if lone:
        job.inquiry(KEY).confirm("reset", Message("question.circle_reset", lines=lone))
    instruments = np.array([one.instrument for one in found.book.setups])
    sets = Sets(readings, instruments, NetworkSettings(job).correct_faces)
    return sets, [Message("note.circle_turned", lines=lines)] if lines else []


def _sights(sets: Sets, stations: list[str]) -> Sights:
    first = sets.readings.take(sets.first)
    return Sights(stations, first.setup, first.target, sets.values, first.heights, first.line)


def _without_loose_zeniths(job: Job, files: Files, sights: Sights, firm: Collection[str]) -> tuple[Sights, list[int]]:
    """A backsight without a distance is often aimed at any height. Work without any distances needs its zeniths."""
    loose = sights.aimed_at({*firm, *sights.station}) & np.isfinite(sights.values[:, V]) & ~sights.is_polar
    if not (loose.any() and sights.is_polar.any()):
        return sights, []
    lines, choices = sights.line[loose].tolist(), {key: Message(f"choice.{key}_rows") for key in ("skip", "use")}
    text = Message("question.loose_zeniths", lines=list(map(files.line, lines)))
    if job.inquiry(KEY).ask("zeniths", text, choices, offer=True) == "use":
        return sights, []
    values = sights.values.copy()
    values[loose, V] = np.nan
    return replace(sights, values=values), lines


def _listed(control: PointList | None) -> dict[str, complex]:
    """The points that are fixed in plan, with NaN for places that are on no plane."""
    if control is None:
        return {}
    places = (control.coordinates[:, 1] + 1j * control.coordinates[:, 0]) * (1 if control.form == PLANE else np.nan)
    return {control.table.names[row]: complex(places[row]) for row in np.flatnonzero(control.fixed[:, 0]).tolist()}


def _on_recorded(recorded: Recorded, has_list: bool) -> list[Message]:
    notes = [Message("note.recorded_unused")] if has_list and recorded.book.coordinates else []
    if idle := recorded.idle():
        notes.append(Message("note.only_coordinates", names=idle))
    return notes


def _codes(fieldwork: Fieldwork) -> dict[str, str]:
    codes: dict[str, str] = {}
    for row, mean in zip(fieldwork.rows.tolist(), fieldwork.sets.group.tolist(), strict=True):
        if code := fieldwork.book.readings[row].code:
            codes.setdefault(fieldwork.sights.target[mean], code)
    return codes


def _setups_named(fieldwork: Fieldwork, setups: list[int]) -> list[Message]:
    lines = (fieldwork.files.line(fieldwork.book.setups[one].line) for one in setups)
    return [
        Message("at_line", name=fieldwork.sights.stations[one], line=line)
        for one, line in zip(setups, lines, strict=True)
    ]


def _ask_about_orientations(job: Job, fieldwork: Fieldwork, orienting: Orienting) -> None:
    if orienting.lost:
        keys = [*job.options["readings_off"], *(fieldwork.edits.keys.setups[one] for one in orienting.lost)]
        text = Message("error.unoriented", names=_setups_named(fieldwork, orienting.lost))
        remedy = Remedy(Message("action.setups_off"), {"readings_off": keys})
        raise UnansweredError(Question("network", text, {}, None, None, (remedy,)))
    if setups := fieldwork.sights.setup[list(orienting.azimuths)].tolist():
        job.inquiry(KEY).confirm("zero", Message("question.recorded_zero", names=_setups_named(fieldwork, setups)))


def _ask_about_heights(job: Job, fieldwork: Fieldwork) -> None:
    sights = fieldwork.sights
    matters = np.isfinite(sights.values[:, V]) & (fieldwork.in_network | sights.is_polar)
    lines = sights.line[matters & np.isnan(sights.heights).any(axis=1)].tolist()
    if NetworkSettings(job).plan_only:
        return
    if tall := sights.line[matters & (np.abs(sights.heights) > _TALL).any(axis=1)].tolist():
        job.inquiry(KEY).confirm("tall", Message("question.tall", lines=list(map(fieldwork.files.line, tall))))
    # A reflectorless shot has none, but so has a pole whose height was not entered.
    bare = matters & (sights.heights[:, 1] == 0)
    if (bare & ~fieldwork.in_network).any() and 2 * bare.sum() < matters.sum():
        names = pick(sights.target, bare & ~fieldwork.in_network)
        job.inquiry(KEY).confirm("no_pole", Message("question.zero_target", names=names))
    if lines:
        job.inquiry(KEY).confirm(
            "heights", Message("question.unrecorded_heights", lines=list(map(fieldwork.files.line, lines)))
        )
