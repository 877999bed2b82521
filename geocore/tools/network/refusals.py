"""Adjusting a job's network, and what a refusal offers the user."""

from geocore.formats.questions import Question, Remedy, UnansweredError
from geocore.messages import GeocoreError, Message
from geocore.network.adjusting import Adjusted, GrossError, adjust_problem
from geocore.network.defect import WeakControlError
from geocore.network.faults import PointsError
from geocore.tools.checks import leave_out
from geocore.tools.job import Job
from geocore.tools.network.findings import Findings
from geocore.tools.network.posing import Posed
from geocore.tools.network.reading import KEY
from geocore.tools.network.settings import NetworkSettings


def adjust(job: Job, posed: Posed) -> Adjusted:
    settings = NetworkSettings(job)
    a_priori = posed.survey.a_priori if settings.sigmas == "auto" else settings.sigmas == "apriori"
    test, findings = settings.outlier_test(), Findings(job, posed.naming)
    with job.blaming(KEY):
        try:
            return adjust_problem(posed.problem, test, settings.remove_outliers, settings.variance_components, a_priori)
        except PointsError as error:
            is_most = 2 * len(error.names) > len(posed.problem.network.names)
            raise _offering(error.message, () if is_most else (leave_out(job, error.names),)) from None
        except WeakControlError as error:
            raise _offering(error.message, (Remedy(Message("action.free_datum"), {"datum": "free"}),)) from None
        except GrossError as error:
            if not error.blames:
                raise
            text = Message("error.gross", text=findings.sentence(error.blames[0]))
            if error.blames[1:]:
                text = Message("error.gross_more", text=text, names=findings.labels(error.blames[1:]))
            raise _offering(text, findings.actions(error.blames)) from None


def _offering(text: Message, remedies: tuple[Remedy, ...]) -> GeocoreError:
    return UnansweredError(Question("network", text, {}, None, None, remedies))
