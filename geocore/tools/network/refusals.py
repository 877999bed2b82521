"""Adjusting a job's network, and what a refusal offers the user."""

from geocore.formats.questions import Question, Remedy, UnansweredError
from geocore.messages import GeocoreError, Message
from geocore.network.adjusting import Adjusted, GrossError, adjust_problem
from geocore.network.defect import WeakControlError
from geocore.network.faults import PointsError
from geocore.report.checks import State
from geocore.tools.checks import leave_out
from geocore.tools.job import Job
from geocore.tools.network.fieldwork.checks import sets_check
from geocore.tools.network.findings import Findings
from geocore.tools.network.posing import Posed
from geocore.tools.network.settings import KEY, NetworkSettings


def adjust(job: Job, posed: Posed) -> Adjusted:
    """Where it fails, a reading that is grossly at odds with its set is the first thing to mend."""
    try:
        return _adjust(job, posed)
    except GeocoreError:
        if posed.fieldwork and (check := sets_check(job, posed.fieldwork, posed.naming)).state is State.FAILED:
            raise job.error(KEY, _offering(check.text, check.actions)) from None
        raise


def _adjust(job: Job, posed: Posed) -> Adjusted:
    settings = NetworkSettings(job)
    a_priori = posed.survey.a_priori if settings.sigmas == "auto" else settings.sigmas == "apriori"
    test, findings = settings.outlier_test(), Findings(job, posed.naming, posed.fieldwork)
    with job.blaming(KEY):
        try:
            return adjust_problem(posed.problem, test, settings.remove_outliers, settings.variance_components, a_priori)
        except PointsError as error:
            is_most = 2 * len(error.names) > len(posed.problem.network.names)
            text = error.message
            if unrecorded := job.inquiry(KEY).questions.get("stations"):
                text = Message("list.sentences", first=text, second=unrecorded.text)
            raise _offering(text, () if is_most else (leave_out(job, error.names),)) from None
        except WeakControlError as error:
            raise _offering(error.message, (Remedy(Message("action.free_datum"), {"datum": "free"}),)) from None
        except GrossError as error:
            if not error.blames:
                raise
            text = Message("error.gross", text=findings.sentence(error.blames[0]))
            if error.blames[1:]:
                text = Message("error.gross_more", text=text, names=findings.labels(error.blames[1:]))
            if posed.fieldwork:
                text = Message("error.gross_in_raw", text=text)
            raise _offering(text, findings.actions(error.blames)) from None


def _offering(text: Message, remedies: tuple[Remedy, ...]) -> GeocoreError:
    return UnansweredError(Question("network", text, {}, None, None, remedies))
