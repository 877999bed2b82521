"""A comparison of epochs as a report."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from geocore.arrays import Array, any_of, pick
from geocore.deformation.comparing import Deformation, compare
from geocore.deformation.series import Series, Velocities, fit_velocities, gather
from geocore.messages import GeocoreError, Message
from geocore.report.cells import length_text, raw_cells
from geocore.report.model import Figure, Handover, Paper, Report
from geocore.report.units import COUNT, FINE_RATIO, MILLIMETRE, RATIO
from geocore.tools.deform import tables
from geocore.tools.deform.checks import deformation_checks
from geocore.tools.deform.courses import ask_about_courses
from geocore.tools.deform.epochs import Surveyed, read_epochs
from geocore.tools.deform.figures import DeformationCharts
from geocore.tools.deform.places import Places, find_places
from geocore.tools.deform.settings import DeformSettings
from geocore.tools.job import Job
from geocore.tools.paper import only

_TEST = replace(RATIO, digits=3)
_REFERENCE_ERRORS = ("error.unknown_names", "error.few_references")


def compute(job: Job) -> Report:
    settings, (epochs, years) = DeformSettings(job), read_epochs(job)
    found = _compared(job, epochs)
    places, series = find_places(job, epochs, found.laid), gather(found)
    report = Report(
        _with_earlier(_headline(found), found, series), deformation_checks(job, epochs, found), _summary(found)
    )
    unmatched = tables.unmatched_table(job, epochs, series)
    report.tables = [tables.points_table(found, places), tables.epochs_table(job, epochs, found, years), unmatched]
    velocities = fit_velocities(found, series, np.array(years)) if years else None
    if velocities:
        _add_velocities(report, velocities, series, places, years)
    if len(epochs) > 2:
        report.tables.append(tables.series_table(series, years))
        ask_about_courses(job, epochs, series, velocities)
    if alone := list(dict.fromkeys(raw_cells(unmatched.columns[0]))):
        report.warnings.append(Message("warning.one_epoch", names=alone))
        report.left_out.append(report.warnings[-1])
    if lost := pick(series.names, ~any_of(np.isfinite(series.displacements[:, -1]))):
        report.warnings.insert(0, Message("warning.not_in_last", names=lost))
    cleaned = [job.about(one.key, Message("left_out.cleaned", names=one.removed)) for one in epochs if one.removed]
    report.warnings += cleaned
    report.left_out += cleaned
    _add_words(report, epochs, found, settings.free_scale)
    report.charts, report.main_table = DeformationCharts(found, places, series, years).all(), "points"
    report.paper = lambda report: _paper(report, len(epochs), settings.dates)
    return report


def _compared(job: Job, epochs: Sequence[Surveyed]) -> Deformation:
    settings = DeformSettings(job)
    a_priori = all(one.a_priori for one in epochs) if settings.sigmas == "auto" else settings.sigmas == "apriori"
    job.progress("computing")
    try:
        return compare(
            [one.epoch for one in epochs], settings.reference, settings.outlier_test(), a_priori, settings.free_scale
        )
    except GeocoreError as error:
        raise job.error("reference" if error.cause.key in _REFERENCE_ERRORS else epochs[-1].key, error) from None


def _movement(displacement: Array) -> Message | str:
    """Its size; and for a height alone, its direction."""
    size = length_text(float(np.linalg.norm(np.nan_to_num(displacement))))
    if np.isfinite(displacement[0]):
        return size
    return Message("movement.down" if displacement[2] < 0 else "movement.up", size=size)


def _headline(found: Deformation) -> Message:
    last, count = found.last, len(found.names)
    if not found.moved:
        size = length_text(float(np.nanmax(last.detectable))) if np.isfinite(last.detectable).any() else "–"
        return Message("verdict.at_rest" if found.congruent else "verdict.compared", count=count, size=size)
    sizes = np.linalg.norm(np.nan_to_num(last.displacements), axis=1) * last.moved
    names = [last.names[row] for row in np.argsort(-sizes)[: len(found.moved)].tolist()]
    facts = {"names": names, "name": names[0], "size": _movement(last.displacements[sizes.argmax()])}
    return Message("verdict.points_moved", count=len(names), points=count, **facts)


def _with_earlier(text: Message, found: Deformation, series: Series) -> Message:
    """Those that came back, or that the first or the last epoch lacks."""
    named = set(found.moved)
    sizes = np.linalg.norm(np.nan_to_num(series.displacements), axis=2) * series.moved
    others = [
        Message("list.blunder", name=series.names[row], size=_movement(series.displacements[row, sizes[row].argmax()]))
        for row in np.argsort(-sizes.max(axis=1), kind="stable")[: any_of(series.moved).sum()].tolist()
        if series.names[row] not in named
    ]
    return Message("verdict.moved_between", text=text, names=others) if others else text


def _summary(found: Deformation) -> list[Figure]:
    last, judge = found.last, found.last.judge
    own = found.candidate_test or last.reference
    detectable = float(np.nanmax(last.detectable)) if np.isfinite(last.detectable).any() else None
    return [
        Figure("congruent", found.congruent),
        Figure("statistic", found.statistic, _TEST, "congruence"),
        Figure("critical", found.critical, _TEST, "congruence_critical"),
        Figure("moved", len(found.moved), COUNT, "moved_count"),
        Figure("stable", len(found.stable), COUNT, "stable_count"),
        Figure("reference_statistic", own.statistic if own else None, _TEST),
        Figure("reference_critical", own.critical if own else None, _TEST),
        Figure("quadratic_form", last.quadratic_form, _TEST),
        Figure("conditions", last.conditions, COUNT),
        Figure("m0", float(np.sqrt(judge.variance)) if judge.dof else None, FINE_RATIO, "pooled_m0"),
        Figure("dof", judge.dof, COUNT),
        Figure("detectable", detectable, MILLIMETRE),
    ]


def _add_velocities(report: Report, velocities: Velocities, series: Series, places: Places, years: list[float]) -> None:
    """Epochs takes a velocity in plan with every station, so a levelling sends zero for that."""
    table = tables.velocities_table(series, velocities, places, years)
    report.tables.insert(1, table)
    if not velocities.uniform.all():
        report.warnings.append(Message("warning.not_uniform", names=pick(series.names, ~velocities.uniform)))
    if not np.isfinite(places.of(series.names)[:, 0]).any():
        return
    has = {one.key for one in table.columns if one.label is not None}
    headings = {key: key for key in ("id", "east", "north", "height") if key in has} | {"epoch": "epoch (year)"}
    headings |= {
        key: f"{key} (m/yr)" for axis in ("enu" if "vu" in has else "en") for key in (f"v{axis}", f"sigma_v{axis}")
    }
    system = places.system.name if places.system else ""
    zeros = tuple(key for key in headings if key not in has and key != "epoch")
    report.handovers = [
        Handover("velocities", "epoch", "stations", headings, {"system": system}, needs=("east",), zeros=zeros)
    ]
    report.notes.append(Message("note.relative_velocities" if places.system else "note.own_axes"))


def _add_words(report: Report, epochs: Sequence[Surveyed], found: Deformation, free_scale: bool) -> None:
    last, test = found.last, found.last.judge.test
    report.route = [Message("route.lists" if epochs[0].kind == "list" else "route.free_epochs", count=len(epochs))]
    if last.pair.motions.shape[1]:
        report.route.append(Message(f"stable_points.{found.basis}", names=found.stable))
    if found.is_held:
        report.route.append(Message("route.stable_held"))
    if epochs[0].kind == "list":
        report.warnings.append(Message("warning.no_correlations"))
    if not found.is_oriented:
        report.warnings.append(Message("warning.own_axes"))
    if free_scale:
        report.route.append(Message("route.free_scale"))
    key = "note.point_alpha" if test.per_test else "note.whole_alpha"
    report.notes.append(Message(key, alpha=test.alpha, single=last.tested.alpha))
    if last.unit_sigma == 1 and last.judge.dof:
        report.warnings.append(Message("warning.sigmas_unscaled", m0=last.judge.variance**0.5))
    else:
        report.notes.append(Message("note.scaled_by_m0" if last.judge.dof else "note.not_scaled"))


def _paper(report: Report, count: int, dates: list[str]) -> Paper:
    keys = (
        "id",
        "status",
        "de",
        "dn",
        "du",
        "sigma_east",
        "sigma_north",
        "sigma_up",
        "statistic",
        "critical",
        "detectable",
    )
    points, own = only(report.table("points"), *keys), {one.key: one for one in report.tables}
    heading = (
        Message("direction.dates", first=dates[0], last=dates[-1])
        if dates
        else Message("direction.compared", count=count)
    )
    results = [points, *(own[key] for key in ("velocities", "unmatched") if key in own)]
    return Paper(heading, [points], [own["epochs"]], results, ("epochs", "velocities", "unmatched"))
