"""The conversion tool."""

from dataclasses import replace

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.systems import System, convert_points, sigma_turns
from geocore.formats.tables import table as reader
from geocore.formats.tables.layout import Layout
from geocore.messages import GeocoreError, Message
from geocore.report.checks import doubts
from geocore.report.model import (
    ANGLE_UNITS,
    COUNT,
    FACTOR,
    METRE,
    MILLIMETRE,
    Chart,
    Column,
    Figure,
    Handover,
    Paper,
    Report,
    Table,
    column,
)
from geocore.tools import charts
from geocore.tools.declarations import Example, Input, Tool
from geocore.tools.job import Job
from geocore.tools.paper import old_beside_new, single_answer
from geocore.tools.positions import (
    HEIGHTS,
    area_warnings,
    axis_label,
    coordinate_columns,
    ellipsoidal_heights,
    height_heading,
    point_headings,
    read_positions,
    system_layout,
)
from geocore.tools.provenance import placed, with_codes
from geocore.tools.settings import (
    Choice,
    NamedSystem,
    Settings,
    axes_choice,
    decimal_choice,
)

_LOCAL_SIGMAS = ("sigma_east", "sigma_north", "sigma_up")


class ConvertSettings(Settings):
    source = NamedSystem("from", leading=True, topic="from_system")
    target = NamedSystem("to", leading=True, topic="to_system")
    angles = Choice("deg", "dms", "gon")
    axes = axes_choice()
    input_angles = Choice("deg", "gon", "packed", advanced=True)
    decimal = decimal_choice()


def _system(job: Job, key: str) -> System:
    if (system := job.system(key)) is None:
        raise job.error(key, GeocoreError("error.system_needed"))
    return system


def _sigma_roles(system: System) -> tuple[str, ...]:
    """None for distances and angles, whose sigmas would be no lengths."""
    if system.kind in ("polar", "cylindrical", "spherical"):
        return ()
    return tuple(f"sigma_{axis}" for axis in system.sigma_axes)


def _layout(job: Job) -> Layout:
    source, target = _system(job, "from"), ConvertSettings(job).target
    height_matters = source.on_ellipsoid and target is not None and not target.on_ellipsoid
    layout, sigmas = system_layout(source), _sigma_roles(source)
    if source.kind == "geocentric":
        sigmas += _LOCAL_SIGMAS
    if sigmas:
        sigmas += ("sigma", "sigma_plan") if "sigma_east" in sigmas else ("sigma",)
    return replace(
        layout,
        roles=layout.roles + sigmas,
        may_be_zero=sigmas,
        wanted=(HEIGHTS[:3],) if source.on_ellipsoid else (),
        expected={"": replace(job.expected("from"), height_matters=height_matters)},
    )


def compute(job: Job) -> Report:
    source, target = _system(job, "from"), _system(job, "to")
    with job.blaming("to"):
        convert_points(np.empty((0, 3)), source, target)
    table = job.table("points")
    with job.naming("points", table):
        given = read_positions(job, table, source, heights_matter=not target.on_ellipsoid)
        points = convert_points(given, source, target)
        if target.projection and not any(check.objects for check in job.checks):
            warnings = area_warnings(table.names, target.to_geodetic(points), target, source.kind == "geodetic")
            job.checks += doubts("zone", warnings)
        sigmas = _sigmas(table, given, source, target)
        # The scale of the chosen zone is not that of the rows' own.
        extras = [] if table.has("meridian") and not target.projection else _extras(job, given, points, source, target)
    if source.on_ellipsoid and target.on_ellipsoid:
        points = np.column_stack([points[:, :2], ellipsoidal_heights(table)])
    columns = [
        column("id", table.names),
        *coordinate_columns(job, target.axes, points, ANGLE_UNITS[ConvertSettings(job).angles]),
        *sigmas,
        *extras,
    ]
    if target.on_ellipsoid and table.has("orthometric"):
        columns.insert(4, column("orthometric", table.values["orthometric"], METRE))

    verdict = Message("verdict.converted", count=len(points), source=source.name, target=target.name)
    report = Report(verdict)
    if not sigmas and any(role.startswith("sigma") for role in table.values):
        report.warnings.append(Message("warning.sigmas_lost"))
    report.tables = [with_codes(Table("points", "converted", columns), table)]
    report.route = [
        Message("route.converted", source=placed(table, source.name, *source.axes, *HEIGHTS), target=target.name)
    ]
    report.summary = [Figure("source", source.name), Figure("target", target.name)]
    report.handovers = _handovers(
        target, _height_sent(table, source, target) if np.isfinite(points[:, 2]).any() else None
    )
    report.answer = single_answer(report.tables[0], "id", *target.axes[: 2 + np.isfinite(points[:, 2]).any()])
    if target.kind in ("projected", "geodetic", "enu", "cartesian") and len(points) > 1:
        report.charts.append(Chart("positions", lambda: _map(job, table.names, points, target)))
    report.paper = lambda report: _paper(job, report.tables[0], table, given, source, target)
    return report


