"""Converted points as a report."""

from dataclasses import dataclass, replace

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.systems import System, convert_points
from geocore.formats.tables import table as reader
from geocore.formats.tables.layout import HEIGHT_KINDS, role_label
from geocore.messages import Message
from geocore.report.checks import doubts
from geocore.report.model import Chart, Column, Figure, Handover, Paper, Report, Table, column
from geocore.report.units import ANGLE_UNITS, COUNT, FACTOR, METRE, Unit
from geocore.tools import charts
from geocore.tools.area_of_use import area_warnings
from geocore.tools.convert.choosing import NONE, needs_shift, travel
from geocore.tools.convert.points import sigma_columns
from geocore.tools.convert.settings import ConvertSettings, required_system
from geocore.tools.convert.shift import Arrival
from geocore.tools.convert.way import conversion_way
from geocore.tools.declarations import DRAWING
from geocore.tools.drawings.entry import carry, has_cargo
from geocore.tools.drawings.way import Listed
from geocore.tools.job import Job
from geocore.tools.located import located
from geocore.tools.paper import old_beside_new, single_answer
from geocore.tools.positions import (
    HEIGHTS,
    axis_label,
    coordinate_columns,
    ellipsoidal_heights,
    grid_unit,
    height_heading,
    height_unit,
    point_handovers,
    read_positions,
)
from geocore.tools.provenance import placed, with_codes


@dataclass(frozen=True)
class Conversion:
    job: Job
    table: reader.Table
    source: System
    target: System
    given: Array

    @property
    def keeps_heights(self) -> bool:
        """Whether a height is only beside the point on both sides, and so may be missing or levelled."""
        return self.source.on_ellipsoid and self.target.on_ellipsoid

    @property
    def angle(self) -> Unit:
        return ANGLE_UNITS[ConvertSettings(self.job).angles]

    def columns(self, system: System, points: Array) -> list[Column]:
        return coordinate_columns(self.job, system, system.axes, points, self.angle)


def compute(job: Job) -> Report:
    source, target = required_system(job, "from"), required_system(job, "to")
    table = job.optional_table("points") if job.text(DRAWING) else job.table("points")
    systems, listed = {"source": source.name, "target": target.name}, None
    report = Report(Message("verdict.drawing_converted", **systems), [], [Figure(*pair) for pair in systems.items()])
    if table:
        arrival, listed = _add_points(job, report, table, source, target)
    else:
        arrival = travel(job, report, [], NONE) if needs_shift(job, source, target) else None
        direction = Message("direction.systems", **systems)
        report.paper = lambda report: Paper(direction, [], _parameters(report), [], ("shift",))
    if has_cargo(job, table):
        carry(job, report, conversion_way(source, target, arrival), listed)
    return report


def _parameters(report: Report) -> list[Table]:
    return [one for one in report.tables if one.key == "shift"]


