"""A network's tables of points: coordinates, control, relative ellipses and orientations."""

from dataclasses import dataclass, replace
from math import pi

import numpy as np

from geocore.arrays import Array, any_of, pick
from geocore.formats.tables import table as reader
from geocore.messages import Message
from geocore.network.adjusting import Adjusted
from geocore.network.control import control_parts
from geocore.network.details import Details
from geocore.network.precision import Ellipses, cofactors, deviations, measured_pairs, on_chart
from geocore.network.spaces import EarthScene
from geocore.report.model import Column, Table, Toggle, column
from geocore.report.units import ANGLE_UNITS, FINE_MILLIMETRE, METRE, MILLIMETRE, PPM, RATIO, Unit
from geocore.tools.job import Job
from geocore.tools.located import located
from geocore.tools.network.checks import Examination
from geocore.tools.network.naming import part_key
from geocore.tools.network.posing import Posed
from geocore.tools.positions import axis_label, grid_unit, height_unit
from geocore.tools.provenance import code_columns

_LOCAL = ("east", "north", "up")


def plan_labels(job: Job, posed: Posed) -> tuple[Message, Message]:
    """Beside a file's own x and y, or X, Y and Z, those letters are taken."""
    if posed.survey.axes is not None or posed.place.geocentric:
        return Message("column.east", letter="E"), Message("column.north", letter="N")
    return axis_label(job, "east", posed.place.system), axis_label(job, "north", posed.place.system)


def _shown_if(columns: list[Column], shown: bool) -> list[Column]:
    return columns if shown else [replace(one, label=None) for one in columns]


def _bearing_unit(posed: Posed) -> Unit:
    return replace(ANGLE_UNITS["gon" if posed.survey.angle_unit == "gon" else "deg"], digits=1)


def _ellipse_columns(posed: Posed, ellipses: Ellipses) -> list[Column]:
    return [
        column("major", ellipses.major, FINE_MILLIMETRE),
        column("minor", ellipses.minor, FINE_MILLIMETRE),
        Column("azimuth", Message("column.major_azimuth"), ellipses.azimuth, _bearing_unit(posed)),
    ]


@dataclass(frozen=True)
class _Points:
    """Those of the network that are observed, and then the details."""

    names: list[str]
    chart: Array
    covariances: Array
    status: Array

    @classmethod
    def of(cls, result: Adjusted, details: Details) -> "_Points":
        problem, placed = result.problem, np.flatnonzero(details.placed)
        rows, weighted = np.flatnonzero(problem.observed.any(axis=1)), any_of(problem.weighted)
        status = np.select([any_of(problem.control) & ~weighted, weighted], ["fixed", "weighted"], "")
        partly = (status != "") & any_of(problem.control != problem.observed)
        status = np.where(partly, np.where(problem.control[:, 0], "plan", "height"), status)
        return cls(
            [result.names[row] for row in rows.tolist()] + [details.names[row] for row in placed.tolist()],
            np.vstack([result.coordinates[rows], details.coordinates[placed]]),
            np.vstack([result.covariances[rows], details.covariances[placed]]),
            np.append(status[rows], ["detail"] * len(placed)),
        )


def _earth_columns(posed: Posed, result: Adjusted, points: _Points) -> tuple[list[Column], list[Column]]:
    """X, Y and Z where the control has no grid; and then also the latitude and longitude."""
    scene = result.solution.scene
    if not (isinstance(scene, EarthScene) and (posed.place.geocentric or scene.earth.true_north)):
        return [], []
    own = scene.earth.at(np.where(np.isnan(points.chart), scene.chart.mean(axis=0), points.chart))
    to_space = own.frames.mT if scene.earth.true_north else own.frames.mT @ np.linalg.inv(own.stretch)
    whole = np.where(np.isfinite(points.chart).all(axis=1), 0, np.nan)[:, None]
    sigmas = deviations(to_space @ np.nan_to_num(points.covariances) @ to_space.mT) + whole
    angles = own.geodetic[:, :2] + 0 * points.chart[:, :2]
    geodetic = [column(key, angles[:, at], ANGLE_UNITS["deg"]) for at, key in enumerate(("lat", "lon"))]
    return _xyz(own.geocentric + whole, sigmas, True, True) * posed.place.geocentric, geodetic * scene.earth.true_north


