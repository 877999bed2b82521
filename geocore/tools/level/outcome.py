"""An adjusted levelling network as a report."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from geocore.arrays import Array, pick
from geocore.formats.tables import table as reader
from geocore.levelling.adjusting import Levelling, adjust_network
from geocore.levelling.floating import adjust_with_floating_parts
from geocore.levelling.network import Known
from geocore.messages import Message
from geocore.report.cells import length_text
from geocore.report.model import (
    COUNT,
    FINE_MILLIMETRE,
    FINE_RATIO,
    KILOMETRE,
    METRE,
    MILLIMETRE,
    RATIO,
    Column,
    Figure,
    Handover,
    Lazy,
    Report,
    Table,
    Toggle,
    Unit,
    column,
)
from geocore.tools.job import Job
from geocore.tools.level.books import reduced_book
from geocore.tools.level.checks import add_checks, add_closings, add_ties
from geocore.tools.level.figures import level_charts
from geocore.tools.level.gama import compare_tests
from geocore.tools.level.settings import LevelSettings
from geocore.tools.level.sources import read_survey
from geocore.tools.level.survey import Survey, observation_keys
from geocore.tools.provenance import code_columns, with_codes
from geocore.tools.statistics import (
    add_left_out,
    add_removals,
    add_test_figures,
    present,
    status_columns,
    versus,
    without,
)

_M0_UNITS = {"length": Unit("mm/√km", 1000, 3), "sigma": FINE_RATIO}
_READING = replace(METRE, digits=5)


def compute(job: Job) -> Report:
    survey, origin = read_survey(job)
    network, by_sigmas = survey.network, survey.weighting == "sigma"
    keys = cache(lambda: observation_keys(network))
    used = np.ones(len(network.start), dtype=bool)
    if LevelSettings(job).testing.exclude:
        off = set(present(job, "exclude", keys()))
        used = np.array([key not in off for key in keys()])
    datum = survey.datum if LevelSettings(job).datum == "auto" else LevelSettings(job).datum
    test, datum_points = (
        LevelSettings(job).testing.outlier_test(by_sigmas, survey.sigma0),
        LevelSettings(job).datum_points or survey.datum_points,
    )

    def adjust(known: Known, datum_points: Sequence[str]) -> Levelling:
        return adjust_network(
            network, known, datum, datum_points, used, test, LevelSettings(job).remove_outliers, survey.a_priori
        )

    if survey.floating and datum != "free":
        result = adjust_with_floating_parts(network, used, survey.known, survey.floating, adjust)
        job.warnings.append(Message("warning.floating", names=list(survey.floating)))
    else:
        result = adjust(survey.known, datum_points)
    compare_tests(job, survey, result)

    unit = _M0_UNITS.get(survey.weighting, replace(MILLIMETRE, digits=3))
    report = Report(*_verdict(survey, result), charts=level_charts(job, survey, result))
    held = Message("route.free") if result.datum == "free" else Message("route.held", names=list(survey.known.heights))
    report.route = [origin, held]
    report.summary = [
        Figure("m0", result.m0, unit, "m0_ratio" if by_sigmas else "m0_level"),
        Figure("dof", result.dof, COUNT),
        Figure("pvv", result.adjustment.omega, RATIO if by_sigmas else Unit("mm²", 1e6, 1)),
        Figure("largest", float(np.nanmax(result.tested.statistic)) if result.tested.critical else None, RATIO),
    ]
    add_test_figures(report, test, result.tested, result.adjustment.omega, result.dof)
    if result.adjustment is not result.free:
        report.summary += [Figure("free_m0", result.free.m0, unit), Figure("free_dof", result.free.dof, COUNT)]
    report.summary += [
        Figure("datum", Message(f"datum.{result.datum}")),
        Figure("weights", Message(f"weights.{survey.weighting}")),
    ]
    report.tables = [_heights(job, survey, result)]
    if survey.book and survey.visits:
        report.tables.append(reduced_book(survey.book, survey.visits, result))
    report.tables.append(_observations(survey, result, Lazy(len(used), lambda row: keys()[row])))
    report.tables += [survey.benchmarks] if survey.benchmarks else []
    _add_known_check(report, survey, result)
    add_removals(report, result.removals, network.label, unit)
    add_left_out(report, network.label, result.residuals, ~used, result.rejected)
    _add_remarks(job, report, survey, result, add_checks(job, report, network, used))
    if result.datum == "fixed" and result.known_check:
        add_ties(job, report, network, result.used, survey.known)
    if survey.book and survey.visits:
        add_closings(job, report, survey.book, survey.visits)
    report.handovers = [Handover("points", "geoid", "heights", {"id": "id", "height": "orthometric"})]
    if report.level == "good" and any(warning.key in _SERIOUS for warning in report.warnings + job.warnings):
        report.level = "doubt"
    return report


_SERIOUS = (
    "warning.twins",
    "warning.loops",
    "warning.recorded_height",
    "warning.station_difference",
    "warning.known_replaced",
    "warning.wrong_sign",
    "warning.broken_line",
    "warning.separate_part",
    "warning.error_flag",
    "warning.unfinished_setup",
    "warning.uneven_setup",
    "warning.closed_run",
    "warning.book_sum",
    "warning.book_difference",
    "warning.wires",
)


def _verdict(survey: Survey, result: Levelling) -> tuple[Message, str]:
    network, check, tested = result.network, result.known_check, result.tested
    # A blunder among the observations also disturbs the test of the known heights, but hardly the reverse.
    if check and (worst := check.tested.worst) is not None:
        names = list(survey.known.heights)
        size = length_text(abs(check.misfit[worst]))
        if check.ambiguous[worst]:
            return Message("verdict.known_conflict", names=pick(names, check.ambiguous), size=size), "bad"
        return Message("verdict.known_misfit", name=names[worst], size=size), "bad"
    if (worst := tested.worst) is not None:
        facts = versus(tested.statistic[worst], tested.limits[worst]) | {
            "size": length_text(abs(result.blunders[worst]))
        }
        return Message("verdict.blunder", name=network.label(worst), **facts), "bad"
    if not result.dof:
        return Message("verdict.unchecked_heights", count=len(result.names)), "doubt"
    text = Message(
        "verdict.heights",
        points=len(result.names),
        count=int(result.used.sum()),
        sigma=length_text(float(result.sigmas.max())),
    )
    text = without(text, network.labels(~result.used))
    return (
        (Message("verdict.untested", text=text), "doubt")
        if tested.critical is None
        else (Message("verdict.no_outlier", text=text), "good")
    )


def _heights(job: Job, survey: Survey, result: Levelling) -> Table:
    columns = [
        column("id", result.names),
        column("height", result.heights, METRE),
        column("sigma", result.sigmas, FINE_MILLIMETRE),
    ]
    if result.datum != "free":
        columns += [
            column("free_height", result.free_heights, METRE),
            column("free_sigma", result.free_sigmas, FINE_MILLIMETRE),
            column("free_difference", result.heights - result.free_heights, FINE_MILLIMETRE),
            column("known", [name in survey.known.heights for name in result.names]),
        ]
    coded = [job.tables[key] for key in ("known", "plan") if key in job.tables]
    coded.append(reader.Table(list(survey.codes), [], {"code": list(survey.codes.values())}))
    return Table("points", "heights", columns + code_columns(result.names, *coded))


def _observations(survey: Survey, result: Levelling, keys: Lazy) -> Table:
    network, names = result.network, np.array(result.names, dtype=object)
    columns = [
        column("from", names[network.start]),
        column("to", names[network.end]),
        column("dh", network.differences, _READING),
        *([] if network.lengths is None else [column("length", network.lengths * 1000, KILOMETRE)]),
        column("residual", result.residuals, FINE_MILLIMETRE),
        *status_columns(result.used, result.rejected, result.tested, result.redundancy != 0, left_out="off"),
        column("adjusted", network.differences + result.residuals, _READING),
        column("sigma_adjusted", result.adjusted_sigmas, FINE_MILLIMETRE),
        column("qvv", result.residual_cofactors, Unit("mm²", 1e6, 4) if survey.weighting == "sigma" else FINE_RATIO),
        column("redundancy", result.redundancy, RATIO),
        column("mdb", result.detectable_bias, MILLIMETRE),
        column("blunder", result.blunders, MILLIMETRE),
        column("line", np.array(survey.lines), COUNT),
    ]
    toggle = Toggle(Message("column.use"), keys, result.used, result.rejected, "exclude")
    table = Table("observations", "observations", columns, result.outlier, toggle)
    return with_codes(table, survey.rows) if survey.rows else table


def _add_known_check(report: Report, survey: Survey, result: Levelling) -> None:
    if (check := result.known_check) is None:
        return
    names, tested = list(survey.known.heights), check.tested
    status = np.select([tested.outlier, np.isnan(tested.statistic)], ["outlier", "untested"], "passed")
    columns = [
        column("id", names),
        column("height", list(survey.known.heights.values()), METRE),
        column("misfit", check.misfit, MILLIMETRE),
        column("statistic", tested.statistic, RATIO),
        column("critical", tested.limits, RATIO),
        Column("status", Message("column.status"), status, terms="status."),
        Column("outlier", None, tested.outlier),
    ]
    caption = None
    if overall := check.overall:
        caption = Message("note.known_overall", statistic=overall.statistic, critical=overall.critical)
    report.tables.append(Table("known", "known_heights", columns, tested.outlier, caption=caption))
    if tested.outlier.any():
        report.warnings.append(Message("warning.known_misfit", names=pick(names, tested.outlier)))


def _add_remarks(job: Job, report: Report, survey: Survey, result: Levelling, turned: Array) -> None:
    network = result.network
    # A turned sign is a blunder of twice the height difference.
    doubled = np.abs(result.blunders - 2 * network.differences) < 0.05 * np.abs(2 * network.differences)
    suspects = result.rejected.copy()
    if (worst := result.tested.worst) is not None:
        suspects[[worst, *result.twins]] = True
        if result.twins:
            report.warnings.append(
                Message("warning.twins", name=network.label(worst), names=list(map(network.label, result.twins)))
            )
        if result.tested.outlier.sum() > 1 + len(result.twins):
            report.warnings.append(Message("warning.more_outliers", count=int(result.tested.outlier.sum())))
    if wrong := network.labels(suspects & doubled) or list(map(network.label, turned.tolist())):
        report.warnings.insert(0, Message("warning.wrong_sign", names=wrong))
    spurs = result.redundancy == 0
    if survey.sides is not None and survey.sides.any():
        spurs &= ~survey.sides
        report.notes.append(Message("note.intermediate_sights"))
    if result.dof and spurs.any():
        report.warnings.append(Message("warning.spur", names=network.labels(spurs)))
    if result.datum == "free":
        report.notes.append(Message("note.free_on_known" if survey.known.heights else "note.free_on_zero"))
    elif result.datum == "weighted" and result.test.sigma0 is None:
        report.notes.append(Message("note.weighted_by_m0"))
    if survey.plan and (lacking := [name for name in network.names if name not in survey.plan]):
        report.notes.append(Message("note.plan_incomplete", names=lacking))
    if LevelSettings(job).remove_outliers and result.adjustment is not result.free:
        report.notes.append(Message("note.removed_in_free"))
