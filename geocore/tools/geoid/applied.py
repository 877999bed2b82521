"""The geoid put to use: heights for further points, and GNSS against levelled height differences."""

import numpy as np

from geocore.arrays import Array, pick, rms
from geocore.coordinates.plane import distance_outside
from geocore.formats.tables import table as reader
from geocore.formats.tables.layout import role_label
from geocore.geoid.fitting import GeoidFit
from geocore.messages import Message
from geocore.report.model import Column, Figure, Handover, Report, Table, column
from geocore.report.units import KILOMETRE, METRE, MILLIMETRE
from geocore.tools.extrapolation import add_extrapolation, largest_error
from geocore.tools.geoid.points import ControlPoints
from geocore.tools.geoid.settings import GeoidSettings
from geocore.tools.job import Job
from geocore.tools.level.survey import single_runs
from geocore.tools.located import located
from geocore.tools.maps import Further
from geocore.tools.paper import single_answer
from geocore.tools.positions import coordinate_columns, point_headings
from geocore.tools.provenance import titles, with_codes
from geocore.tools.recurring import ask_about_height_side

Stations = dict[str, tuple[float, float, float, float]]  # east, north, h, N


def add_applied(job: Job, report: Report, control: ControlPoints, fit: GeoidFit) -> Further | None:
    # A control point's own H must not vouch for itself, so its N is the leave-one-out one.
    stations = _stations(control.table.names, control.places, control.ellipsoidal, control.geoid + fit.leave_one_out)
    further = None
    if table := job.optional_table("apply"):
        with job.naming("apply", table):
            places = control.plane.places(job, table)
        stations, further = (
            _add_points(job, report, control, fit, table, places) | stations,
            Further(places, table.names),
        )
    if lines := job.optional_table("lines"):
        _add_lines(report, single_runs(job, lines), stations)
    return further


def _stations(names: list[str], places: Array, ellipsoidal: Array, geoid: Array) -> Stations:
    rows = np.column_stack([places, ellipsoidal, geoid])
    complete = np.isfinite(rows).all(axis=1)
    return dict(zip(pick(names, complete), map(tuple, rows[complete].tolist()), strict=True))


def given_heights(job: Job, table: reader.Table) -> tuple[str, str]:
    """Which height the list holds, and the role of its column."""
    role = GeoidSettings(job).given
    if role == "auto":
        role = "orthometric" if table.has("orthometric") and not table.has("ellipsoidal") else "ellipsoidal"
    column_role = next((one for one in (role, "height", "ellipsoidal", "orthometric") if table.has(one)), None)
    if column_role not in (role, "height", None):
        job.warnings.append(Message("warning.height_overruled", role=Message(f"role.{role}")))
    return role, column_role or role


def add_heights(
    job: Job,
    report: Report,
    table: reader.Table,
    places: Array | None,
    roles: tuple[str, str],
    geoid: Array,
    more: list[Column],
    flagged: Array,
) -> None:
    """The table of computed heights, and where it can be sent. `roles` are those of `given_heights`."""
    role, column_role = roles
    given = table.column(column_role, blank=np.nan)
    if (zero := given == 0).any():  # Netcad writes 0.00 for a point without a height
        job.warnings.append(Message("warning.zero_height", names=pick(table.names, zero)))
    found, heights = ("orthometric", given - geoid) if role == "ellipsoidal" else ("ellipsoidal", given + geoid)
    axes = ("east", "north") if table.has("east", "north") else ("lat", "lon")
    if places is None or not table.has("meridian"):
        places = table.stack(*axes)
    columns = [
        column("id", table.names),
        *coordinate_columns(job, GeoidSettings(job).system, axes, places),
        column(role, given, METRE),
        column("geoid_height", geoid, METRE),
        Column("height", Message(f"column.{found}"), heights, METRE),
        Column(found, None, heights, METRE),
        *more,
    ]
    topic = "geoid_applied" if more else "grid_heights"
    report.tables.insert(
        1, located(with_codes(Table("applied", topic, columns, flagged), table), GeoidSettings(job).system)
    )
    if table.has(column_role):
        report.answer = single_answer(report.table("applied"), "id", "height", "geoid_height")
        facts = {"column": titles(table, column_role), "given": role_label(role), "found": role_label(found)}
        report.route.append(Message("route.heights", **facts))
    report.handovers += [
        Handover("applied", "level", "known", {"id": "id", "orthometric": "height", "error": "sigma (m)"}),
        Handover(
            "applied",
            "transform",
            "apply",
            point_headings((*axes, "orthometric")) | {"geoid_height": "geoid"},
            system=job.system_name("system"),
        ),
    ]


def _add_points(
    job: Job, report: Report, control: ControlPoints, fit: GeoidFit, table: reader.Table, places: Array
) -> Stations:
    geoid, outside, own = fit.geoid_heights(places), fit.outside(places), table.column("sigma", blank=0.0)
    none = 0 * geoid  # NaN outside a base grid
    surface = fit.surface.variances(places) + none
    error = column("error", np.hypot(fit.expected_errors(places), own) + none, MILLIMETRE)
    report.summary.insert(0, largest_error([error]))
    more = [
        error,
        column("sigma", np.sqrt(surface + fit.surface.scatter**2 + own**2), MILLIMETRE),
        column("sigma_surface", np.sqrt(surface), MILLIMETRE),
        column("extrapolated", outside),
    ]
    role, column_role = given_heights(job, table)
    add_heights(job, report, table, places, (role, column_role), geoid, more, outside | np.isnan(geoid))
    sides = [control.ellipsoidal, control.orthometric][:: 1 if role == "ellipsoidal" else -1]
    ask_about_height_side(job.inquiry("apply"), table.column(column_role, blank=np.nan), *sides)
    if control.base:
        report.checks.append(control.base.coverage(table.names, control.plane.spots(places)))
    add_extrapolation(report, table.names, distance_outside(fit.hull, places), places, control.places[fit.used])
    if role != "ellipsoidal":
        return {}
    return _stations(table.names, places, table.column(column_role, blank=np.nan), geoid)


def _add_lines(report: Report, lines: reader.Table, stations: Stations) -> None:
    """ΔH = Δh − ΔN, against the levelled difference."""
    ends = list(zip(lines.texts["from"], lines.texts["to"], strict=True))
    usable = np.array([start in stations and end in stations for start, end in ends])
    if not usable.all():
        report.warnings.append(Message("warning.lines_skipped", names=pick(lines.names, ~usable)))
    if not usable.any():
        return
    lines = lines.take(np.flatnonzero(usable).tolist())
    starts, finishes = (np.array([stations[name] for name in lines.texts[role]]) for role in ("from", "to"))
    east, north, ellipsoidal, geoid = (finishes - starts).T
    difference = ellipsoidal - geoid - lines.column("dh")
    columns = [
        column("from", lines.texts["from"]),
        column("to", lines.texts["to"]),
        column("distance", np.hypot(east, north), KILOMETRE),
        column("gnss", ellipsoidal - geoid, METRE),
        column("levelled", lines.column("dh"), METRE),
        column("difference", difference, MILLIMETRE),
    ]
    report.tables.append(Table("lines", "lines", columns, folded=True))
    report.summary.append(Figure("lines_rms", rms(difference), MILLIMETRE))
