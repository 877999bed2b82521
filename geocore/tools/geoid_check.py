"""Geoid heights against EGM96, which shows exchanged h and H, and an N of the wrong sign."""

from collections.abc import Sequence

import numpy as np

from geocore.arrays import Array, pick
from geocore.coordinates.egm96 import global_geoid
from geocore.messages import Message
from geocore.report.cells import length_text
from geocore.report.checks import Check, State

_LIMIT = 5.0  # metres: the coarse model's worst error, and what national height datums add to it
_NOTICEABLE = 1.5  # metres; where N is smaller than half of this, its sign cannot be told


def geoid_check(names: Sequence[str], geodetic: Array, heights: Array, local_heights: bool = False) -> Check:
    """NaN is a point without N. `local_heights` may count from any level, so that only a turned sign objects."""
    if not (known := np.isfinite(heights)).any():
        return Check("geoid_model", State.NOT_MADE, Message("not_made.geoid_values"))
    names, heights, model = pick(names, known), heights[known], global_geoid(geodetic[known])
    gaps, turned = np.abs(heights - model), np.abs(heights + model)
    worst, far = int(gaps.argmax()), gaps > _LIMIT
    figures = float(gaps[worst]), _LIMIT
    if (exchanged := far & (turned < np.minimum(_LIMIT, gaps / 3))).any():
        row, points = int(exchanged.argmax()), pick(names, exchanged)
        text = Message("failed.geoid_sign", names=points, found=heights[row], model=model[row])
        return Check("geoid_model", State.FAILED, text, *figures, points)
    facts = {"found": heights[worst], "model": model[worst]}
    if far.any() and local_heights:
        return Check("geoid_model", State.PASSED, Message("passed.local_heights", **facts), *figures)
    if far.any():
        points = pick(names, far)
        return Check("geoid_model", State.DOUBT, Message("doubt.geoid_model", names=points, **facts), *figures, points)
    if np.median(gaps) > max(_NOTICEABLE, 3 * float(np.median(turned))):
        return Check("geoid_model", State.DOUBT, Message("doubt.geoid_sign", **facts), *figures)
    text = Message("passed.geoid_model", gap=length_text(figures[0]), limit=length_text(_LIMIT))
    return Check("geoid_model", State.PASSED, text, *figures)
