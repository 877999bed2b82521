"""Vectors give differences of ellipsoidal heights. Levelling, zenith angles and orthometric control do not."""

import numpy as np

from geocore.adjustment.distributions import f_critical
from geocore.arrays import pick
from geocore.coordinates.egm96 import global_geoid
from geocore.formats.questions import Remedy
from geocore.messages import Message
from geocore.network.adjusting import Adjusted
from geocore.network.control import LEAST_M0
from geocore.network.geoid_slope import Slope, estimate_slope
from geocore.network.kinds import DH, VECTOR, ZENITH
from geocore.network.spaces import EarthScene
from geocore.report.cells import length_text
from geocore.report.checks import Check, State
from geocore.tools.network.posing import Posed
from geocore.tools.statistics import versus


def geoid_check(posed: Posed, result: Adjusted, alpha: float) -> Check | None:
    """None where only one kind of height is in play."""
    network, scene, used = result.problem.network, result.solution.scene, result.used
    has_vectors, levelled = network.has(VECTOR)[used].any(), network.observed(used & network.has(DH, ZENITH))[:, 2]
    is_orthometric = posed.place.height_kind == "orthometric"
    is_mixed = (
        has_vectors if is_orthometric else levelled.any() and (has_vectors or posed.place.height_kind == "ellipsoidal")
    )
    if not (isinstance(scene, EarthScene) and is_mixed) or result.problem.is_planned:
        return None
    spread = float(np.ptp(global_geoid(scene.geodetic[result.problem.observed[:, 2]])))
    if is_orthometric:
        return Check("geoid", State.DOUBT, Message("doubt.vectors_orthometric", size=length_text(spread)), spread)
    slope = estimate_slope(result.solution, scene) if result.dof > 2 and not result.gross else Slope(np.zeros(2), 0, 0)
    if slope.rank and ((check := _tested(result, slope, alpha)).objects or slope.rank == 2):
        return check
    # Heights that the vectors reach too are checked by the other tests.
    alone = levelled & ~network.observed(used & network.has(VECTOR))[:, 2] & ~result.problem.control[:, 2]
    figures = spread, 3 * float(np.nanmax(result.sigmas[:, 2]))
    if alone.any() and figures[0] > figures[1] and not any(scene.earth.geoid_slope):
        names = pick(result.names, alone)
        text = Message("doubt.geoid_slope", names=names, size=length_text(spread))
        return Check("geoid", State.DOUBT, text, *figures, names)
    return Check("geoid", State.NOT_MADE, Message("not_made.geoid_slope", size=length_text(spread)), *figures)


def _tested(result: Adjusted, slope: Slope, alpha: float) -> Check:
    """A slope is blamed only if it explains more than any one observation, or known point, would."""
    found, dof = result.final, result.dof - slope.rank
    variance = max((result.solution.adjustment.omega - slope.explained) / dof, LEAST_M0**2)
    figures = slope.explained / slope.rank / variance, f_critical(alpha, slope.rank, dof)
    east, north = (1e6 * slope.value).tolist()
    if figures[0] <= figures[1]:
        return Check("geoid", State.PASSED, Message("passed.geoid_slope", **versus(*figures)), *figures)
    rival = max(found.misfits.omega.max(), found.control.explained.max() if found.control else 0)
    if slope.explained < 0.9 * rival:
        return Check("geoid", State.NOT_MADE, Message("not_made.geoid_after_blunder"))
    remedy = Remedy(Message("action.geoid_slope"), {"geoid_east": f"{east:z.1f}", "geoid_north": f"{north:z.1f}"})
    text = Message("failed.geoid_slope", east=east, north=north, **versus(*figures))
    return Check("geoid", State.FAILED, text, *figures, actions=(remedy,))
