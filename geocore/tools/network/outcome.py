"""An adjusted network as a report."""

from dataclasses import replace

import numpy as np

from geocore.arrays import Array, any_of, pick
from geocore.formats.surveys.gama_writer import write_gama
from geocore.messages import Message
from geocore.network.adjusting import Adjusted
from geocore.network.closures import find_closures
from geocore.network.control import control_parts
from geocore.network.details import Details, compute_details
from geocore.network.reductions import find_reductions
from geocore.network.traverses.sheet import find_traverses
from geocore.report.cells import length_text
from geocore.report.checks import Check, State, objected
from geocore.report.model import Export, Figure, Handover, Paper, Report
from geocore.report.units import COUNT, FINE_MILLIMETRE, FINE_RATIO, RATIO
from geocore.tools.job import Job
from geocore.tools.network import point_tables, quality, row_tables
from geocore.tools.network.checks import Examination
from geocore.tools.network.fieldwork.outcome import add_fieldwork
from geocore.tools.network.fieldwork.tables import changes_table
from geocore.tools.network.figures import network_charts
from geocore.tools.network.findings import Findings, rows_of
from geocore.tools.network.geoid import geoid_check
from geocore.tools.network.naming import part_label
from geocore.tools.network.posing import Posed, pose
from geocore.tools.network.refusals import adjust
from geocore.tools.network.route import direction, route
from geocore.tools.network.traverses import Sheets
from geocore.tools.paper import only
from geocore.tools.positions import AS_EPOCH, point_handovers
from geocore.tools.statistics import add_test_figures, external_figure, versus, without


def compute(job: Job) -> Report:
    posed = pose(job)
    result = adjust(job, posed)
    examination, planned = (
        Examination(Findings(job, posed.naming, posed.fieldwork), posed, result),
        result.problem.is_planned,
    )
    fieldwork = None if planned else posed.fieldwork
    details = compute_details(result, fieldwork.sights, fieldwork.detail_rows) if fieldwork else Details()
    blames = [] if planned else examination.blames
    suspect = np.isin(result.problem.network.item, result.problem.network.item[rows_of(blames)])
    report = Report(_headline(posed, result, details, bool(blames)), [] if planned else examination.checks())
    if not planned:
        report.checks.append(quality.variances_check(result, examination.alpha, bool(blames)))
    report.checks += [
        quality.datum_check(job, posed, result, bool(details.names)),
        quality.redundancy_check(result, posed.naming),
        quality.precision_check(job, result),
    ]
    if geoid := geoid_check(posed, result, examination.alpha):  # where it fails, it is the cause of the other failures
        report.checks.insert(0 if geoid.state is State.FAILED else len(report.checks), geoid)
    _add_summary(report, posed, result)
    _add_traverses(job, report, examination)
    if fieldwork:
        add_fieldwork(job, report, fieldwork, posed.naming, result, details, examination.alpha)
    if not planned and examination.orienting:
        report.warnings.append(Message("warning.two_points", names=examination.orienting))
    _blame_sea_level(job, report)
    named = objected(report.checks)
    _add_tables(job, report, examination, details, suspect, named)
    _add_left_out(report, examination)
    _add_notes(report, posed, result)
    report.route = route(posed, result)
    report.charts = network_charts(job, posed, result, details, suspect, named)
    report.main_table, report.paper = "points", lambda report: _paper(report, direction(posed))
    if not planned:
        report.handovers = [*_handovers(posed, result), AS_EPOCH]
        report.exports = {"gkf": Export(lambda: write_gama(result))}
    return report


def _blame_sea_level(job: Job, report: Report) -> None:
    """Lengths that were reduced from a wrong height make good observations fail."""
    causes = [one for one in job.warnings if one.key == "warning.no_mean_height"]
    if causes and any(one.state is State.FAILED for one in report.checks):
        job.warnings.remove(causes[0])
        report.checks.insert(0, Check("reduction", State.FAILED, Message("failed.sea_level", text=causes[0])))


