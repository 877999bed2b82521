"""Distributing the residuals: the chosen way, and what each way gains."""

from geocore.distortion.field import SAMPLE, Spreading
from geocore.messages import Message
from geocore.report.cells import length_text
from geocore.report.model import Column, Figure, Report, Table, column
from geocore.report.units import MILLIMETRE, Unit
from geocore.tools.job import Job
from geocore.tools.transform.settings import TransformSettings
from geocore.transform.result import TransformationFit

_PERCENT = Unit("%", 100, 1)
_WORTH_IT = 0.2  # of the leave-one-out error


def add_distribution(job: Job, report: Report, fit: TransformationFit) -> None:
    chosen = TransformSettings(job).spreading
    if chosen is not Spreading.NONE:
        report.notes.append(Message(f"note.distributed_{chosen}"))
    elif fit.used.sum() > SAMPLE:  # the comparison needs a dense inverse, which nobody has asked for
        return
    errors = {way: error for way in Spreading if (error := fit.distributed_loo_rms(way))}
    if len(errors) < len(Spreading):
        return
    gains = {way: 1 - error / errors[Spreading.NONE] for way, error in errors.items()}
    columns = [
        Column("distribution", Message("option.distribution"), [way.value for way in errors], terms="distribution."),
        column("loo_rms", list(errors.values()), MILLIMETRE),
        column("gain", list(gains.values()), _PERCENT),
        column("chosen", [way is chosen for way in errors]),
    ]
    report.tables.append(Table("distribution", "distribution", columns, folded=chosen is Spreading.NONE))
    best = max(gains, key=gains.__getitem__)
    if chosen is not Spreading.NONE:
        beside = [figure.key for figure in report.summary].index("loo_rms") + 1
        report.summary.insert(beside, Figure("loo_distributed", errors[chosen], MILLIMETRE))
    elif gains[best] > _WORTH_IT:
        facts = {"before": length_text(errors[chosen]), "after": length_text(errors[best])}
        report.notes.append(Message("note.distribution_gain", way=Message(f"distribution.{best}"), **facts))