def _paper(job: Job, result: Table, table: reader.Table, given: Array, source: System, target: System) -> Paper:
    # Rows with zones of their own have been brought into one, and are printed as they were written.
    given = table.stack("east", "north") if table.has("meridian", "east") else given
    count = 2 if source.on_ellipsoid and target.on_ellipsoid else 3
    old = coordinate_columns(job, source.axes[:2], given, ANGLE_UNITS[ConvertSettings(job).angles])
    if table.has("meridian", "east"):
        old.append(Column("meridian", Message("role.meridian"), table.column("meridian"), COUNT))
    if count == 3:
        third = ellipsoidal_heights(table) if source.on_ellipsoid else given[:, 2]
        old += coordinate_columns(job, source.axes[2:], third[:, None], ANGLE_UNITS[ConvertSettings(job).angles])
    passed_on = [
        one.key for one in result.pick(*target.axes[count:], "orthometric") if np.isfinite(np.asarray(one.values)).any()
    ]
    printed = old_beside_new(result, old, result.pick(*target.axes[:count]), *passed_on)
    return Paper(Message("direction.systems", source=source.name, target=target.name), [printed], results=[printed])


def _sigmas(table: reader.Table, given: Array, source: System, target: System) -> list[Column]:
    """Taken as uncorrelated. One that a missing sigma would have a part in is left empty."""
    if not any(role.startswith("sigma") for role in table.values):
        return []
    if source.kind == "geocentric" and not table.has("sigma_x") and any(map(table.has, _LOCAL_SIGMAS)):
        given, source = source.to_geodetic(given), replace(source, kind="geodetic")
    sigmas = table.stack(*_sigma_roles(source), blank=np.nan)
    sigmas = np.where(np.isnan(sigmas), table.stack("sigma", blank=np.nan), sigmas)
    if source.on_ellipsoid and not any(map(table.has, (*HEIGHTS, "sigma_up"))):
        sigmas[:, 2] = np.nan
    shares = sigma_turns(given, source, target) ** 2
    carried = np.sqrt(shares @ np.nan_to_num(sigmas)[..., None] ** 2)[..., 0]
    carried[(shares @ np.isnan(sigmas)[..., None])[..., 0] > 1e-9] = np.nan
    pairs = zip(target.sigma_axes, carried.T, strict=True)
    return [column(f"sigma_{axis}", values, MILLIMETRE) for axis, values in pairs if np.isfinite(values).any()]


def _extras(job: Job, given: Array, points: Array, source: System, target: System) -> list[Column]:
    """Scale and convergence of the grid involved; direction cosines of Cartesian coordinates."""
    for system, rows in ((target, points), (source, given)):
        if system.projection and (system is target or target.kind == "geodetic"):
            scale, convergence = system.projection.distortion(system.to_geodetic(rows))
            return [
                column("scale", scale, FACTOR),
                column("convergence", convergence, ANGLE_UNITS[ConvertSettings(job).angles]),
            ]
    if target.kind != "cartesian":
        return []
    length = np.linalg.norm(points, axis=1)
    cosines = points.T / np.where(length > 0, length, np.nan)
    return [
        column("radius", length, METRE),
        *(column(f"cos_{axis}", row, FACTOR) for axis, row in zip("xyz", cosines, strict=True)),
    ]


def _height_sent(table: reader.Table, source: System, target: System) -> str:
    """The heading of the third coordinate. A height that was only passed on keeps its kind."""
    if not (source.on_ellipsoid and target.on_ellipsoid) or table.has("ellipsoidal") or table.has("geoid"):
        return target.axes[2]
    return "orthometric" if table.has("orthometric") else height_heading(table)


def _handovers(system: System, third: str | None) -> list[Handover]:
    headings = point_headings(system.axes if third else system.axes[:2])
    if third and system.on_ellipsoid:
        headings["height"] = third
    handovers = [Handover("points", "convert", "points", headings, {"from": system.name})]
    if system.on_ellipsoid or system.kind == "geocentric":
        handovers += [
            Handover("points", "transform", "common", headings, {"source_system": system.name, "mode": "fit"}),
            Handover("points", "transform", "target", headings, {"target_system": system.name, "mode": "fit"}),
            Handover("points", "transform", "apply", headings, system=system.name),
        ]
    if system.on_ellipsoid and third:
        headings = headings | {"height": "ellipsoidal" if third == "height" else third}
        handovers += [
            Handover("points", "geoid", "control", headings | {"orthometric": "orthometric"}, {"system": system.name}),
            Handover("points", "geoid", "apply", headings, system=system.name),
        ]
    return handovers


def _map(job: Job, names: list[str], points: Array, system: System) -> dict[str, object]:
    axes = charts.map_axes((axis_label(job, system.axes[0]), axis_label(job, system.axes[1])))
    if system.kind == "geodetic":
        axes, points = charts.geographic_axes(float(points[:, 0].mean())), np.degrees(points[:, 1::-1])
    rows = charts.thinned(len(names))
    trace = charts.markers(points, names, rows, Message("column.id"), color=charts.BLUE, symbol="triangle-up")
    return charts.figure([trace], (len(rows), len(names)), **axes)


TOOL = Tool(
    "convert",
    (Input("points", _layout),),
    ConvertSettings.options(),
    (
        Example(
            "idil_projection", {"points": "idil_stations_2005.csv"}, {"from": "TUREF/geocentric", "to": "TUREF/TM42"}
        ),
        Example("zone_to_zone", {"points": "idil_ed50.csv"}, {"from": "ED50/TM42", "to": "ED50/UTM37N"}),
        Example(
            "geographic", {"points": "idil_ed50.csv"}, {"from": "ED50/TM42", "to": "ED50/geodetic", "angles": "dms"}
        ),
    ),
    compute,
)