def _headline(posed: Posed, result: Adjusted, details: Details, is_blamed: bool) -> Message:
    problem, sizes = result.problem, np.nan_to_num(np.fmax(result.ellipses.major, result.sigmas[:, 2]))
    count = len(np.unique(problem.network.item[result.used & ~problem.network.trait("position")]))
    facts = {
        "count": count,
        "points": int(problem.observed.any(axis=1).sum()),
        "sigma": length_text(float(sizes.max())),
    }
    if problem.is_planned:
        return Message("verdict.planned", **facts)
    out = [*map(posed.naming.label, _left_out(posed, result)[:13].tolist()), *point_tables.lost_points(result)]
    out += _left_out(posed, result)[13:].tolist()
    if off := int((~posed.edits.used).sum()):
        out.insert(0, Message("list.readings", count=off))
    text = Message("verdict.network", **facts)
    if details.placed.any():
        own = {"count": int(details.placed.sum()), "sigma": length_text(float(details.sizes.max()))}
        text = Message("verdict.with_details", text=text, **own) if sizes.any() else Message("verdict.details", **own)
    text = without(text, out + _released(posed))
    return Message("verdict.plain" if is_blamed or result.tested.critical is None else "verdict.no_outlier", text=text)


def _left_out(posed: Posed, result: Adjusted) -> Array:
    """The first rows of the observations that are out by themselves, and not with their point."""
    network = result.problem.network
    return np.unique(network.item[~result.used & ~posed.locked & ~network.trait("position")])


def _released(posed: Posed) -> list[Message]:
    return [
        part_label(posed.problem.network.names, part) for part in control_parts(posed.offered & ~posed.tied.control)
    ]


def _add_traverses(job: Job, report: Report, examination: Examination) -> None:
    """They close on the control also where the datum is free."""
    if examination.result.problem.is_planned:
        return
    if traverses := find_traverses((examination.tied or examination.result).solution):
        sheets = Sheets(job, examination.posed, traverses)
        report.checks.append(sheets.check())
        report.tables += [sheets.summary(), sheets.sheet()]


def _add_tables(
    job: Job, report: Report, examination: Examination, details: Details, suspect: Array, named: set[str]
) -> None:
    """Those of traverses and sets, which the report already has, come after the points."""
    posed, result = examination.posed, examination.result
    first = [point_tables.points_table(job, posed, result, details, named)]
    if posed.offered.any():
        first.append(point_tables.control_table(job, posed, examination, named))
    if posed.edits.changes:
        first.append(changes_table(posed.edits, posed.naming.files))
    report.tables = [
        *first,
        *report.tables,
        row_tables.observations_table(posed, result, suspect),
        row_tables.removals_table(posed.naming, result),
        row_tables.variances_table(result),
        point_tables.relative_table(posed, result),
        point_tables.orientations_table(posed, result),
    ]
    if result.problem.is_planned:
        return
    report.tables.append(row_tables.vectors_table(posed, result))
    for key, closures in zip(("repeats", "loops"), find_closures(result.solution), strict=True):
        report.tables.append(row_tables.closures_table(key, closures, result.names, examination.alpha))
        if closures.routes:
            report.checks.append(quality.closures_check(key, closures, result.names, examination.alpha))
    if reductions := find_reductions(result.solution):
        report.tables += row_tables.reductions_tables(posed.naming, reductions)


def _add_summary(report: Report, posed: Posed, result: Adjusted) -> None:
    tested, adjustment, major = result.tested, result.solution.adjustment, result.ellipses.major
    report.summary = [
        Figure("m0", result.m0, FINE_RATIO, "m0_ratio"),
        Figure("dof", result.dof, COUNT),
        Figure("defect", result.defect, COUNT),
        Figure("observations", len(adjustment.residuals), COUNT, "observation_count"),
        Figure("unknowns", len(adjustment.parameters), COUNT),
        Figure("major", float(np.nanmax(major)) if np.isfinite(major).any() else None, FINE_MILLIMETRE),
        external_figure(result.external_reliability[result.redundancy > 0.001]),
    ]
    if not result.problem.is_planned:
        largest = float(np.nanmax(tested.statistic)) if tested.critical else None
        report.summary += [Figure("largest", largest, RATIO)]
        add_test_figures(report, result.final.test, tested, result.overall)
        if control := result.final.control:
            free = control.free
            m0 = float(np.sqrt(free.omega / free.dof)) if free.dof else None
            report.summary += [
                Figure("free_m0", m0, FINE_RATIO, "network_free_m0"),
                Figure("free_dof", free.dof, COUNT),
            ]
    datum = "free" if posed.is_free else "weighted" if result.problem.weighted.any() else "fixed"
    report.summary.append(Figure("datum", Message(f"datum.{datum}"), topic="network_datum"))


