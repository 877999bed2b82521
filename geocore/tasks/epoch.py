"""The epoch tool."""

from typing import Any

import numpy as np

from geocore.arrays import Array, pick
from geocore.coordinates.ellipsoid import GRS80, near_surface
from geocore.epochs import Earthquake, interpolate_velocities, move_stations
from geocore.formats.tables import table as reader
from geocore.formats.tables.layout import Layout
from geocore.messages import GeocoreError, Message
from geocore.report.cells import length_text
from geocore.report.model import METRE, MILLIMETRE, YEAR, Chart, Figure, Handover, Report, Table, Unit, column
from geocore.tasks import charts
from geocore.tasks.job import Example, Input, Job, Option, Tool
from geocore.tasks.positions import DECIMAL_OPTION, coordinate_columns, point_headings

_XYZ = ("x", "y", "z")
_FASTEST = 0.3  # m/year; no plate moves faster
_PER_YEAR = Unit("mm/a", 1000, 1)


def _triples(pattern: str) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The roles of a vector in geocentric axes, and in east, north and up."""
    return tuple(map(pattern.format, "xyz")), tuple(map(pattern.format, "enu"))


_VELOCITY, _JUMP, _AFTER, _VELOCITY_SIGMA = map(_triples, ("v{}", "d{}", "v{}_after", "sigma_v{}"))
_SIGMA = ("sigma_x", "sigma_y", "sigma_z"), ("sigma_east", "sigma_north", "sigma_up")
_LAYOUT = Layout(
    (
        *_XYZ,
        *sum(_VELOCITY, ()),
        "epoch",
        "quake",
        *sum(_JUMP + _AFTER, ()),
        "sigma",
        *sum(_SIGMA + _VELOCITY_SIGMA, ()),
    ),
    ((_XYZ,), _VELOCITY),
    (_XYZ + _VELOCITY[0], (*_XYZ, *_VELOCITY[0], "epoch")),
    aliases={"dh": "du"},
    sparse=sum(_VELOCITY, ()),
)


def _vectors(
    table: reader.Table, roles: tuple[tuple[str, ...], ...], frames: Array, unit: float = 1.0, sigmas: bool = False
) -> Array:
    """Geocentric rows from whichever triple each station has; NaN if it has neither."""
    blocks = []
    for triple in roles:
        block = table.stack(*triple, blank=np.nan) * [1.0 if role in table.with_unit else unit for role in triple]
        given = ~np.isnan(block)
        for row in np.flatnonzero(given.any(axis=1) & ~given.all(axis=1))[:1].tolist():
            raise table.error("error.blank", row, column=Message(f"role.{triple[given[row].argmin()]}"))
        blocks.append(block)
    local = blocks[1][..., None]
    turned = np.sqrt(frames.mT**2 @ local**2) if sigmas else frames.mT @ local
    return np.where(np.isnan(blocks[0]), turned[..., 0], blocks[0])


def _epochs(job: Job, table: reader.Table, role: str, option: str, needed: Array) -> Array:
    """A station's own epoch, or else the option's."""
    epochs = table.column(role, blank=job.epoch(option) or np.nan)
    if (missing := needed & np.isnan(epochs)).any():
        raise job.error(option, GeocoreError("error.epoch_needed", names=pick(table.names, missing)))
    return np.where(needed, epochs, 0)


def compute(job: Job) -> Report:
    if (end := job.epoch("to")) is None:
        raise job.error("to", GeocoreError("error.target_epoch"))
    table, unit = job.table("stations"), 1e-3 if job["velocity_unit"] == "mm" else 1.0
    names, points = table.names, table.stack(*_XYZ)
    with job.naming("stations", table):
        if (far := ~near_surface(points)).any():
            raise GeocoreError("error.not_geocentric", rows=(np.flatnonzero(far) + 1).tolist())
        frames = GRS80.frames_at(points)
        velocity, after = _vectors(table, _VELOCITY, frames, unit), _vectors(table, _AFTER, frames, unit)
        jump = _vectors(table, _JUMP, frames)
        velocity_sigma = _vectors(table, _VELOCITY_SIGMA, frames, unit, sigmas=True)
        sigma = _vectors(table, _SIGMA, frames, sigmas=True)
        sigma = np.where(np.isnan(sigma), table.stack("sigma", blank=np.nan), sigma)
        _check_speed(job, table, np.fmax(np.linalg.norm(velocity, axis=1), np.linalg.norm(after, axis=1)))
        if (lacking := np.isnan(velocity[:, 0])).any():
            if job["missing"] == "refuse" or lacking.all():
                raise GeocoreError("error.no_velocity", names=pick(names, lacking))
            velocity[lacking], velocity_sigma[lacking] = interpolate_velocities(
                points[~lacking], velocity[~lacking], points[lacking]
            )
            job.warnings.append(Message("warning.interpolated", names=pick(names, lacking)))
    start = _epochs(job, table, "epoch", "from", np.ones(len(names), dtype=bool))
    if (given := job.epoch("from")) and (own := start != given).any():
        job.warnings.append(Message("warning.own_epochs", names=pick(names, own)))
    shaken = ~(np.isnan(jump[:, 0]) & np.isnan(after[:, 0]))
    if (table.has("quake") or job["quake"].strip() or shaken.any()) and not shaken.all():
        job.warnings.append(Message("warning.no_displacement", names=pick(names, ~shaken)))
    quake = Earthquake(
        _epochs(job, table, "quake", "quake", shaken), np.nan_to_num(jump), np.where(np.isnan(after), velocity, after)
    )
    moved = move_stations(points, velocity, start, end, quake)
    sigmas = np.hypot(np.nan_to_num(sigma), (end - start)[:, None] * np.nan_to_num(velocity_sigma))
    sigmas[np.isnan(sigma) & (np.isnan(velocity_sigma) | (velocity_sigma == 0))] = np.nan
    return _report(job, names, points, moved, start, end, velocity, lacking, sigmas)


def _check_speed(job: Job, table: reader.Table, speeds: Array) -> None:
    if (fast := speeds > _FASTEST).any():
        facts = {"names": pick(table.names, fast), "speed": float(np.nanmax(speeds))}
        if job["velocity_unit"] == "auto" and not table.with_unit & {"vx", "ve"}:
            raise GeocoreError("error.velocity_unit", **facts)
        job.warnings.append(Message("warning.fast", **facts))
    elif job["velocity_unit"] == "mm" and 0 < np.nan_to_num(speeds).max() < 1e-4:
        job.warnings.append(Message("warning.slow"))


def _report(
    job: Job,
    names: list[str],
    points: Array,
    moved: Array,
    start: Array,
    end: float,
    velocity: Array,
    lacking: Array,
    sigmas: Array,
) -> Report:
    shifts = moved - points
    local = (GRS80.frames_at(points) @ shifts[..., None])[..., 0]
    positions = [column("id", names), *coordinate_columns(job, _XYZ, moved)]
    if np.isfinite(sigmas).any():
        positions += [column(role, values, MILLIMETRE) for role, values in zip(_SIGMA[0], sigmas.T, strict=True)]
    details = [
        column("id", names),
        column("epoch", start, YEAR),
        *(
            column(role, values, METRE)
            for role, values in zip(sum(_JUMP, ()), np.hstack([shifts, local]).T, strict=True)
        ),
        *(column(role, values, _PER_YEAR) for role, values in zip(_VELOCITY[0], velocity.T, strict=True)),
    ]
    largest = length_text(float(np.linalg.norm(shifts, axis=1).max()))
    headings = point_headings(_XYZ)
    return Report(
        Message("verdict.moved", count=len(names), epoch=round(end, 4), largest=largest),
        "doubt" if job.warnings else "good",
        [
            Figure("epoch", end, YEAR),
            *(Figure(f"mean_d{axis}", mean, METRE) for axis, mean in zip(_XYZ, shifts.mean(axis=0), strict=True)),
        ],
        [
            Chart("shifts", lambda: _shift_bars(names, shifts)),
            Chart("shift_map", lambda: _shift_map(names, points, local, lacking)),
        ],
        [
            Table("points", "moved", [*positions, column("interpolated", lacking)], flagged=lacking),
            Table("shifts", "shift_table", details, flagged=lacking),
        ],
        handovers=[
            Handover("points", "convert", "points", headings, {"from": "GRS80/geocentric"}),
            Handover("points", "transform", "common", headings, {"source_system": "GRS80/geocentric", "mode": "fit"}),
            Handover("points", "transform", "apply", headings),
        ],
    )


def _shift_bars(names: list[str], shifts: Array) -> dict[str, Any]:
    rows = charts.thinned(len(names), np.linalg.norm(shifts, axis=1))
    styles = zip(_JUMP[0], (charts.BLUE, charts.AMBER, charts.GREEN), ("circle", "x", "square"), shifts.T, strict=True)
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
    return charts.vector_map(
        (offsets - offsets.mean(axis=0)) * 6.371e6, names, {Message("plot.horizontal"): local[:, :2]}, groups, titles
    )


TOOL = Tool(
    "epoch",
    (Input("stations", lambda job: _LAYOUT),),
    (
        Option("to", "epoch", leading=True, topic="to_epoch"),
        Option("from", "epoch", leading=True, topic="from_epoch"),
        Option("velocity_unit", choices=("auto", "m", "mm")),
        Option("missing", choices=("interpolate", "refuse")),
        Option("quake", "epoch", advanced=True),
        DECIMAL_OPTION,
    ),
    (
        Example("idil_epochs", {"stations": "idil_stations.csv"}, {"to": "2014.51"}),
        Example(
            "earthquake",
            {"stations": "invented_earthquake.csv"},
            {"to": "2024.0", "from": "2005.0", "quake": "06.02.2023"},
        ),
    ),
    compute,
)
