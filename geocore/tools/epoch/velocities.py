"""Each station's velocity: its own, that of its name in the field, or one interpolated from its neighbours."""

from dataclasses import dataclass

import numpy as np

from geocore.arrays import Array, pick
from geocore.coordinates.plane import nearest_distances
from geocore.epochs import interpolate_velocities
from geocore.formats.tables.table import Table
from geocore.messages import GeocoreError, Message
from geocore.report.checks import doubts
from geocore.tools.epoch.settings import EpochSettings
from geocore.tools.epoch.stations import VELOCITY, VELOCITY_SIGMA, Stations, is_placed, place, valid_at
from geocore.tools.job import Job

_SAME_STATION = 2000  # metres; velocity tables round their positions
_NEAR = 50_000  # metres to the nearest station of a field, beyond which a velocity is a guess


@dataclass(frozen=True)
class Velocities:
    """Geocentric rows, filled in place."""

    values: Array
    sigmas: Array
    interpolated: Array

    @property
    def lacking(self) -> Array:
        return np.isnan(self.values[:, 0])


def find_velocities(job: Job, stations: Stations, epoch: float) -> Velocities:
    names = stations.table.names
    with job.naming("stations", stations.table):
        own, sigmas = stations.vectors(VELOCITY), stations.vectors(VELOCITY_SIGMA, sigmas=True)
    found = Velocities(own, sigmas, np.zeros(len(names), dtype=bool))
    _note_missing_vertical(job, "stations", stations.table)
    if field := job.optional_table("velocities"):
        field = valid_at(job, field, epoch)
        if found.lacking.any():
            _take_from_field(job, stations, field, found)
        else:
            job.warnings.append(Message("warning.field_unused"))
    if (lacking := found.lacking).any():
        if EpochSettings(job).missing == "refuse" or lacking.all():
            raise job.error("stations", GeocoreError("error.no_velocity", names=pick(names, lacking)))
        _interpolate(stations, stations.points[~lacking], found.values[~lacking], found.sigmas[~lacking], found)
        job.checks += doubts("velocities", [Message("warning.interpolated", names=pick(names, lacking))])
    job.checks += doubts("velocities", [])
    return found


def _note_missing_vertical(job: Job, key: str, table: Table) -> None:
    if table.has("ve") and not table.has("vu"):
        job.notes.append(job.about(key, Message("note.no_vertical")))


def _interpolate(stations: Stations, known: Array, velocities: Array, sigmas: Array, found: Velocities) -> None:
    rows = found.lacking
    found.values[rows], found.sigmas[rows] = interpolate_velocities(known, velocities, sigmas, stations.points[rows])
    found.interpolated[rows] = True


def _take_from_field(job: Job, stations: Stations, table: Table, found: Velocities) -> None:
    names, placed = stations.table.names, is_placed(table)
    _note_missing_vertical(job, "velocities", table)
    # Fields in east and north are often published relative to a plate.
    if table.has("ve") and not table.frames.get(""):
        job.inquiry("velocities").confirm("frame", Message("question.velocity_frame"))
    if not placed:
        table = _beside_stations(job, table, stations)
    with job.naming("velocities", table):
        field = place(job, table) if placed else _at_namesakes(table, stations)
        values, sigmas = field.vectors(VELOCITY), field.vectors(VELOCITY_SIGMA, sigmas=True)
    usable = np.isfinite(values[:, 0])
    rows = {name: row for row, name in enumerate(table.names) if usable[row] and "id" in table.texts}
    for station in np.flatnonzero(found.lacking).tolist():
        row = rows.get(names[station])
        if row is not None and _horizontal_gap(field, row, stations.points[station]) < _SAME_STATION:
            found.values[station], found.sigmas[station] = values[row], sigmas[row]
    if placed and usable.any() and EpochSettings(job).missing != "refuse" and (lacking := found.lacking).any():
        _interpolate(stations, field.points[usable], values[usable], sigmas[usable], found)
        job.notes.append(Message("warning.interpolated", names=pick(names, lacking)))
        if usable.sum() == 1:
            job.checks += doubts("velocities", [Message("doubt.one_station", names=pick(names, lacking))])
        if far := pick(pick(names, lacking), nearest_distances(stations.points[lacking], field.points[usable]) > _NEAR):
            job.checks += doubts("velocities", [Message("warning.far_from_field", names=far, limit=_NEAR // 1000)])


def _beside_stations(job: Job, table: Table, stations: Stations) -> Table:
    """The rows of a table without positions that name one of the stations."""
    wanted, first = set(stations.table.names), dict[str, int]()
    for row, name in enumerate(table.names):
        if name in wanted and first.setdefault(name, row) != row:
            raise job.error("velocities", table.error("error.name_twice", row, first=table.lines[first[name]]))
    if not first:
        facts = {"first": stations.table.names[:3], "second": table.names[:3]}
        raise job.error("velocities", GeocoreError("error.no_match", **facts))
    return table.take(list(first.values()))


def _at_namesakes(table: Table, stations: Stations) -> Stations:
    index = {name: row for row, name in enumerate(stations.table.names)}
    rows = [index[name] for name in table.names]
    return Stations(table, None, stations.points[rows], stations.frames[rows])


def _horizontal_gap(field: Stations, row: int, point: Array) -> float:
    return float(np.linalg.norm(field.frames[row, :2] @ (point - field.points[row])))
