"""A datum shift by one of the user's own transformations."""

from functools import partial

from geocore.formats.nesting import parse_json
from geocore.messages import GeocoreError, Message
from geocore.report.checks import Assessment, Check, State
from geocore.report.model import Report
from geocore.tools.attachments import Attachment
from geocore.tools.convert.shift import Arrival, Journey
from geocore.tools.extrapolation import add_extrapolation, largest_error
from geocore.tools.job import Job
from geocore.tools.saved import FORMAT, has_changed, is_check
from geocore.tools.transform.applied import sigma_columns
from geocore.tools.transform.tool import TOOL
from geocore.transform.fitted_shift import FittedShift

_STATES = {Assessment.GOOD: State.PASSED, Assessment.DOUBT: State.DOUBT, Assessment.BAD: State.FAILED}


def is_saved_fit(file: Attachment) -> bool:
    return file.data[:100].lstrip(b"\xef\xbb\xbf \t\r\n").startswith(b"{")


def saved_job(file: Attachment) -> tuple[Job, list[float]]:
    """And the figures by which its fit is checked."""
    try:
        data = parse_json(file.data.decode("utf-8-sig"))
        state, check = data["tools"][TOOL.name], data["fit"]["check"]
        if (data["format"], data["version"]) == (FORMAT, 1) and is_check(check):
            return Job(TOOL, state), check
    except (ValueError, LookupError, TypeError):
        pass
    raise GeocoreError("error.no_saved_fit")


def _computed(file: Attachment) -> tuple[Report, FittedShift]:
    job, check = saved_job(file)
    try:
        report = job.run() if check else None
    except GeocoreError as error:  # its inputs are not those of this job
        raise GeocoreError("error.source", name=file.name, text=error.message) from None
    if report is None or report.shift is None:
        raise GeocoreError("error.fit_without_systems")
    if has_changed(report, check):
        report.checks.append(Check("input", State.DOUBT, Message("warning.fit_changed")))
    return report, report.shift


def by_fit(journey: Journey, file: Attachment) -> Arrival:
    fitted, shift = _computed(file)
    ways = [
        inverse
        for inverse, (start, end) in ((False, (shift.source, shift.target)), (True, (shift.target, shift.source)))
        if journey.source.shares_datum(start) and journey.target.shares_datum(end)
    ]
    if not ways:
        raise GeocoreError("error.fit_datums", source=shift.source.name, target=shift.target.name)
    inverse, report = ways[0], journey.report
    if len(ways) == 2:
        labels = {"forward": Message("choice.as_fitted"), "backward": Message("choice.inverse")}
        inverse = journey.job.inquiry("shift_file").ask("fit", Message("question.fit_way"), labels) == "backward"
    report.checks.append(Check("shift", _STATES[fitted.assessment], Message("shift.fit_verdict", text=fitted.verdict)))
    given = shift.entering(journey.geodetic, inverse)
    if len(own := given[: journey.listed]):
        outside = shift.fit.distances_outside(own, inverse=inverse)
        add_extrapolation(report, journey.names[: journey.listed], outside, own, shift.common(inverse))
    errors = shift.fit.error_covariances(given, inverse=inverse, distribute=shift.spreading)
    columns = sigma_columns("error", errors, given, cartesian=False)[:2]
    report.summary.append(largest_error(columns))
    model = Message(f"model.{shift.fit.problem.model.name}")
    way = Message("shift.fit_reversed" if inverse else "shift.fit", model=model, count=len(shift.common()))
    move = partial(shift.apply, inverse=inverse)
    return Arrival(move(journey.geodetic), way, move, columns, (shift, inverse))
