"""Stations moved to another epoch, as a report."""

from dataclasses import replace
from typing import Any

import numpy as np

from geocore.arrays import Array, pick
from geocore.coordinates.ellipsoid import GRS80
from geocore.coordinates.systems import System
from geocore.epochs import Earthquake, move_stations
from geocore.formats.tables import table as reader
from geocore.formats.tables.rules.magnitudes import FASTEST
from geocore.messages import GeocoreError, Message
from geocore.report.cells import length_text
from geocore.report.checks import doubts
from geocore.report.model import Chart, Column, Figure, Handover, Paper, Report, Table, column
from geocore.report.units import METRE, MILLIMETRE, YEAR, Unit
from geocore.tools import charts, maps
from geocore.tools.epoch.settings import EpochSettings
from geocore.tools.epoch.stations import AFTER, JUMP, SIGMA, VELOCITY, XYZ, Stations, place, valid_at
from geocore.tools.epoch.velocities import Velocities, find_velocities
from geocore.tools.job import Job
from geocore.tools.located import located
from geocore.tools.paper import old_beside_new, single_answer, system_title
from geocore.tools.positions import coordinate_columns, height_heading, point_headings
from geocore.tools.provenance import placed, titles, with_codes

_PER_YEAR = Unit("mm/a", 1000, 1)
_LARGEST_JUMP = 50  # metres; no earthquake has moved a station so far


def _epochs(job: Job, table: reader.Table, role: str, option: str, needed: Array) -> Array:
    """A station's own epoch, or else the option's."""
    given = job.epoch(option)
    epochs = table.column(role, blank=given or np.nan)
    if (missing := needed & np.isnan(epochs)).any():
        raise job.error(option, GeocoreError("error.epoch_needed", names=pick(table.names, missing)))
    if given and (own := needed & (epochs != given)).any():
        job.warnings.append(Message("warning.own_epochs", names=pick(table.names, own), option=job.label(option)))
    return np.where(needed, epochs, 0)


def compute(job: Job) -> Report:
    if (end := EpochSettings(job).end) is None:
        raise job.error("to", GeocoreError("error.target_epoch"))
    table = valid_at(job, job.table("stations"), end)
    with job.naming("stations", table):
        stations = place(job, table)
        after, jump, sigma = stations.vectors(AFTER), stations.vectors(JUMP), stations.vectors(SIGMA, sigmas=True)
    sigma = np.where(np.isnan(sigma), table.stack("sigma", blank=np.nan), sigma)
    velocities = find_velocities(job, stations, end)
    _check_sizes(job, table.names, np.fmax(*np.linalg.norm([velocities.values, after], axis=2)), jump)
    start = _epochs(job, table, "epoch", "from", np.ones(len(table.names), dtype=bool))
    shaken = ~(np.isnan(jump[:, 0]) & np.isnan(after[:, 0]))
    if (table.has("quake") or EpochSettings(job).quake or shaken.any()) and not shaken.all():
        job.warnings.append(Message("warning.no_displacement", names=pick(table.names, ~shaken)))
    after = np.where(np.isnan(after), velocities.values, after)
    quake = Earthquake(_epochs(job, table, "quake", "quake", shaken), np.nan_to_num(jump), after)
    moved = move_stations(stations.points, velocities.values, start, end, quake)
    sigmas = np.hypot(np.nan_to_num(sigma), (end - start)[:, None] * np.nan_to_num(velocities.sigmas))
    sigmas[np.isnan(sigma) & (np.isnan(velocities.sigmas) | (velocities.sigmas == 0))] = np.nan
    return _report(job, stations, moved, start, end, velocities, sigmas)


def _check_sizes(job: Job, names: list[str], speeds: Array, jumps: Array) -> None:
    warnings = []
    if (fast := speeds > FASTEST).any():
        warnings.append(Message("warning.fast", names=pick(names, fast), speed=float(speeds.max())))
    elif EpochSettings(job).velocity_unit == "mm" and 0 < speeds.max() < 1e-4:
        warnings.append(Message("warning.slow"))
    if (far := np.linalg.norm(jumps, axis=1) > _LARGEST_JUMP).any():
        warnings.append(Message("warning.large_jump", names=pick(names, far), limit=_LARGEST_JUMP))
    job.checks += doubts("motion", warnings)


def _positions(job: Job, stations: Stations, moved: Array) -> list[Column]:
    """In the form in which they were given; JSON always has X, Y and Z too."""
    if stations.system is None:
        return coordinate_columns(job, None, XYZ, moved)
    own = stations.system.from_cartesian(moved)
    own[np.isnan(stations.table.column("height", blank=np.nan)), 2] = np.nan
    hidden = [Column(axis, None, values, METRE) for axis, values in zip(XYZ, moved.T, strict=True)]
    return coordinate_columns(job, stations.system, stations.system.axes, own) + hidden


def _epoch_texts(epochs: Array) -> list[str]:
    return [f"{epoch:.3f}" for epoch in np.unique(epochs.round(3))]


def _route(job: Job, table: reader.Table, start: Array, end: float) -> Message:
    sources = titles(table, *sum(VELOCITY, ())) + ([job.label("velocities")] if job.text("velocities") else [])
    place = placed(table, job.system_name("system"), *XYZ, "lat", "lon", "east", "north", "height")
    return Message("route.moved", place=place, start=_epoch_texts(start), end=end, velocities=sources)