def _own_axes(posed: Posed, points: _Points) -> list[Column]:
    """The x, y and z of a file."""
    if (axes := posed.survey.axes) is None:
        return []
    order = np.abs(axes).argmax(axis=1)
    values, sigmas = points.chart[:, order] * axes.sum(axis=1) + 0.0, deviations(points.covariances)[:, order]
    return _xyz(values, sigmas, bool((axes < 0).any()), False)


def _xyz(values: Array, sigmas: Array, shows_plan: bool, shows_z: bool) -> list[Column]:
    columns = [column(axis, values[:, at], METRE) for at, axis in enumerate("xyz")]
    hidden = [Column(f"sigma_{axis}", None, sigmas[:, at], FINE_MILLIMETRE) for at, axis in enumerate("xyz")]
    return _shown_if(columns[:2], shows_plan) + _shown_if(columns[2:], shows_z) + hidden


def points_table(job: Job, posed: Posed, result: Adjusted, details: Details, named: set[str]) -> Table:
    points, system, (east, north) = _Points.of(result, details), posed.place.system, plan_labels(job, posed)
    names, chart, sigmas = points.names, points.chart, deviations(points.covariances)
    in_plan = bool(result.problem.observed[:, 0].any())
    in_height = bool(result.problem.observed[:, 2].any() or np.isfinite(details.coordinates[:, 2]).any())
    errors = [column(f"sigma_{axis}", sigmas[:, at], FINE_MILLIMETRE) for at, axis in enumerate(_LOCAL)]
    plan = [
        Column("east", east, chart[:, 0], grid_unit(system)),
        Column("north", north, chart[:, 1], grid_unit(system)),
    ]
    height = Column("height", Message(f"column.{posed.place.height_kind}"), chart[:, 2], height_unit(system))
    coded = [job.tables[key] for key in ("points", "approximate") if key in job.tables]
    coded.append(reader.Table(list(posed.survey.codes), [], {"code": list(posed.survey.codes.values())}))
    geocentric, geodetic = _earth_columns(posed, result, points)
    columns = [
        column("id", names),
        *plan,
        *_shown_if([height], bool(np.isfinite(chart[:, 2]).any())),
        *_shown_if(errors[:2], in_plan),
        *_shown_if(errors[2:], in_height),
        *_shown_if(_ellipse_columns(posed, Ellipses.of(points.covariances)), in_plan),
        *(geocentric or _own_axes(posed, points)),
        *geodetic,
        Column("control", Message("column.control"), points.status, terms="held."),
        *code_columns(names, *coded),
    ]
    table = Table("points", "network_points", columns, np.array([name in named for name in names]))
    return located(table, system) if in_plan else table


