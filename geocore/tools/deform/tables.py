"""The deformation tool's tables."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geocore.arrays import Array, any_of, pick
from geocore.deformation.comparing import Deformation
from geocore.deformation.series import Series, Velocities
from geocore.messages import Message
from geocore.report.model import Column, Table, column
from geocore.report.units import ANGLE_UNITS, COUNT, FINE_MILLIMETRE, FINE_RATIO, MILLIMETRE, RATIO, YEAR, Unit
from geocore.tools.deform.epochs import Surveyed
from geocore.tools.deform.places import Places
from geocore.tools.job import Job
from geocore.tools.located import located
from geocore.tools.positions import grid_unit, height_unit

_AXES = ("east", "north", "up")
_SPEED = Unit("mm/a", 1000, 2)


def _known(columns: list[Column]) -> list[Column]:
    """A column of numbers without any is only in JSON."""
    return [
        one if not one.unit or np.isfinite(np.asarray(one.values)).any() else replace(one, label=None)
        for one in columns
    ]


def _vectors(values: Array, sigmas: Array) -> list[Column]:
    return [
        *(column(f"d{axis[0]}", values[:, at], FINE_MILLIMETRE) for at, axis in enumerate(_AXES)),
        *(column(f"sigma_{axis}", sigmas[:, at], FINE_MILLIMETRE) for at, axis in enumerate(_AXES)),
    ]


def _positions(places: Places, names: list[str]) -> list[Column]:
    (east, north, height), unit = places.of(names).T, grid_unit(places.system)
    if np.isnan(east).all():
        return []
    return [
        Column("east", places.labels[0], east, unit),
        Column("north", places.labels[1], north, unit),
        column("height", height, height_unit(places.system)),
    ]


def points_table(found: Deformation, places: Places) -> Table:
    last, ellipses = found.last, found.last.ellipses
    released = np.isin(last.names, found.released)
    status = np.select([last.moved, last.stable, released], ["moved", "stable", "released"], "unmoved")
    columns = [
        column("id", last.names),
        Column("", Message("column.status"), status, terms="movement."),
        *_vectors(last.displacements, last.sigmas),
        column("statistic", last.tested.statistic, RATIO),
        column("critical", last.tested.limits, RATIO),
        column("detectable", last.detectable, MILLIMETRE),
        column("major", ellipses.major, FINE_MILLIMETRE),
        column("minor", ellipses.minor, FINE_MILLIMETRE),
        Column("azimuth", Message("column.major_azimuth"), ellipses.azimuth, replace(ANGLE_UNITS["gon"], digits=1)),
        *_positions(places, last.names),
        Column("moved", None, last.moved),
        Column("reference", None, last.stable),
    ]
    table = Table("points", "displacements", _known(columns), last.moved)
    return located(table, places.system) if np.isfinite(places.of(last.names)[:, 0]).all() else table


def epochs_table(job: Job, epochs: Sequence[Surveyed], found: Deformation, years: list[float]) -> Table:
    tests = [None, *(step.congruence for step in found.steps)]
    columns = [
        Column("", Message("column.input"), [job.label(one.key) for one in epochs]),
        Column("input", None, [one.key for one in epochs]),
        Column("kind", Message("column.kind"), [one.kind for one in epochs], terms="epoch_kind."),
        Column("epoch", Message("column.year"), np.array(years or [np.nan] * len(epochs)), YEAR),
        column("points", [int(np.isfinite(one.epoch.coordinates).any(axis=1).sum()) for one in epochs], COUNT),
        column("observations", [one.observations for one in epochs], COUNT),
        Column("removed", Message("column.removed_count"), [len(one.removed) for one in epochs], COUNT),
        column("dof", [one.epoch.dof for one in epochs], COUNT),
        column("m0", np.array([one.epoch.m0 for one in epochs], dtype=float), FINE_RATIO),
        column("statistic", np.array([one and one.statistic for one in tests], dtype=float), RATIO),
        column("critical", np.array([one and one.critical for one in tests], dtype=float), RATIO),
    ]
    return Table("epochs", "epochs", _known(columns))


def unmatched_table(job: Job, epochs: Sequence[Surveyed], series: Series) -> Table:
    """The points that are in no comparison."""
    compared = set(series.names)
    rows = [
        (name, one.key)
        for one in epochs
        for name in pick(one.epoch.names, any_of(np.isfinite(one.epoch.coordinates)))
        if name not in compared and name not in one.hidden
    ]
    columns = [
        column("id", [name for name, _ in rows]),
        Column("", Message("column.input"), [job.label(key) for _, key in rows]),
        Column("input", None, [key for _, key in rows]),
    ]
    return Table("unmatched", "unmatched", columns)


def series_table(series: Series, years: list[float]) -> Table:
    points, epochs = np.nonzero(np.isfinite(series.displacements).any(axis=2))
    moved = series.moved[points, epochs]
    columns = [
        column("id", np.array(series.names, dtype=object)[points]),
        Column("number", Message("column.epoch_number"), epochs + 1, COUNT),
        Column("epoch", Message("column.year"), np.array(years)[epochs] if years else epochs + np.nan, YEAR),
        *_vectors(series.displacements[points, epochs], series.sigmas[points, epochs]),
        column("significant", moved),
    ]
    return Table("series", "series", _known(columns), moved, folded=True)


def velocities_table(series: Series, found: Velocities, places: Places, years: list[float]) -> Table:
    """From true north where a system says where that is, as the Epochs tool takes them."""
    values, sigmas = found.values, found.sigmas
    if (turns := places.to_true_north(series.names)) is not None:
        values = (turns @ np.nan_to_num(values)[..., None])[..., 0] + 0 * values
        sigmas = np.sqrt(turns**2 @ np.nan_to_num(sigmas)[..., None] ** 2)[..., 0] + 0 * sigmas
    columns = [
        column("id", series.names),
        *(
            Column(f"v{axis[0]}", Message(f"column.velocity_{axis}"), values[:, at], _SPEED)
            for at, axis in enumerate(_AXES)
        ),
        *(
            Column(f"sigma_v{axis[0]}", Message(f"column.sigma_{axis}"), sigmas[:, at], _SPEED)
            for at, axis in enumerate(_AXES)
        ),
        column("significant", found.significant),
        column("uniform", found.uniform),
        *_positions(places, series.names),
        Column("epoch", None, np.array(years)[series.origins], YEAR),
    ]
    return Table("velocities", "point_velocities", _known(columns), found.significant)