def _add_points(
    job: Job, report: Report, table: reader.Table, source: System, target: System
) -> tuple[Arrival | None, Listed | None]:
    report.headline = Message("verdict.converted", count=len(table.names), source=source.name, target=target.name)
    report.route = [
        Message("route.converted", source=placed(table, source.name, *source.axes, *HEIGHTS), target=target.name)
    ]
    with job.naming("points", table):
        given = read_positions(job, table, source, heights_matter=not target.on_ellipsoid)
        conversion = Conversion(job, table, source, target, given)
        points, arrival = _converted(conversion, report)
        lost = np.isnan(arrival.geodetic[:, 0]) if arrival else np.zeros(len(points), dtype=bool)
        if (target.projection or target.area or arrival) and not any(check.objects for check in job.checks):
            _check_area(conversion, points)
        sigmas, extras = sigma_columns(table, given, source, points, target), _extras(conversion, points)
    if conversion.keeps_heights:
        points = np.column_stack([points[:, :2], points[:, 2] + 0 * ellipsoidal_heights(table)])
    columns = [*conversion.columns(target, points), *(arrival.columns if arrival else ()), *sigmas, *extras]
    if arrival and table.has("height") and _height_sent(conversion) in ("orthometric", "elevation"):
        columns[2] = replace(columns[2], label=Message("column.orthometric"))  # which is why it has not changed
    if lost.any():
        columns = [replace(one, values=np.where(lost, np.nan, np.asarray(one.values))) for one in columns]
        facts = {"count": int((~lost).sum()), "total": len(lost), "source": source.name, "target": target.name}
        report.headline = Message("verdict.converted_some", **facts)
    if target.on_ellipsoid and table.has("orthometric"):
        columns.insert(3, column("orthometric", table.values["orthometric"], height_unit(target)))
    if not sigmas and any(role.startswith("sigma") for role in table.values):
        report.warnings.append(Message("warning.sigmas_lost"))

    result = Table("points", "converted", [column("id", table.names), *columns], lost if lost.any() else None)
    report.tables.insert(0, located(with_codes(result, table), target))
    has_heights = bool(np.isfinite(points[:, 2]).any())
    report.handovers = _handovers(target, _height_sent(conversion) if has_heights else None)
    report.answer = single_answer(result, "id", *target.axes[: 2 + has_heights])
    if target.kind in ("projected", "geodetic", "enu", "cartesian") and (~lost).sum() > 1:
        report.charts.append(Chart("positions", lambda: _map(conversion, points, ~lost)))
    report.paper = lambda report: _paper(conversion, report, arrival)
    return arrival, _listed(conversion, points, lost) if has_cargo(job, table) else None


def _listed(conversion: Conversion, points: Array, lost: Array) -> Listed:
    table, before = conversion.table, conversion.given
    if conversion.source.on_ellipsoid:
        before = np.column_stack([before[:, :2], before[:, 2] + 0 * ellipsoidal_heights(table)])
    return Listed.of(table, before, np.where(lost[:, None], np.nan, points))


def _converted(conversion: Conversion, report: Report) -> tuple[Array, Arrival | None]:
    """Until the caller blanks them, points that a grid does not reach stand where they would without a shift."""
    job, source, target = conversion.job, conversion.source, conversion.target
    if not needs_shift(job, source, target):
        return convert_points(conversion.given, source, target), None
    geodetic = source.to_geodetic(conversion.given)
    start = np.column_stack([geodetic[:, :2], _ellipsoidal(conversion, geodetic)])
    arrival = travel(job, report, conversion.table.names, start)
    if np.isfinite(start[:, 2]).any() and np.isnan(arrival.geodetic[:, 2]).all():
        if not (source.is_global and target.is_global):
            doubted = report.warnings if target.on_ellipsoid else job.warnings
            doubted.append(Message("warning.heights_stay", source=source.name))
        else:
            report.notes.append(Message("note.heights_stay"))
    return target.from_geodetic(np.where(np.isnan(arrival.geodetic), geodetic, arrival.geodetic)), arrival


def _ellipsoidal(conversion: Conversion, geodetic: Array) -> Array:
    """The heights that change with the datum; NaN for levelled ones, which do not, and for missing ones."""
    table = conversion.table
    if not conversion.keeps_heights:
        return geodetic[:, 2]
    if table.has("ellipsoidal") or table.has("geoid"):
        return ellipsoidal_heights(table)
    heights, kind = table.column("height", blank=np.nan), height_heading(table)
    if kind == "height" and np.isfinite(heights).any():
        choices = {one: role_label(one) for one in HEIGHT_KINDS}
        kind = conversion.job.inquiry("points").ask("shifted_height", Message("question.shifted_height"), choices)
    return heights if kind == "ellipsoidal" else np.full(len(heights), np.nan)


def _check_area(conversion: Conversion, points: Array) -> None:
    target, maybe_swapped = conversion.target, conversion.source.kind == "geodetic"
    if target.datum is not None:
        warnings = area_warnings(conversion.table.names, target.to_geodetic(points), target, maybe_swapped)
        conversion.job.checks += doubts("zone", warnings)


