"""How far a fit can be trusted at further points."""

from collections.abc import Sequence

import numpy as np

from geocore.arrays import Array, pick
from geocore.coordinates.plane import HULL_TOLERANCE
from geocore.messages import Message
from geocore.report.cells import length_text
from geocore.report.checks import Check, State
from geocore.report.model import Column, Figure, Report
from geocore.report.units import MILLIMETRE
from geocore.tools.positions import far_warning

_REACH = 0.5  # of the area's width, beyond which the residuals say nothing
_ON_RIM = 0.1  # metres, within which a common point lies when it is measured or rounded anew


def reach_of(fitted: Array) -> float:
    """How far beyond these points a fit can be used."""
    return _REACH * float(np.linalg.norm(np.ptp(fitted, axis=0)))


def add_extrapolation(report: Report, names: Sequence[str], outside: Array, points: Array, fitted: Array) -> None:
    """`outside` is how far each of the `points` lies beyond the hull of the `fitted` ones."""
    limit = reach_of(fitted)
    figures, extrapolated = (float(outside.max()), limit), outside > HULL_TOLERANCE
    if not extrapolated.any():
        report.checks.append(Check("area", State.PASSED, Message("passed.inside"), *figures))
        return
    if beyond := pick(names, outside > _ON_RIM):
        report.warnings.append(Message("warning.extrapolated", names=beyond))
    facts = {"distance": length_text(figures[0]), "limit": length_text(limit)}
    if not (far := pick(names, extrapolated & (outside > limit))):
        report.checks.append(Check("area", State.PASSED, Message("passed.near", **facts), *figures))
        return
    texts = far_warning(points, fitted) or [Message("doubt.far_outside", names=far, distance=facts["distance"])]
    report.checks.append(Check("area", State.DOUBT, texts[0], *figures, far))


def largest_error(columns: Sequence[Column]) -> Figure:
    """The figure that comes first: the expected error of the worst coordinate of any further point."""
    largest = float(np.fmax.reduce(np.concatenate([np.asarray(one.values) for one in columns])))
    return Figure("error", largest if np.isfinite(largest) else None, MILLIMETRE)
