"""What a total station's book adds to a network's report."""

from dataclasses import replace

import numpy as np

from geocore.arrays import any_of, pick
from geocore.messages import Message
from geocore.network.adjusting import Adjusted
from geocore.network.details import Details
from geocore.network.measured import reciprocals
from geocore.network.precision import deviations
from geocore.report.checks import Check
from geocore.report.model import Figure, Report
from geocore.report.units import COUNT
from geocore.tools.job import Job
from geocore.tools.network.fieldwork import checks, tables
from geocore.tools.network.fieldwork.reducing import Fieldwork
from geocore.tools.network.fieldwork.spots import ask_about_twins
from geocore.tools.network.naming import Naming


def add_fieldwork(
    job: Job, report: Report, fieldwork: Fieldwork, naming: Naming, result: Adjusted, details: Details, alpha: float
) -> None:
    """Faults of the readings come first among the checks, since they are the cause of what else fails."""
    both_ways, sets = reciprocals(result.solution), checks.sets_check(job, fieldwork, naming)
    own = [sets, checks.faces_check(fieldwork, naming), checks.reciprocals_check(both_ways, result.names, alpha)]
    if own[-1].text.key == "doubt.station_height":  # leaving out one way of each line may keep the wrong one
        report.checks = [_without_exclusions(one) for one in report.checks]
    report.checks[:0] = [one for one in own if one.objects]
    report.checks += [*(one for one in own if not one.objects), checks.details_check(job, fieldwork, details, result)]
    report.tables += [
        tables.setups_table(fieldwork, naming),
        tables.sets_table(fieldwork, naming),
        tables.readings_table(job, fieldwork, naming),
        tables.reciprocals_table(both_ways, result.names, alpha),
    ]
    if details.placed.any():
        report.summary.append(Figure("details", int(details.placed.sum()), COUNT))
    if unplaced := pick(details.names, ~fieldwork.sights.is_polar[fieldwork.detail_rows]):
        report.warnings.append(Message("left_out.angles_only", names=unplaced))
        report.left_out.append(report.warnings[-1])
    if fieldwork.idle_zeniths:
        report.left_out.append(
            Message("left_out.zeniths", lines=list(map(fieldwork.files.line, fieldwork.idle_zeniths)))
        )
    if off := sorted({line for one in fieldwork.edits.changes if one.kind == "off" for line in one.lines}):
        report.left_out.append(Message("left_out.readings", lines=list(map(fieldwork.files.line, off))))
    _ask_about_twins(job, fieldwork, result, details)


def _without_exclusions(check: Check) -> Check:
    return replace(check, actions=tuple(one for one in check.actions if "exclude" not in one.options))


def _ask_about_twins(job: Job, fieldwork: Fieldwork, result: Adjusted, details: Details) -> None:
    book, ranks = (
        fieldwork.book,
        np.append(np.where(any_of(result.problem.control), 0, 1), np.full(len(details.names), 2)),
    )
    coordinates = np.vstack([result.coordinates, details.coordinates])
    sigmas = np.vstack([result.sigmas, deviations(details.covariances)]) / result.unit_sigma
    own = {one.station for one in book.setups} | {one.target for one in book.readings}
    ask_about_twins(
        job, [*result.names, *details.names], coordinates, sigmas, ranks, own - fieldwork.edits.points.keys()
    )