def _add_left_out(report: Report, examination: Examination) -> None:
    posed, result, findings = examination.posed, examination.result, examination.findings
    for number, one in enumerate(result.removals, 1):
        assert one.row is not None
        name, size = posed.naming.label(one.row), posed.naming.size(one.row, one.size)
        facts = versus(one.statistic, one.critical) | {"round": number, "size": size}
        report.left_out.append(Message("left_out.network_removed", name=name, **facts))
        if not one.is_sure:
            text = Message("warning.twins", name=name, names=findings.rivals(one))
            report.checks.append(Check("removal", State.DOUBT, text, points=findings.keys([one])))
    if len(result.removals) > max(3, (result.dof + len(result.removals)) / 10):
        report.checks.append(Check("removal", State.DOUBT, Message("doubt.many_removed", count=len(result.removals))))
    for row in _left_out(posed, result).tolist():
        if not result.rejected[row]:
            size = row_tables.left_out_size(posed.naming, result, row)
            report.left_out.append(Message("left_out.network_by_hand", name=posed.naming.label(row), size=size))
    if lost := point_tables.lost_points(result):
        report.left_out.append(Message("left_out.points", names=lost))
    if released := _released(posed):
        report.left_out.append(Message("left_out.control", names=released))


def _add_notes(report: Report, posed: Posed, result: Adjusted) -> None:
    is_lone, work = quality.lone_directions(result), posed.fieldwork
    if work:  # such a direction orients the details
        is_lone &= ~np.isin(result.problem.network.sets, work.sights.setup[work.detail_rows])
    if (lone := np.flatnonzero(is_lone)).size:
        report.left_out.append(Message("left_out.lone_directions", names=list(map(posed.naming.label, lone.tolist()))))
    scaled = not result.a_priori and bool(result.m0)
    report.notes.append(Message("note.scaled_by_m0" if scaled else "note.not_scaled"))
    if scaled and result.unit_sigma < 0.7 and result.final.test.least_sigma(result.dof):
        report.warnings.append(Message("warning.small_m0", m0=result.m0, dof=result.dof))
    if (datum := result.solution.setup.datum) is not None:
        chosen = any_of(result.solution.setup.columns.split(datum.chosen)[0])
        report.notes.append(Message("note.datum_points", names=pick(result.names, chosen)))


def _handovers(posed: Posed, result: Adjusted) -> list[Handover]:
    place, observed = posed.place, result.problem.observed
    heights = Handover("points", "geoid", "heights", {"id": "id", "height": "orthometric"}, needs=("height",))
    levelled = [heights] if observed[:, 2].any() and place.height_kind != "ellipsoidal" else []
    if not observed[:, 0].any():
        return levelled
    has_heights = bool(observed[observed[:, 0], 2].all())
    name = place.system.name if place.system else ""
    third = place.height_kind if has_heights else None
    convert, *found = point_handovers(name, ("east", "north", "height"), third, on_ellipsoid=True)
    sigmas = {f"sigma_{axis}": f"sigma_{axis}" for axis in ("east", "north", "up") if has_heights}
    found.append(Handover("points", "epoch", "stations", convert.columns | sigmas, {"system": name}))
    if name:
        found.append(convert)
    return [replace(one, needs=("east",)) for one in found] + levelled


def _paper(report: Report, heading: Message) -> Paper:
    tables = {one.key: one for one in report.tables}
    points = only(
        tables["points"],
        "id",
        "east",
        "north",
        "height",
        "sigma_east",
        "sigma_north",
        "sigma_up",
        "major",
        "minor",
        "azimuth",
        "code",
    )
    rows = only(
        tables["observations"],
        "kind",
        "axis",
        "from",
        "backsight",
        "to",
        "value",
        "sigma",
        "residual",
        "redundancy",
        "statistic",
        "status",
    )
    basis = [
        tables[key] for key in ("control", "changes", "traverses", "traverse_sheet", "reductions") if key in tables
    ]
    printed = replace(rows, topic="network_printed")
    covered = *(one.key for one in basis), "readings"  # the input is printed
    return Paper(heading, [points], [*basis, printed], [points], covered)