def control_table(job: Job, posed: Posed, examination: Examination, named: set[str]) -> Table:
    """Every given plan and height, with a tick box for holding it."""
    result, tied, offered = examination.result, posed.tied, posed.offered
    parts = control_parts(offered)
    points, axes = (
        np.array([point for point, _ in parts], dtype=int),
        np.array([name == "plan" for _, name in parts], dtype=bool),
    )
    own = np.where(np.column_stack([axes, axes, ~axes]), 0, np.nan)
    held = np.where(axes, tied.control[points, 0], tied.control[points, 2])
    misfit, (statistic, limits) = (tied.given - result.coordinates)[points] + own, np.full((2, len(parts)), np.nan)
    misfit[held] = np.nan
    if examination.tied and (test := examination.tied.unbent.control):
        places = [parts.index(part) for part in test.parts]
        misfit[places], statistic[places], limits[places] = test.misfit, test.tested.statistic, test.tested.limits
    for blame in examination.tied.gross if examination.tied else ():
        if blame.part:
            at, bent = parts.index(blame.part), examination.tied.unbent.solution.scene.chart if examination.tied else 0
            misfit[at], statistic[at], limits[at] = (
                (tied.given - bent)[points[at]] + own[at],
                blame.statistic,
                blame.critical,
            )
    given, (east, north), system = tied.given[points] + own, plan_labels(job, posed), posed.place.system
    names, in_plan, in_height = [result.names[point] for point in points], bool(axes.any()), bool((~axes).any())
    gaps = [column(f"misfit_{axis}", misfit[:, at], MILLIMETRE) for at, axis in enumerate(_LOCAL)]
    plan = [
        Column("east", east, given[:, 0], grid_unit(system)),
        Column("north", north, given[:, 1], grid_unit(system)),
    ]
    columns = [
        column("id", names),
        Column("part", None, [name for _, name in parts]),
        *_shown_if(plan, True),
        *_shown_if([column("height", given[:, 2], height_unit(system))], in_height),
        *_shown_if(gaps[:2], in_plan),
        *_shown_if(gaps[2:], in_height),
        column("statistic", statistic, RATIO),
        column("critical", limits, RATIO),
        Column("outlier", None, statistic > limits),
        Column("held", None, held),
    ]
    keys = [part_key(result.names, part) for part in parts]
    whole = np.array([name in job.options["release"] for name in names], dtype=bool)
    toggle = Toggle(Message("column.hold"), keys, held, whole, "release")
    return Table("control", "network_control", columns, np.array([name in named for name in names], dtype=bool), toggle)


def relative_table(posed: Posed, result: Adjusted) -> Table:
    """Between the two ends of each observed line."""
    solution, names = result.solution, np.array(result.names, dtype=object)
    starts, ends = measured_pairs(solution)
    blocks = result.unit_sigma**2 * on_chart(solution, starts, cofactors(solution, ends, starts))
    ellipses, lengths = Ellipses.of(blocks), np.hypot(*(result.coordinates[ends] - result.coordinates[starts])[:, :2].T)
    upright = result.problem.observed[starts, 2] & result.problem.observed[ends, 2]
    heights = column("sigma_up", np.where(upright, deviations(blocks)[:, 2], np.nan), FINE_MILLIMETRE)
    columns = [
        column("from", names[starts]),
        column("to", names[ends]),
        column("length", lengths, replace(METRE, digits=3)),
        *_ellipse_columns(posed, ellipses),
        *_shown_if([heights], bool(upright.any())),
        column("relative", ellipses.major / np.where(lengths > 0, lengths, np.nan), replace(PPM, digits=1)),
    ]
    return Table("relative", "relative", columns, folded=True)


def orientations_table(posed: Posed, result: Adjusted) -> Table:
    """The azimuth of each set's zero."""
    solution, network, naming = result.solution, result.problem.network, posed.naming
    sets, first = np.unique(np.where(result.used, network.sets, -1), return_index=True)
    sets, first = sets[sets >= 0], first[sets >= 0]
    sigmas = result.unit_sigma * np.sqrt(solution.adjustment.parameter_cofactors()[solution.setup.columns.sets[sets]])
    values = solution.orientations[sets] % (2 * pi) + (np.nan if result.problem.is_planned else 0)
    columns = [
        Column("station", Message("column.station"), [result.names[point] for point in network.start[first].tolist()]),
        *naming.line_columns(network.line[first]),
        column("orientation", values, naming.whole_angle),
        column("sigma", sigmas, naming.small_angle),
    ]
    return Table("orientations", "orientations", columns, folded=True)


def lost_points(result: Adjusted) -> list[str]:
    """Those whose observations are all left out."""
    network = result.problem.network
    reached = any_of(network.observed(np.ones(len(network), dtype=bool)))
    return pick(result.names, reached & ~result.problem.observed.any(axis=1))
