"""An adjusted levelling network as a report."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geocore.adjustment.testing import OutlierTest
from geocore.arrays import Array
from geocore.levelling.adjusting import Levelling, adjust_network
from geocore.levelling.blame import Screening
from geocore.levelling.floating import adjust_with_floating_parts
from geocore.levelling.network import Known, Network
from geocore.levelling.sections import runs_and_sections
from geocore.messages import Message
from geocore.report.cells import length_text
from geocore.report.checks import doubts, objected
from geocore.report.model import Figure, Handover, Paper, Report
from geocore.report.units import COUNT, FINE_RATIO, MILLIMETRE, RATIO, Unit
from geocore.tools.job import Job
from geocore.tools.level.books import reduced_book
from geocore.tools.level.checks import Examination
from geocore.tools.level.figures import level_charts
from geocore.tools.level.gama import compare_tests
from geocore.tools.level.settings import LevelSettings
from geocore.tools.level.sources import read_survey
from geocore.tools.level.survey import Survey, observation_keys
from geocore.tools.level.tables import given_table, heights_table, known_table, observations_table, standing
from geocore.tools.level.tolerances import Tolerances
from geocore.tools.paper import only
from geocore.tools.positions import AS_EPOCH
from geocore.tools.statistics import (
    add_left_out,
    add_removals,
    add_test_figures,
    external_figure,
    present,
    without,
)

_M0_UNITS = {"length": Unit("mm/√km", 1000, 3), "sigma": FINE_RATIO}


def compute(job: Job) -> Report:
    survey, origin = read_survey(job)
    network, used = survey.network, used_lines(job, survey.network)
    given = dict(survey.known.heights)
    released = {name: survey.known.heights[name] for name in present(job, "release", list(survey.known.heights))}
    survey.known = survey.known.without(list(released)) if released else survey.known
    if released and not survey.known.heights:
        job.warnings.append(Message("warning.none_held"))
    test = LevelSettings(job).testing.outlier_test(survey.weighting == "sigma", survey.sigma0)
    result = _adjust(job, survey, used, test, LevelSettings(job).remove_outliers)
    if survey.floating and result.datum != "free":
        job.remarks.append(Message("warning.floating", names=list(survey.floating)))
    compare_tests(job, survey, result)

    unit = _M0_UNITS.get(survey.weighting, replace(MILLIMETRE, digits=3))
    examination = Examination(job, survey, result, lambda: _adjust(job, survey, used, test, True), unit)
    report, suspect = (
        Report(_headline(result, examination, list(released)), examination.checks()),
        examination.suspects(),
    )
    held = Message("route.free") if result.datum == "free" else Message("route.held", names=list(survey.known.heights))
    report.route = [origin, held]
    _add_summary(report, survey, result, unit)
    report.tables = [heights_table(job, survey, result)]
    if given:
        report.tables.append(given_table(given, survey, result, objected(report.checks)))
    if survey.book and survey.visits:
        report.tables.append(reduced_book(survey.book, survey.visits, result))
    report.tables.append(observations_table(survey, result, suspect))
    if survey.benchmarks:
        report.tables.append(survey.benchmarks)
    if examination.known:
        report.tables.append(known_table(survey, examination.known))
    add_removals(report, result.removals, network.label, unit)
    add_left_out(report, network.label, result.residuals, ~used, standing(result))
    for name, height in released.items():
        size = length_text(abs(height - result.heights[network.index[name]])) if name in network.index else "–"
        report.left_out.append(Message("left_out.released", name=name, size=size))

    tolerances = _add_tolerances(job, report, survey, result)
    _add_hints(report, result, examination.screening, tolerances.turned())
    _add_remarks(job, report, survey, result)
    report.charts = level_charts(job, survey, result, suspect, report.checks)
    report.handovers = [Handover("points", "geoid", "heights", {"id": "id", "height": "orthometric"}), AS_EPOCH]
    report.paper = lambda report: _paper(report, survey, result)
    return report


def _paper(report: Report, survey: Survey, result: Levelling) -> Paper:
    heights, tables = only(report.table("points"), "id", "height", "sigma"), {one.key: one for one in report.tables}
    lines = only(tables["observations"], "from", "to", "dh", "length", "residual", "adjusted", "status")
    basis = [tables[key] for key in ("given", "book") if key in tables and (key == "given" or not tables[key].folded)]
    direction = Message("direction.free")
    if result.datum != "free":
        direction = Message("direction.held", names=list(survey.known.heights))
    printed = replace(lines, topic="observations_printed")
    return Paper(direction, [heights], [*basis, printed], [heights], tuple(one.key for one in basis))


def used_lines(job: Job, network: Network) -> Array:
    if not LevelSettings(job).testing.exclude:
        return np.ones(len(network.start), dtype=bool)
    keys = observation_keys(network)
    off = set(present(job, "exclude", keys))
    return np.array([key not in off for key in keys])


def _adjust(job: Job, survey: Survey, used: Array, test: OutlierTest, remove_outliers: bool) -> Levelling:
    settings = LevelSettings(job)
    datum = survey.datum if settings.datum == "auto" else settings.datum

    def adjust(known: Known, points: Sequence[str]) -> Levelling:
        scaling = survey.a_priori, settings.variance_components
        return adjust_network(survey.network, known, datum, points, used, test, remove_outliers, *scaling)

    if survey.floating and datum != "free":
        return adjust_with_floating_parts(survey.network, used, survey.known, survey.floating, adjust)
    return adjust(survey.known, settings.datum_points or survey.datum_points)


def _headline(result: Levelling, examination: Examination, released: list[str]) -> Message:
    if not result.dof:
        return Message("verdict.unchecked_heights", count=len(result.names))
    facts = {"points": len(result.names), "count": int(result.used.sum())}
    text = Message("verdict.heights", sigma=length_text(float(result.sigmas.max())), **facts)
    text = without(text, result.network.labels(~result.used) + released)
    return Message(
        "verdict.plain" if examination.screening.tested.critical is None else "verdict.no_outlier", text=text
    )


def _add_summary(report: Report, survey: Survey, result: Levelling, unit: Unit) -> None:
    by_sigmas, omega = survey.weighting == "sigma", result.adjustment.omega
    report.summary = [
        Figure("m0", result.m0, unit, "m0_ratio" if by_sigmas else "m0_level"),
        Figure("dof", result.dof, COUNT),
        Figure("pvv", omega, RATIO if by_sigmas else Unit("mm²", 1e6, 1)),
        Figure("largest", float(np.nanmax(result.tested.statistic)) if result.tested.critical else None, RATIO),
    ]
    add_test_figures(report, result.test, result.tested, result.overall)
    report.summary.append(external_figure(result.external_reliability))
    if components := runs_and_sections(result.network, result.used, result.free):
        pairs = zip(("m0_runs", "m0_sections"), components.sigmas.tolist(), strict=True)
        report.summary += [Figure(key, sigma, unit) for key, sigma in pairs]
    if result.adjustment is not result.free:
        report.summary += [Figure("free_m0", result.free.m0, unit), Figure("free_dof", result.free.dof, COUNT)]
    report.summary += [
        Figure("datum", Message(f"datum.{result.datum}")),
        Figure("weights", Message(f"weights.{survey.weighting}")),
    ]


def _add_tolerances(job: Job, report: Report, survey: Survey, result: Levelling) -> Tolerances:
    """The tables show what was measured, and the checks judge what iterative removal has kept of it."""
    measured = Tolerances(job, survey, result.used | result.rejected)
    kept = Tolerances(job, survey, result.used) if result.rejected.any() else measured
    found = measured.misclosures()
    report.tables += [table for table, _ in found]
    if result.datum == "fixed" and result.known_check:
        kept.add_ties(report)
    if survey.book and survey.visits:
        kept.add_closings(report, survey.book, survey.visits)
        if not result.dof and report.checks[-1].name == "closings":
            report.headline = Message("verdict.closed", count=len(result.names))
    report.checks += [check for _, check in (found if kept is measured else kept.misclosures())]
    report.notes += measured.notes()
    return measured


def _add_hints(report: Report, result: Levelling, screening: Screening, turned: Array) -> None:
    """What may lie behind an outlier or an exceeded tolerance."""
    network, suspects = result.network, result.rejected.copy()
    if blame := screening.blame:
        suspects[blame.rows + blame.twins] = True
        if (count := int(screening.tested.outlier.sum())) > 1 + len(blame.twins):
            report.warnings.append(Message("warning.more_outliers", count=count))
    # A turned sign is a blunder of twice the height difference.
    blunders = np.where(result.used, screening.blunders, result.blunders)
    doubled = np.abs(blunders - 2 * network.differences) < 0.05 * np.abs(2 * network.differences)
    if wrong := network.labels(suspects & doubled) or list(map(network.label, turned.tolist())):
        report.checks += doubts("signs", [Message("warning.wrong_sign", names=wrong)])


def _add_remarks(job: Job, report: Report, survey: Survey, result: Levelling) -> None:
    network = result.network
    if survey.sides is not None and survey.sides.any():
        report.notes.append(Message("note.intermediate_sights"))
    if result.datum == "free":
        report.notes.append(Message("note.free_on_known" if survey.known.heights else "note.free_on_zero"))
    elif result.datum == "weighted" and result.test.sigma0 is None:
        report.notes.append(Message("note.weighted_by_m0"))
    if survey.plan and (lacking := [name for name in network.names if name not in survey.plan]):
        report.notes.append(Message("note.plan_incomplete", names=lacking))
    if LevelSettings(job).remove_outliers and result.adjustment is not result.free:
        report.notes.append(Message("note.removed_in_free"))
