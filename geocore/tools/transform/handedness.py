"""Lists whose east and north are exchanged: how that shows in a fit, and how it is mended."""

from collections.abc import Sequence

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.plane import spreads
from geocore.formats.questions import Remedy
from geocore.formats.tables.table import Table
from geocore.messages import GeocoreError, Message
from geocore.report.cells import length_text
from geocore.report.checks import Check, State
from geocore.tools.job import Job
from geocore.tools.positions import looks_swapped
from geocore.tools.transform.settings import TransformSettings
from geocore.transform.geometry import mirror_misfits
from geocore.transform.problem import local_axes
from geocore.transform.result import TransformationFit

_AS_WELL = 3  # misfits within this factor of each other do not decide
_LINE = 0.01  # of the extent: a mirror image that misses by more is no alternative


def exchange(job: Job) -> Remedy:
    if TransformSettings(job).exchange_axes:
        return Remedy(Message("action.restore_axes"), {"exchange_axes": False})
    key = "action.exchange_site_axes" if TransformSettings(job).is_site else "action.exchange_axes"
    return Remedy(Message(key), {"exchange_axes": True})


def offer_exchange(job: Job, error: GeocoreError, points: Sequence[Array] = ()) -> None:
    """If the fit was refused for a mirror image, refuse it with the way to mend that.

    The `points` of both sides may show that it is the target whose axes are exchanged.
    """
    if error.message.key != "error.mirrored":
        return
    if points and looks_swapped(points[1]) and looks_swapped(points[0][:, 1::-1]):
        raise job.error("target" if job.text("target") else "common", GeocoreError("error.target_swapped"))
    with job.blaming("common"):
        job.inquiry("common").insist("mirror", error.message, {}, (exchange(job),))


def handedness_check(job: Job, tables: Sequence[Table], fit: TransformationFit) -> list[Check]:
    """None for heights, and for a fit that holds an angle: it cannot turn to meet a mirror image."""
    problem, matrix, actions = fit.problem, fit.transformation.matrices[0], (exchange(job),)
    if len(problem.model.shifts) == 1 or any(problem.model.kinds[name] == "angle" for name in problem.hold):
        return []
    if np.linalg.det(matrix) < 0:
        return [Check("mirror", State.DOUBT, Message("warning.mirrored"), actions=actions)]
    up = _up_after(tables, fit)
    if up is not None and up < 0:
        return [Check("mirror", State.FAILED, Message("failed.upside_down"), actions=actions)]

    direct, mirrored = mirror_misfits(problem)
    facts = {"direct": length_text(direct), "mirrored": length_text(mirrored)}
    close = mirrored <= _LINE * spreads(problem.target)[0]
    if not close or mirrored > _AS_WELL * direct + problem.noise:
        return [Check("mirror", State.PASSED, Message("passed.mirror"), mirrored, _AS_WELL * direct)]
    if up is not None and _spans_plan(fit):  # then a mirror image would turn up into down
        return [Check("mirror", State.PASSED, Message("passed.upright", **facts))]
    return [Check("mirror", State.DOUBT, Message("doubt.mirror", **facts), mirrored, _AS_WELL * direct, (), actions)]


def _spans_plan(fit: TransformationFit) -> bool:
    extents = spreads(fit.plan(fit.problem.source))
    return bool(extents[1] > _LINE * extents[0])


def _up_after(tables: Sequence[Table], fit: TransformationFit) -> float | None:
    """How much of the source's up is still up in the target, where both sides say which way that is."""
    if len(fit.problem.model.shifts) < 3:
        return None
    ups = []
    for table, points in zip(tables, (fit.problem.source, fit.problem.target), strict=True):
        axes = local_axes(points.mean(axis=0))
        if (axes == np.eye(3)).all() and table.has("x", "y", "z"):
            return None
        ups.append(axes[2])
    return float(ups[1] @ fit.transformation.matrices[0] @ ups[0])
