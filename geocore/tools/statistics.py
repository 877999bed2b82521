"""The options and report parts that every tested adjustment shares."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from geocore.adjustment.distributions import f_critical
from geocore.adjustment.robust import majority
from geocore.adjustment.snooping import Removal
from geocore.adjustment.testing import METHODS, Comparison, OutlierTest, Tested
from geocore.arrays import Array
from geocore.messages import GeocoreError, Message
from geocore.report.cells import length_text
from geocore.report.checks import doubts
from geocore.report.model import Column, Figure, Report, Table, column
from geocore.report.units import COUNT, MILLIMETRE, RATIO, Unit
from geocore.tools.job import Job
from geocore.tools.settings import (
    Choice,
    Flag,
    Millimetres,
    Names,
    Number,
    Settings,
)


class Testing(Settings):
    test = Choice(*METHODS, advanced=True)
    alpha = Number(initial="0.05", advanced=True)
    per_test = Flag(advanced=True)
    sigma0 = Millimetres(advanced=True)
    exclude = Names(advanced=True)

    def outlier_test(self, weighted_by_sigmas: bool = False, sigma0: float | None = None) -> OutlierTest:
        """Given sigmas are the a-priori model themselves, so σ0 is then one."""
        if weighted_by_sigmas and self.sigma0:
            self.job.warnings.append(Message("warning.sigma0_unused"))
        sigma0 = 1.0 if weighted_by_sigmas else self.sigma0 or sigma0
        if self.test == "baarda" and sigma0 is None:
            raise self.job.error("sigma0", GeocoreError("error.baarda_needs_sigma0"))
        with self.job.blaming("alpha"):
            return OutlierTest(self.test, self.alpha or 0.05, self.per_test, sigma0)


def present(job: Job, option: str, names: Sequence[str]) -> list[str]:
    """The names in an option that exist. The others draw a warning: they may be left from earlier data."""
    if not (listed := job.options[option]):
        return []
    existing = set(names)
    if absent := [name for name in listed if name not in existing]:
        job.warnings.append(job.about(option, Message("error.unknown_names", names=absent)))
    return [name for name in listed if name in existing]


@dataclass(frozen=True)
class Standing:
    """Which items the result rests on, and why not on the others."""

    used: Array
    removed: Array  # by the robust fit or by iterative removal
    misfit: Array  # left out by hand, and at odds with the result; the others so left out check it

    @classmethod
    def judged(
        cls, used: Array, removed: Array, shares: Callable[[Array], Array], alpha: float, dof: float
    ) -> "Standing":
        """`shares` gives, for a mask of points, by how many expected errors the result misses each coordinate."""
        misfit = ~used & ~removed
        if misfit.any() and dof:
            found = shares(misfit)
            misfit[misfit.copy()] = ~((found**2).mean(axis=1) <= f_critical(alpha, found.shape[1], dof))
        return cls(used, removed, misfit)


def status_columns(
    standing: Standing, tested: Tested, suspect: Array, controlled: Array, left_out: str = "check"
) -> list[Column]:
    states = {
        "removed": standing.removed,
        left_out: ~standing.used,
        "outlier": tested.outlier,
        "uncontrolled": ~controlled,
        "untested": np.isnan(tested.statistic),
    }
    status = np.select(list(states.values()), list(states), "passed")
    shown = np.select([standing.misfit, suspect & (status == "passed")], ["off", "suspect"], status)
    return [
        column("statistic", tested.statistic, RATIO),
        Column("", Message("column.status"), shown, terms="status."),
        Column("status", None, status),
        Column("suspect", None, suspect),
        Column("outlier", None, standing.removed | tested.outlier),
        Column("used", None, standing.used),
    ]


def add_test_figures(report: Report, test: OutlierTest, tested: Tested, overall: Comparison | None) -> None:
    """The critical value and how it came about, and the global test where it was made."""
    report.summary.append(Figure("critical", tested.critical, RATIO))
    if tested.critical is not None:
        key = "note.alpha_single" if test.per_test else "note.alpha_whole"
        report.notes.append(Message(key, test=Message(f"test.{test.method}"), alpha=test.alpha, single=tested.alpha))
    if overall:
        report.summary += [
            Figure("global_test", overall.statistic, RATIO),
            Figure("global_critical", overall.critical, RATIO),
        ]


def external_figure(moves: Array) -> Figure:
    return Figure("external", float(np.nanmax(moves)) if np.isfinite(moves).any() else None, MILLIMETRE)


def versus(statistic: float, critical: float) -> dict[str, str]:
    """A test value and its critical value for a sentence, with enough digits to differ."""
    digits = next((count for count in range(2, 6) if round(statistic, count) != round(critical, count)), 6)
    return {"statistic": f"{statistic:.{digits}f}", "critical": f"{critical:.{digits}f}"}


def without(text: Message, names: Sequence[object]) -> Message:
    """A verdict always says what it leaves out: a tick box may be left from an earlier job."""
    return Message("verdict.without", text=text, names=names) if names else text


def breakdown_note(count: int, least: int) -> Message:
    return Message("note.breakdown", most=count - majority(count, least), count=count)


def add_left_out(report: Report, label: Callable[[int], str], misses: Array, out: Array, standing: Standing) -> None:
    """The items that are `out`, by hand or by the robust fit, and how far the result misses each."""
    keys = np.select([standing.removed, standing.misfit], ["left_out.robust", "left_out.by_hand"], "left_out.check")
    for row in np.flatnonzero(out).tolist():
        size = length_text(float(np.linalg.norm(misses[row])))
        report.left_out.append(Message(str(keys[row]), name=label(row), size=size))


def add_unmatched(report: Report, names: list[str]) -> None:
    if names:
        report.warnings.append(Message("warning.unmatched", names=names))
        report.left_out.append(report.warnings[-1])


def add_removals(report: Report, removals: Sequence[Removal], label: Callable[[int], str], m0_unit: Unit) -> None:
    for number, one in enumerate(removals, 1):
        facts = versus(one.statistic, one.critical) | {"size": length_text(one.blunder)}
        report.left_out.append(Message("left_out.removed", name=label(one.index), round=number, **facts))
        if one.twins:
            twins = Message("warning.twins", name=label(one.index), names=list(map(label, one.twins)))
            report.checks += doubts("removal", [twins])
    columns = [
        column("round", np.arange(len(removals)) + 1, COUNT),
        Column("id", Message("column.removed"), [label(one.index) for one in removals]),
        column("statistic", [one.statistic for one in removals], RATIO),
        column("critical", [one.critical for one in removals], RATIO),
        Column("m0", Message("column.m0_before"), [one.m0 for one in removals], m0_unit),
        column("blunder", [one.blunder for one in removals], MILLIMETRE),
    ]
    report.tables.append(Table("removals", "removals", columns))
