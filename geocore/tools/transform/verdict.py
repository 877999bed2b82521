"""A fit in one sentence, and what may lie behind a poor one."""

from contextlib import suppress

from geocore.arrays import pick
from geocore.coordinates.plane import spreads
from geocore.messages import GeocoreError, Message
from geocore.report.cells import length_text
from geocore.report.model import Report
from geocore.tools.job import Job
from geocore.tools.statistics import outlier_verdict, without
from geocore.tools.transform.settings import TransformSettings
from geocore.transform.comparison import ModelComparison
from geocore.transform.fitting import robust_points
from geocore.transform.geometry import exchanged_pair
from geocore.transform.result import TransformationFit

_GROSS = 0.5  # metres of scatter that no distortion between two datums explains


def judge(job: Job, fit: TransformationFit, comparison: ModelComparison, scatter: float) -> Report:
    """A report with its verdict. The tests judge points against each other, so a tolerance must judge them all."""
    limit = min(TransformSettings(job).tolerance or _GROSS, float(spreads(fit.problem.target)[0]) / 100 or _GROSS)
    report = Report(*_verdict(fit, comparison, scatter, scatter > limit))
    if scatter <= limit:
        return report
    names = pick(fit.names, fit.used)
    if pair := exchanged_pair(fit.problem):
        report.warnings.append(Message("warning.exchanged", names=[names[row] for row in pair]))
    elif fit.tested.worst is None:
        with suppress(GeocoreError):
            if suspects := pick(names, ~robust_points(fit.problem, fit.test)):
                report.warnings.append(Message("warning.robust_disagrees", names=suspects))
        if scatter > _GROSS and not report.warnings:
            report.warnings.append(Message("warning.poor", scatter=length_text(scatter)))
    return report


def _verdict(fit: TransformationFit, comparison: ModelComparison, scatter: float, poor: bool) -> tuple[Message, str]:
    count, chosen, recommended = int(fit.used.sum()), comparison.chosen, comparison.recommended
    if not fit.dof:
        return Message("verdict.unchecked", count=count), "doubt"
    if (worst := fit.tested.worst) is not None:
        return outlier_verdict(fit.names, fit.tested, worst)
    key = "verdict.exact" if not fit.omega else "verdict.agree_poorly" if poor else "verdict.agree"
    agreement = without(Message(key, count=count, scatter=length_text(scatter)), pick(fit.names, ~fit.used))
    if comparison.better_than(chosen):
        return Message("verdict.richer", text=agreement, model=Message(f"family.{recommended}")), "doubt"
    if poor:
        return Message("verdict.check", text=agreement), "doubt"
    if fit.tested.critical is None:
        return Message("verdict.untested", text=agreement), "doubt"
    # A similarity is what users expect; they are not told to hold its scale.
    if chosen not in (recommended, "helmert2d", "bursa-wolf", None):
        return Message("verdict.simpler", text=agreement, model=Message(f"family.{recommended}")), "good"
    if comparison.checked(chosen):
        return Message("verdict.enough", text=agreement, model=Message(f"family.{chosen}")), "good"
    return Message("verdict.plain", text=agreement), "good"