def _system_of(job: Job, stations: Stations) -> System:
    named = job.system("system")
    return stations.system or (replace(named.as_geodetic(), kind="geocentric") if named else System("", "geocentric"))


def _handovers(job: Job, stations: Stations) -> list[Handover]:
    system, table = stations.system, stations.table
    headings = point_headings(XYZ if system is None else system.axes[:2])
    if system and table.has("height"):
        headings["height"] = height_heading(table)
    name = system.name if system else job.system_name("system") or "GRS80/geocentric"
    return [
        Handover("points", "convert", "points", headings, {"from": name}),
        Handover("points", "transform", "common", headings, {"source_system": name, "mode": "fit"}),
        Handover("points", "transform", "apply", headings, system=job.system_name("system")),
    ]


def _report(
    job: Job, stations: Stations, moved: Array, start: Array, end: float, velocities: Velocities, sigmas: Array
) -> Report:
    names, points, lacking = stations.table.names, stations.points, velocities.interpolated
    shifts = moved - points
    local = (stations.frames @ shifts[..., None])[..., 0]
    positions = [column("id", names), *_positions(job, stations, moved)]
    answer = [one.key for one in positions]
    if np.isfinite(sigmas).any():
        positions += [column(role, values, MILLIMETRE) for role, values in zip(SIGMA[0], sigmas.T, strict=True)]
    positions.append(column("interpolated", lacking))
    details = [
        column("id", names),
        column("epoch", start, YEAR),
        *(column(role, row, METRE) for role, row in zip(sum(JUMP, ()), np.hstack([shifts, local]).T, strict=True)),
        *(column(role, row, _PER_YEAR) for role, row in zip(VELOCITY[0], velocities.values.T, strict=True)),
    ]
    summary = []
    if lacking.any():
        summary.append(Figure("error", float(sigmas[lacking].max()), MILLIMETRE, "error_interpolated"))
        errors = np.where(lacking[:, None], velocities.sigmas, np.nan).T
        details += [column(f"error_{role}", row, _PER_YEAR) for role, row in zip(VELOCITY[0], errors, strict=True)]
    largest = length_text(float(np.linalg.norm(shifts, axis=1).max()))
    report = Report(
        Message("verdict.moved", count=len(names), epoch=round(end, 4), largest=largest),
        [],
        [
            *summary,
            Figure("epoch", end, YEAR),
            *(Figure(f"mean_d{axis}", mean, METRE) for axis, mean in zip(XYZ, shifts.mean(axis=0), strict=True)),
        ],
        [
            Chart("shifts", lambda: _shift_bars(names, shifts)),
            Chart("shift_map", lambda: _shift_map(names, points, local, lacking), essential=True),
        ],
        [
            located(
                with_codes(Table("points", "moved", positions, flagged=lacking), stations.table),
                _system_of(job, stations),
            ),
            Table("shifts", "shift_table", details, flagged=lacking),
        ],
        handovers=_handovers(job, stations),
        route=[_route(job, stations.table, start, end)],
    )
    report.answer = single_answer(report.table("points"), *answer)
    report.paper = lambda report: _paper(job, report, stations, moved, start, end)
    return report


def _paper(job: Job, report: Report, stations: Stations, moved: Array, start: Array, end: float) -> Paper:
    old, new = ([one for one in _positions(job, stations, xyz) if one.label] for xyz in (stations.points, moved))
    points, more = report.table("points"), list(SIGMA[0])
    if points.flagged is not None and points.flagged.any():
        more.append("interpolated")
    table = old_beside_new(points, old, new, *more)
    system = system_title(job, stations.table)
    direction = Message("direction.epochs", system=system, start=_epoch_texts(start), end=end)
    return Paper(direction, [table], [report.table("shifts")], [table], ("points", "shifts"))


def _shift_bars(names: list[str], shifts: Array) -> dict[str, Any]:
    rows = charts.thinned(len(names), np.linalg.norm(shifts, axis=1))
    styles = zip(JUMP[0], (charts.BLUE, charts.AMBER, charts.GREEN), ("circle", "x", "square"), shifts.T, strict=True)
    traces = [
        charts.series(values, names, rows, Message(f"column.{role}"), colour, len(rows) <= 40, symbol)
        for role, colour, symbol, values in styles
    ]
    x, y = charts.named_axis(Message("column.id"), names, rows), charts.axis(Message("plot.shift"), zeroline=True)
    return charts.figure(traces, (len(rows), len(names)), xaxis=x, yaxis=y)


def _shift_map(names: list[str], points: Array, local: Array, lacking: Array) -> dict[str, Any]:
    geodetic = GRS80.to_geodetic(points)
    offsets = geodetic[:, 1::-1] - geodetic[0, 1::-1]
    offsets[:, 0] = ((offsets[:, 0] + np.pi) % (2 * np.pi) - np.pi) * np.cos(geodetic[:, 0].mean())
    groups = [
        (Message("plot.station"), ~lacking, charts.BLUE, "triangle-up"),
        (Message("column.interpolated"), lacking, charts.GREY, "circle-open"),
    ]
    titles = Message("role.east"), Message("role.north")
    return maps.vector_map(
        (offsets - offsets.mean(axis=0)) * 6.371e6,
        names,
        {Message("plot.horizontal"): local[:, :2]},
        groups,
        charts.map_axes(titles),
    )
