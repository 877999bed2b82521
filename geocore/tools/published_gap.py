"""A datum shift of the user's own, against the published one. A fit cannot notice that its systems are misnamed."""

import numpy as np

from geocore.arrays import Array
from geocore.coordinates.systems import System
from geocore.messages import Message
from geocore.report.cells import length_text
from geocore.report.checks import Check, State
from geocore.transform.routes import Route, offered_routes

_LEAST_LIMIT = 20.0  # metres; old networks are distorted by more than their parameters admit


def published_gap(source: System, target: System, start: Array, end: Array) -> tuple[Route, float] | None:
    """The best published route, and the farthest that it puts a point from its `end`. Both are geodetic."""
    found = np.isfinite(end[:, 0])
    if source.shares_datum(target) or not found.any():
        return None
    start, end = (points[found][:: 1 + len(points) // 1000] for points in (start, end))
    if not (routes := offered_routes(source.datum, target.datum, start)):
        return None
    own, published = (
        target.ellipsoid.to_geocentric(np.nan_to_num(one) * [1, 1, 0]) for one in (end, routes[0].apply(start))
    )
    return routes[0], float(np.linalg.norm(own - published, axis=1).max())


def published_check(source: System, target: System, start: Array, end: Array) -> Check:
    if (compared := published_gap(source, target, start, end)) is None or np.isinf(compared[0].accuracy):
        return Check("published", State.NOT_MADE, Message("not_made.published"))
    route, gap = compared
    limit = max(_LEAST_LIMIT, 3 * route.accuracy)
    facts = {"gap": length_text(gap), "codes": route.key, "limit": length_text(limit)}
    if gap > limit:
        return Check("published", State.DOUBT, Message("doubt.published_gap", **facts), gap, limit)
    return Check("published", State.PASSED, Message("passed.published", **facts), gap, limit)