def _paper(conversion: Conversion, report: Report, arrival: Arrival | None) -> Paper:
    table, source, target, result = conversion.table, conversion.source, conversion.target, report.tables[0]
    given, own_zones = conversion.given.copy(), table.has("meridian", "east")
    if own_zones:  # they have been brought into one, and are printed as they were written
        given[:, :2] = table.stack("east", "north")
    if source.on_ellipsoid:
        given[:, 2] = ellipsoidal_heights(table)
    changes_heights = arrival is not None and bool(np.isfinite(arrival.geodetic[:, 2]).any())
    count = 2 if conversion.keeps_heights and not changes_heights else 3
    old = conversion.columns(source, given)[:count]
    if own_zones:
        old.insert(2, Column("meridian", Message("role.meridian"), table.column("meridian"), COUNT))
    passed_on = [
        one.key for one in result.pick(*target.axes[count:], "orthometric") if np.isfinite(np.asarray(one.values)).any()
    ]
    printed = old_beside_new(result, old, result.pick(*target.axes[:count]), *passed_on)
    direction = Message("direction.systems", source=source.name, target=target.name)
    return Paper(direction, [printed], _parameters(report), [printed], ("shift",))


def _extras(conversion: Conversion, points: Array) -> list[Column]:
    """Scale and convergence of the grid involved; direction cosines of Cartesian coordinates."""
    source, target = conversion.source, conversion.target
    if target.projection:
        return _distortion(conversion, target, points)
    if target.kind == "geodetic" and source.projection and not conversion.table.has("meridian"):
        return _distortion(conversion, source, conversion.given)  # rows with zones of their own have other scales
    if target.kind != "cartesian" or conversion.table.has("meridian"):
        return []
    length = np.linalg.norm(points, axis=1)
    cosines = points.T / np.where(length > 0, length, np.nan)
    return [
        column("radius", length, METRE),
        *(column(f"cos_{axis}", row, FACTOR) for axis, row in zip("xyz", cosines, strict=True)),
    ]


def _distortion(conversion: Conversion, system: System, points: Array) -> list[Column]:
    assert system.projection
    geodetic = system.to_geodetic(points)
    scale, convergence = system.projection.distortion(geodetic)
    scales = [column("scale", scale, FACTOR)]
    if not system.projection.conformal:
        across = column("scale_parallel", system.projection.parallel_scale(geodetic), FACTOR)
        scales = [Column("scale", Message("column.scale_meridian"), scale, FACTOR), across]
    return [*scales, column("convergence", convergence, conversion.angle)]


def _height_sent(conversion: Conversion) -> str:
    """The heading of the third coordinate. A height that was only passed on keeps its kind."""
    table = conversion.table
    if not conversion.keeps_heights or table.has("ellipsoidal") or table.has("geoid"):
        return conversion.target.axes[2]
    if question := conversion.job.inquiry("points").questions.get("shifted_height"):
        return question.answer or "height"
    return "orthometric" if table.has("orthometric") else height_heading(table)


def _handovers(system: System, third: str | None) -> list[Handover]:
    found = point_handovers(system.name, system.axes, third, system.on_ellipsoid)
    return found if system.on_ellipsoid or system.kind == "geocentric" else found[:1]


def _map(conversion: Conversion, points: Array, found: Array) -> dict[str, object]:
    job, system, names = conversion.job, conversion.target, conversion.table.names
    if system.kind == "geodetic":
        axes, points = charts.geographic_axes(float(points[:, 0].mean())), np.degrees(points[:, 1::-1])
    else:
        unit, titles = grid_unit(system), [axis_label(job, axis, system) for axis in system.axes]
        axes, points = charts.map_axes((titles[0], titles[1]), unit=unit.symbol), points * unit.factor
        if system.projection and system.projection.directions[0] == "west":  # north stays up
            axes = {name: axis | {"autorange": "reversed"} for name, axis in axes.items()}
    rows = np.flatnonzero(found)[charts.thinned(int(found.sum()))]
    trace = charts.markers(points, names, rows, Message("column.id"), color=charts.BLUE, symbol="triangle-up")
    return charts.figure([trace], (len(rows), int(found.sum())), **axes)
